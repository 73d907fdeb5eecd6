// The panel voltage: the charge pump or an external VCC, and the capacitor on that rail.
#pragma once

#include "model/chip/module.h"
#include "model/core/registers.h"

namespace oledsim {

/// The pump runs only while it is enabled, the display is on and VBAT is there.
inline bool pump_runs(const registers& regs, const rail_levels& rails) {
    return regs.pump_enabled && regs.display_on && is_on(rails[rail::vbat]);
}

class panel_supply {
public:
    /// Below this an OLED pixel gives no light. An estimate.
    static constexpr volts threshold{4};

    /// Call whenever the registers or the rails have changed.
    void update(picoseconds now, const chip& part, const registers& regs, const rail_levels& rails);

    /// `time` is not before the last update.
    volts at(picoseconds time) const;
    /// Where the voltage is heading; 0 if nothing feeds the panel.
    volts target() const { return target_; }
    picoseconds settled_at() const { return settled_at_; }

private:
    volts from_;
    volts target_;
    picoseconds since_{};
    picoseconds time_constant_{};
    picoseconds settled_at_{};
};

} // namespace oledsim
