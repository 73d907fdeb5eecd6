#include "bridges/sketch/boards.h"

#include "model/base/input_error.h"
#include "model/base/signals.h"
#include "model/base/text.h"

namespace oledsim::sketch {
namespace {

constexpr board any_board{"", "", 240'000'000, 128, 4096, 80'000'000};
// No macro names a processor whose registers a library would then use.
constexpr std::array<board, 7> boards{{
    {"esp32", "ESP32 ARDUINO_ARCH_ESP32", 240'000'000, 128, 4096, 80'000'000},
    {"esp8266", "ESP8266 ARDUINO_ARCH_ESP8266", 80'000'000, 128, 1024, 80'000'000},
    {"pico", "", 125'000'000, 256, 1024, 62'500'000},
    {"uno", "", 16'000'000, 32, 1024, 8'000'000, true},
    {"nano", "", 16'000'000, 32, 1024, 8'000'000, true},
    {"mega", "", 16'000'000, 32, 1024, 8'000'000, true},
    {"leonardo", "", 16'000'000, 32, 1024, 8'000'000, true},
}};

} // namespace

std::uint32_t board::spi_rate(std::uint32_t wanted) const {
    const std::uint32_t largest_divider = halves_spi ? 64 : 1 << 16;
    std::uint32_t divider = 1;
    while (fastest_spi / divider > wanted && divider < largest_divider)
        divider += halves_spi ? divider : 1;
    return fastest_spi / divider;
}

const board& find_board(std::string_view name) {
    for (const board& each : boards)
        if (each.name == lower(name))
            return each;
    if (!name.empty())
        throw input_error{"--board: expected " + list_of(names_of(boards), "or") + ", not " +
                          in_quotes(name)};
    return any_board;
}

} // namespace oledsim::sketch
