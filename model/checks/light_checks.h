// Watches whether the driver means the glass to be lit, and whether it is: panel.never_on and panel.dark.
#pragma once

#include "model/checks/finding.h"
#include "model/core/controller.h"

namespace oledsim {

class light_checks {
public:
    light_checks(const controller& state, finding_log& log) : state_{&state}, log_{&log} {}

    /// Call for each byte, also for one that the chip will ignore.
    void before_byte(const origin& where, byte_use use, std::uint8_t value) {
        if (use == byte_use::opcode ||
            (use == byte_use::argument && state_->part().argument_kind() == byte_kind::command))
            before_command_byte(where, use, value);
        else if (use == byte_use::ram && value != 0 && !switched_off_ && !wish_)
            wish_ = where;
        last_byte_ = where;
    }
    /// Call before RES# falls.
    void before_reset(const origin& where);
    /// Call before VDD goes off.
    void before_power_off(const origin& where);

    /// Call after the other checks, with the final picture. `start_unseen` is for a recording that may have
    /// missed the init, AF and all.
    void finish(picoseconds end, const picture& glass, bool start_unseen);

    /// Whether the glass has lit, or would have if the driver had left it on.
    bool was_ever_on() const { return was_on_ || state_->regs().display_on; }

private:
    void before_command_byte(const origin& where, byte_use use, std::uint8_t value);
    void lose_state(const origin& where, const std::string& reason);
    /// The finding by which nothing that was drawn is on the glass. Without one, the driver has blanked it.
    finding* find_misplacement() const;

    const controller* state_;
    finding_log* log_;
    origin last_byte_;
    /// Where the driver drew or sent AF, unless it has switched the display off since.
    std::optional<origin> wish_;
    bool switched_off_ = false;
    bool was_on_ = false;
    /// What became of an AF that never led to light.
    std::optional<occurrence> lost_af_;
};

/// For a recording that seems to lack its init.
inline constexpr const char* init_advice =
    "If the capture began after the init, play that first with --init FILE, or capture from power-up.";

} // namespace oledsim
