#include "model/base/units.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <cmath>
#include <initializer_list>

namespace oledsim {
namespace {

struct unit {
    std::string_view name;
    long double scale;
};

std::optional<long double> parse_scaled(std::string_view text, std::initializer_list<unit> units) {
    text = trim(text);
    const auto digits_end = std::min(text.find_first_not_of("0123456789."), text.size());
    const auto number = parse_decimal(text.substr(0, digits_end));
    if (!number)
        return std::nullopt;
    const std::string name = lower(trim(text.substr(digits_end)));
    for (const unit& candidate : units)
        if (candidate.name == name)
            return *number * candidate.scale;
    return std::nullopt;
}

template <class Quantity>
std::optional<Quantity> as(std::optional<long double> value) {
    if (!value || *value > 1e15L)
        return std::nullopt;
    return Quantity{static_cast<double>(*value)};
}

} // namespace

picoseconds from_seconds(double seconds) {
    return picoseconds{std::llround(seconds * 1e12)};
}

picoseconds period_of(hertz frequency) {
    return from_seconds(1 / frequency.value);
}

std::string to_text(picoseconds time) {
    const picoseconds size = std::chrono::abs(time);
    const auto in = [&](picoseconds step, std::string_view name) {
        const std::int64_t thousandths = time / (step / 1000);
        return fmt::format("{:.12g} {}", static_cast<double>(thousandths) / 1000, name);
    };
    if (size >= 1s)
        return in(1s, "s");
    if (size >= 1ms)
        return in(1ms, "ms");
    return size >= 1us ? in(1us, "us") : in(1ns, "ns");
}

std::string to_text(volts voltage) {
    return fmt::format("{:.4g} V", voltage.value);
}

std::string to_text(hertz frequency) {
    if (frequency.value >= 1e6)
        return fmt::format("{:.5g} MHz", frequency.value / 1e6);
    if (frequency.value >= 1e3)
        return fmt::format("{:.5g} kHz", frequency.value / 1e3);
    return fmt::format("{:.5g} Hz", frequency.value);
}

std::string to_text(milliamps current) {
    return fmt::format("{:.1f} mA", current.value);
}

std::string to_text(picofarads load) {
    return fmt::format("{:.5g} pF", load.value);
}

std::optional<picoseconds> parse_duration(std::string_view text) {
    const auto value = parse_scaled(text, {{"ps", 1},
                                           {"ns", 1e3L},
                                           {"us", 1e6L},
                                           {"\u00b5s", 1e6L},
                                           {"\u03bcs", 1e6L},
                                           {"ms", 1e9L},
                                           {"s", 1e12L},
                                           {"min", 60e12L},
                                           {"h", 3600e12L}});
    if (!value || *value > static_cast<long double>(longest_time.count()))
        return std::nullopt;
    return picoseconds{std::llround(*value)};
}

std::optional<hertz> parse_frequency(std::string_view text) {
    const auto value = parse_scaled(text, {{"hz", 1}, {"khz", 1e3L}, {"mhz", 1e6L}, {"ghz", 1e9L}});
    if (!value || *value < 1 || *value > 1e12L)
        return std::nullopt;
    return as<hertz>(value);
}

std::optional<volts> parse_voltage(std::string_view text) {
    // Rounding to a microvolt makes "3.3V" the same double as a limit written 3.3.
    const auto microvolts = as<volts>(parse_scaled(text, {{"v", 1e6L}, {"mv", 1e3L}}));
    if (!microvolts)
        return std::nullopt;
    return volts{std::round(microvolts->value) / 1e6};
}

std::optional<picofarads> parse_capacitance(std::string_view text) {
    return as<picofarads>(parse_scaled(text, {{"pf", 1}, {"nf", 1e3L}}));
}

} // namespace oledsim
