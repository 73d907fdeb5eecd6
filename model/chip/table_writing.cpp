#include "model/chip/table_writing.h"

#include <algorithm>

namespace oledsim::tables {

void set(chip& c, int first, int last, op what, std::uint8_t arguments) {
    for (int code = first; code <= last; ++code)
        c.opcodes[code] = {what, arguments};
}

void set(chip& c, int code, op what, std::uint8_t arguments, std::uint8_t argument_bits) {
    c.opcodes[code] = {what, arguments, argument_bits};
}

void drop(chip& c, std::initializer_list<op> absent) {
    for (opcode_entry& entry : c.opcodes)
        if (std::find(absent.begin(), absent.end(), entry.what) != absent.end())
            entry = {};
}

void set_oscillator(chip& c, const kilohertz_curve& curve, double min, double typical, double max) {
    const double scale = typical / curve[c.reset_clock >> 4];
    for (std::size_t code = 0; code < curve.size(); ++code)
        c.oscillator[code] = hertz{curve[code] * scale * 1000};
    c.slow_oscillator = min / typical;
    c.fast_oscillator = max / typical;
}

rail_limits range(double min, double max, std::optional<double> absolute, double usual) {
    return {{min}, {max}, absolute ? std::optional{volts{*absolute}} : std::nullopt, {usual}};
}

timing_table ssd_i2c() {
    timing_table table;
    table.limits[interval::i2c_cycle].min = 2500ns;
    table.limits[interval::i2c_start_hold].min = 600ns;
    table.limits[interval::i2c_start_setup].min = 600ns;
    table.limits[interval::i2c_stop_setup].min = 600ns;
    table.limits[interval::i2c_data_setup].min = 100ns;
    table.limits[interval::i2c_data_hold].min = 300ns;
    table.limits[interval::i2c_data_out_hold].min = 0ns;
    table.limits[interval::i2c_idle].min = 1300ns;
    table.limits[interval::i2c_rise].max = 300ns;
    table.limits[interval::i2c_fall].max = 300ns;
    table.limits[interval::reset_low].min = 3us;
    return table;
}

timing_table spi(bus_kind bus, const spi_figures& figures) {
    timing_table table;
    table.bus = bus;
    for (const interval which : intervals_of(bus)) {
        const auto index = static_cast<std::size_t>(which) - static_cast<std::size_t>(interval::spi_cycle);
        if (which == interval::spi_rise || which == interval::spi_fall)
            table.limits[which].max = std::chrono::nanoseconds{figures.back()};
        else
            table.limits[which].min = std::chrono::nanoseconds{figures[index]};
    }
    table.limits[interval::reset_low].min = 3us;
    return table;
}

} // namespace oledsim::tables
