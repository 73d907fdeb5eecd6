// What a sketch can notice of the board that it is meant for.
#pragma once

#include <cstdint>
#include <string_view>

namespace oledsim::sketch {

struct board {
    std::string_view name;
    /// Spaces separate them.
    std::string_view macros;
    std::uint32_t cpu_clock;
    unsigned wire_buffer;
    unsigned adc_range;
    /// SPI's clock is this divided by a whole number, or only by a power of two.
    std::uint32_t fastest_spi;
    bool halves_spi = false;

    /// The fastest that is not above `wanted`, if there is one.
    std::uint32_t spi_rate(std::uint32_t wanted) const;
};

constexpr std::string_view name_of(const board& which) {
    return which.name;
}

/// Without a name, it has an ESP32's figures and none of its macros. Throws input_error.
const board& find_board(std::string_view name);

} // namespace oledsim::sketch
