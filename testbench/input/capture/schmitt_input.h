#pragma once

#include "model/base/units.h"

#include <array>

namespace oledsim {

struct analog_edge {
    /// When the new level became valid, and how long before that the old one had stopped being so.
    picoseconds ends{};
    picoseconds ramp{};
    /// From 20 % of VDD to 80 %, and from 30 % to 70 %. Absent unless the edge was seen whole and in one
    /// piece.
    std::optional<picoseconds> outer_time;
    std::optional<picoseconds> inner_time;
};

/// Turns one trace in volts into logic levels as the chip's input does. VIL and VIH are 0.2 and 0.8 of VDD on
/// every chip (SSD1306 Table 12-1).
class schmitt_input {
public:
    explicit schmitt_input(volts vdd) : vdd_{vdd.value} {}

    /// Takes the next sample, and returns the edge that it completes.
    std::optional<analog_edge> feed(picoseconds time, double level);

    bool is_high() const { return is_high_; }
    volts level() const { return {last_ ? last_->level : 0}; }
    /// Whether it is clearly above VIL, and under half of VDD.
    bool is_weakly_low() const { return level().value > 0.2 * vdd_ && level().value < 0.5 * vdd_; }
    /// Whether it rose well above VIL but never reached VIH, as a signal of a lower supply does.
    bool falls_short() const { return peak_ > 0.4 * vdd_ && peak_ < high_threshold().value; }
    volts peak() const { return {peak_}; }
    volts high_threshold() const { return {0.8 * vdd_}; }
    /// The commonest level while it is high, to 0.1 V. Ringing does not raise it.
    volts high_level() const;

private:
    struct point {
        picoseconds time;
        double level;
    };
    /// An edge passes 20 %, 30 % and so on to 80 % of VDD, or the reverse.
    static constexpr int marks = 7;

    analog_edge measure(const point& before, const point& now) const;

    double vdd_;
    double peak_ = 0;
    std::array<std::uint64_t, 160> samples_by_tenths_{};
    bool is_high_ = false;
    std::optional<point> last_;
    /// When the trace last passed each mark on its way from the present level.
    std::array<std::optional<picoseconds>, marks> passed_;
};

} // namespace oledsim
