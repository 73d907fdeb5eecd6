// Physical quantities, and their written form in scripts, module files, options and reports.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace oledsim {

using namespace std::chrono_literals;

/// A duration, or a moment counted from the start of the input.
using picoseconds = std::chrono::duration<std::int64_t, std::pico>;

/// The longest input. It leaves room below 2^63 ps (106 days) for sums of delays.
inline constexpr picoseconds longest_time = std::chrono::hours{24 * 100};
/// Later than any moment of any input.
inline constexpr picoseconds never = picoseconds::max();

template <class Unit>
struct quantity {
    double value = 0;

    friend constexpr bool operator==(quantity a, quantity b) { return a.value == b.value; }
    friend constexpr bool operator!=(quantity a, quantity b) { return a.value != b.value; }
    friend constexpr bool operator<(quantity a, quantity b) { return a.value < b.value; }
    friend constexpr bool operator>(quantity a, quantity b) { return a.value > b.value; }
    friend constexpr bool operator<=(quantity a, quantity b) { return a.value <= b.value; }
    friend constexpr bool operator>=(quantity a, quantity b) { return a.value >= b.value; }
};

using volts = quantity<struct volt_unit>;
using hertz = quantity<struct hertz_unit>;
using milliamps = quantity<struct milliamp_unit>;
using picofarads = quantity<struct picofarad_unit>;

constexpr double in_seconds(picoseconds time) {
    return std::chrono::duration<double>{time}.count();
}

constexpr double in_nanoseconds(picoseconds time) {
    return std::chrono::duration<double, std::nano>{time}.count();
}

picoseconds from_seconds(double seconds);
/// One cycle, to the nearest picosecond.
picoseconds period_of(hertz frequency);

/// Three decimals at most, cut and not rounded, so that a value under a limit never prints as the limit.
std::string to_text(picoseconds time);
std::string to_text(volts voltage);
std::string to_text(hertz frequency);
std::string to_text(milliamps current);
std::string to_text(picofarads load);

// Each takes a number that is not negative and a unit, in any letter case, with or without a space between.
std::optional<picoseconds> parse_duration(std::string_view text);
std::optional<hertz> parse_frequency(std::string_view text);
std::optional<volts> parse_voltage(std::string_view text);
std::optional<picofarads> parse_capacitance(std::string_view text);

} // namespace oledsim
