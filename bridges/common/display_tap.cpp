#include "bridges/common/display_tap.h"

#include <algorithm>

namespace oledsim::bridge {

display_tap::display_tap(const wiring_plan& plan, reporter& out)
    : plan_{plan}, out_{out}, reset_floats_{plan.pins[pin::res_n].has_value()} {
    // With the clock high, the first level that the processor gives it is no rising edge.
    staged_ = levels_ = pin_levels::idle(plan.bus)
                            .with(pin::clock, plan.bus != bus_kind::m6800)
                            .with(pin::cs_n, plan.pins[pin::cs_n].has_value())
                            .with(pin::res_n, !reset_floats_);
    out_.add(pin_change{{}, levels_});
    out_.send({message_kind::reached});
}

void display_tap::report(picoseconds time, picoseconds leeway) {
    constexpr int clocks_of_traffic = 32;
    const pin_levels changed = pending();
    const bool traffic = plan_.bus == bus_kind::i2c ? changed[pin::data] && !staged_[pin::data]
                                                    : changed[pin::clock] && staged_[pin::clock];
    if (reset_floats_ && traffic) {
        reset_floats_ = false;
        staged_ = staged_.with(pin::res_n, true);
        out_.add(pin_change{time, levels_.with(pin::res_n, true)});
    }
    // A pin that was only guessed to be RES# must not undo the traffic.
    if (plan_.guessed[pin::res_n] && clocks_since_reset_ == clocks_of_traffic)
        staged_ = staged_.with(pin::res_n, true);
    clocks_since_reset_ =
        staged_[pin::res_n] ? std::min(clocks_since_reset_ + (changed[pin::clock] ? 1 : 0), clocks_of_traffic)
                            : 0;
    levels_ = staged_;
    out_.add(pin_change{time, levels_, leeway > picoseconds{} ? to_leeway(leeway) : leeway_time{}});
}

} // namespace oledsim::bridge
