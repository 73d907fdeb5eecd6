#pragma once

#include "model/base/units.h"

#include <algorithm>
#include <utility>

namespace oledsim {

/// Turns one trace in volts into logic levels as the chip's input does, and times its edges from VIL to VIH.
class schmitt_input {
public:
    /// VIL and VIH are 0.2 and 0.8 of VDD on every chip (SSD1306 Table 12-1).
    explicit schmitt_input(volts vdd) : low_{0.2 * vdd.value}, high_{0.8 * vdd.value} {}

    /// Takes the next sample. If it completes an edge that was seen whole, returns how long that took.
    std::optional<picoseconds> feed(picoseconds time, double level) {
        const std::optional<point> before = last_;
        last_ = {time, level};
        if (!before) {
            is_high_ = level > (low_ + high_) / 2;
            return std::nullopt;
        }
        peak_ = std::max(peak_, level);
        const auto crossing = [&](double threshold) {
            const double share = (threshold - before->level) / (level - before->level);
            return before->time + from_seconds(in_seconds(time - before->time) * share);
        };
        const auto past = [&](double value, double threshold) {
            return is_high_ ? value < threshold : value > threshold;
        };
        const double near = is_high_ ? high_ : low_;
        const double far = is_high_ ? low_ : high_;
        if (past(level, near) && !past(before->level, near))
            left_at_ = crossing(near);
        if (level != far && !past(level, far))
            return std::nullopt;
        is_high_ = !is_high_;
        const auto began = std::exchange(left_at_, std::nullopt);
        return began ? std::optional{crossing(far) - *began} : std::nullopt;
    }

    bool is_high() const { return is_high_; }
    /// Whether it rose well above VIL but never reached VIH, as a signal of a lower supply does.
    bool falls_short() const { return peak_ > 2 * low_ && peak_ < high_; }
    volts peak() const { return {peak_}; }
    volts high_threshold() const { return {high_}; }

private:
    struct point {
        picoseconds time;
        double level;
    };

    double low_;
    double high_;
    double peak_ = 0;
    bool is_high_ = false;
    std::optional<point> last_;
    std::optional<picoseconds> left_at_;
};

} // namespace oledsim
