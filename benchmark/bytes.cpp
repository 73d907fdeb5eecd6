// The library's byte path against the SSD1306 part of simavr, which takes each byte by its SPI input.
#include "benchmark/measure.h"

#include <fmt/format.h>
#include <oledsim/oledsim.h>

extern "C" {
#include <sim_avr.h>
#include <ssd1306_virt.h>
}

#include <array>
#include <memory>

namespace oledsim::benchmark {
namespace {

constexpr int width = 128;
constexpr int height = 64;
constexpr int repeats = 500;

} // namespace

void against_simavr() {
    const std::vector<std::uint8_t> frames = random_frames(100);

    oledsim_options options = OLEDSIM_DEFAULTS;
    options.bus = OLEDSIM_SPI4;
    options.clock_hz = 10'000'000;
    const std::unique_ptr<oledsim_display, void (*)(oledsim_display*)> oled{
        oledsim_open(&options, nullptr, 0), oledsim_close};
    constexpr std::array<std::uint8_t, 7> init{0x8D, 0x14, 0x20, 0x00, 0xA1, 0xC8, 0xAF};
    require(oledsim_command(oled.get(), init.data(), init.size()) == OLEDSIM_OK,
            "the library takes the init");

    // simavr has no way to free a part, so both last as long as the program.
    static avr_t* const avr = avr_make_mcu_by_name("atmega328p");
    static ssd1306_t part;
    avr_init(avr);
    ssd1306_init(avr, &part, width, height);
    part.addr_mode = SSD1306_ADDR_MODE_HORZ;
    part.cs_pin = 0;
    part.di_pin = SSD1306_VIRT_DATA;

    const auto ours = [&] {
        for (int repeat = 0; repeat < repeats; ++repeat)
            for (std::size_t at = 0; at < frames.size(); at += frame_bytes)
                oledsim_data(oled.get(), &frames[at], frame_bytes);
    };
    const auto theirs = [&] {
        for (int repeat = 0; repeat < repeats; ++repeat)
            for (const std::uint8_t byte : frames)
                avr_raise_irq(part.irq + IRQ_SSD1306_SPI_BYTE_IN, byte);
    };
    const auto times = race(5, {[&] { return time_of(ours); }, [&] { return time_of(theirs); }});

    for (int y = 0; y < height; ++y)
        for (int x = 0; x < width; ++x)
            require(oledsim_pixel(oled.get(), x, y) == ((part.vram[y / 8][x] >> y % 8 & 1) != 0),
                    "both end with the same picture");
    const double megabytes = static_cast<double>(frames.size()) * repeats / 1e6;
    print_row("library, a frame a call",
              fmt::format("{:.0f} MB/s; simavr {:.0f} MB/s", megabytes / times[0].count(),
                          megabytes / times[1].count()),
              fmt::format("{:.2f} times as fast", times[1] / times[0]));
}

} // namespace oledsim::benchmark
