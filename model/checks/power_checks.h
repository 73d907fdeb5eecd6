// Watches the supplies, RES# and the display switch: the power.* and reset.* findings other than timing.
#pragma once

#include "model/checks/finding.h"
#include "model/core/controller.h"

namespace oledsim {

class power_checks {
public:
    /// Rails that are on already count as settled, and the chip as reset.
    power_checks(const controller& state, finding_log& log);

    /// Call before the controller gets `next`.
    void before_rails(const origin& where, const rail_levels& next);
    /// Call after RES# has changed.
    void after_reset(const origin& where);
    /// Call after the rails, RES#, the display switch or a pump setting have changed.
    void after_change(const origin& where);
    /// Call for each byte, also for one that the chip will ignore.
    void before_byte(const origin& where) {
        if (!state_->listening() || reset_due_ || first_byte_due_)
            report_byte(where);
        addressed_ = true;
    }
    void after_data() { ram_written_ = true; }
    /// Call once the controller has settled after the end of the input.
    void finish();

private:
    void check_range(const origin& where, rail which, volts level);
    void check_low_rails(bool at_the_end);
    void report_range(const origin& where, rail which, volts level);
    void check_wait(const origin& where, int rule, std::string_view what, picoseconds since,
                    picoseconds least);
    void check_pump(const origin& where);
    void check_display_on(const origin& where);
    void rail_came_on(const origin& where, rail which, const rail_levels& next);
    void panel_rail_went_off(const origin& where, rail which);
    void vdd_went_off(const origin& where, const rail_levels& next);
    void follow_dark_panel(const origin& where);
    void report_dark_panel();
    void report_byte(const origin& where);
    void out_of_sequence(const origin& where, int rule, std::string message, std::string fix);
    /// VBAT feeds the panel only if the pump has been enabled on it.
    bool feeds_panel(rail which) const { return which == rail::vcc || (which == rail::vbat && pump_used_); }

    const controller* state_;
    finding_log* log_;

    keyed_array<rail, std::optional<origin>, all_rails.size()> came_on_;
    keyed_array<rail, origin, all_rails.size()> changed_at_;
    keyed_array<rail, bool, all_rails.size()> reached_range_{};
    /// A byte has come since the rails were last looked at.
    bool addressed_ = false;
    std::optional<picoseconds> panel_rail_off_at_;
    std::optional<picoseconds> pump_stopped_at_;
    bool pump_used_ = false;
    bool pump_was_enabled_ = false;
    bool pump_was_running_ = false;
    bool display_was_on_ = false;
    bool reset_due_ = false;
    bool first_byte_due_ = false;
    /// When RES# fell, or VDD came on while it was low.
    std::optional<picoseconds> reset_began_;
    bool ram_written_ = false;
    keyed_array<rail, bool, all_rails.size()> on_before_clear_{};

    /// Since when the display has been on without a panel supply, and why.
    std::optional<occurrence> dark_since_;
};

} // namespace oledsim
