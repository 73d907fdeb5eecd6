// The rows of a datasheet's AC table.
#pragma once

#include "model/base/signals.h"

namespace oledsim {

enum class interval : std::uint8_t {
    i2c_cycle,
    i2c_low,
    i2c_high,
    i2c_start_hold,
    i2c_start_setup,
    i2c_stop_setup,
    i2c_data_setup,
    i2c_data_hold,
    i2c_data_out_hold,
    i2c_idle,
    i2c_rise,
    i2c_fall,
    spi_cycle,
    spi_low,
    spi_high,
    spi_dc_setup,
    spi_dc_hold,
    spi_cs_setup,
    spi_cs_hold,
    spi_data_setup,
    spi_data_hold,
    spi_rise,
    spi_fall,
    par_cycle,
    par_read_cycle,
    par_write_pulse,
    par_write_idle,
    par_read_pulse,
    par_read_idle,
    par_dc_setup,
    par_dc_hold,
    par_data_setup,
    par_data_hold,
    par_data_width,
    par_cs_setup,
    par_cs_hold,
    par_cs_free,
    par_access,
    par_read_hold,
    par_release,
    par_rise,
    par_fall,
    reset_low,
};
inline constexpr std::size_t interval_count = static_cast<std::size_t>(interval::reset_low) + 1;

template <class Value>
using per_interval = keyed_array<interval, Value, interval_count>;

/// "i2c.t_hd": the name in reports, and of the finding that a broken limit raises.
std::string_view name_of(interval which);
/// "t_hd": the name in scripts and module files.
std::string_view symbol_of(interval which);
/// "SDA hold after SCL falls".
std::string_view meaning_of(interval which);

/// The intervals that exist on `bus`, in table order. The reset pulse is not among them.
std::vector<interval> intervals_of(bus_kind bus);
std::optional<interval> find_interval(bus_kind bus, std::string_view symbol);

constexpr interval cycle_of(bus_kind bus) {
    return std::array{interval::i2c_cycle, interval::spi_cycle,
                      interval::par_cycle}[static_cast<std::size_t>(family_of(bus))];
}
constexpr interval rise_of(bus_kind bus) {
    return std::array{interval::i2c_rise, interval::spi_rise,
                      interval::par_rise}[static_cast<std::size_t>(family_of(bus))];
}
constexpr interval fall_of(bus_kind bus) {
    return std::array{interval::i2c_fall, interval::spi_fall,
                      interval::par_fall}[static_cast<std::size_t>(family_of(bus))];
}

/// Whether a sheet's single figure for it is the most and not the least.
constexpr bool is_maximum(interval which) {
    for (const bus_kind bus : all_buses)
        if (which == rise_of(bus) || which == fall_of(bus))
            return true;
    return which == interval::par_access;
}
/// The display sets these, and not the master.
constexpr bool is_the_displays(interval which) {
    return which == interval::i2c_data_out_hold || which == interval::par_access ||
           which == interval::par_read_hold;
}

struct time_limit {
    std::optional<picoseconds> min;
    std::optional<picoseconds> max;

    bool exists() const { return min || max; }
};

std::string to_text(const time_limit& limit);

struct timing_table {
    bus_kind bus = bus_kind::i2c;
    /// The table holds from this VDD up to the next table's.
    volts vdd_from;
    per_interval<time_limit> limits;
    /// Where given, each pF of bus load also adds 0.1 ns to the shortest rise and fall time.
    std::optional<picofarads> max_bus_load;
};

/// The table for `bus` at `vdd`; one without limits if `tables` has none for that bus.
timing_table select_table(const std::vector<timing_table>& tables, bus_kind bus, volts vdd);

} // namespace oledsim
