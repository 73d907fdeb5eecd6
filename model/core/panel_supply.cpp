#include "model/core/panel_supply.h"

#include <cmath>

namespace oledsim {
namespace {

// Estimates. The module sheets allow 100 ms both for the rise and for a complete discharge.
constexpr picoseconds rise_time_constant = 10ms;
constexpr picoseconds discharge_time_constant = 20ms;
constexpr int time_constants_to_settle = 10;

} // namespace

void panel_supply::update(picoseconds now, const chip& part, const registers& regs,
                          const rail_levels& rails) {
    const volts external = rails[rail::vcc];
    const volts pumped = pump_runs(regs, rails) ? part.pump.levels[regs.pump_level].output : volts{};
    const volts target = std::max(external, pumped);
    if (target == target_)
        return;
    from_ = is_on(external) && target == external ? external : std::max(at(now), external);
    target_ = target;
    since_ = now;
    time_constant_ = target > from_ ? rise_time_constant : discharge_time_constant;
    settled_at_ = from_ == target ? now : now + time_constants_to_settle * time_constant_;
}

volts panel_supply::at(picoseconds time) const {
    if (time >= settled_at_)
        return target_;
    const double left = std::exp(-in_seconds(time - since_) / in_seconds(time_constant_));
    return {target_.value + (from_.value - target_.value) * left};
}

} // namespace oledsim
