#pragma once

#include "model/base/units.h"

#include <cmath>

namespace oledsim::stm32 {

/// Rounded up, so that no rounding breaks a limit.
inline picoseconds length_of(double cycles, hertz clock) {
    return picoseconds{static_cast<std::int64_t>(std::ceil(cycles * 1e12 / clock.value - 1e-3))};
}

/// Counts the ticks of a clock whose rate can change, without taking them one by one.
class tick_clock {
public:
    /// 0 Hz stops it. A tick that has begun starts again, unless the rate stays the same.
    void set_rate(picoseconds now, hertz rate) {
        if (rate != rate_)
            restart(now, rate);
    }
    void restart(picoseconds now, hertz rate) {
        base_ticks_ = ticks_at(now);
        base_time_ = now;
        rate_ = rate;
    }

    std::uint64_t ticks_at(picoseconds time) const {
        return base_ticks_ + static_cast<std::uint64_t>(static_cast<double>((time - base_time_).count()) *
                                                        rate_.value * 1e-12);
    }
    /// A moment at which ticks_at() has got to `ticks`.
    picoseconds time_of(std::uint64_t ticks) const {
        const double wait =
            rate_.value > 0 ? static_cast<double>(ticks - base_ticks_) * 1e12 / rate_.value : HUGE_VAL;
        return wait > 1e18 ? never
                           : base_time_ + picoseconds{static_cast<std::int64_t>(wait * (1 + 1e-15)) + 1};
    }

private:
    hertz rate_;
    picoseconds base_time_{};
    std::uint64_t base_ticks_ = 0;
};

} // namespace oledsim::stm32
