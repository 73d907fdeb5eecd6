#include "model/checks/light_checks.h"

#include "model/base/text.h"
#include "model/checks/coverage.h"
#include "model/checks/darkness.h"
#include "model/core/describe.h"

#include <fmt/format.h>

namespace oledsim {

void light_checks::before_command_byte(const origin& where, byte_use use, std::uint8_t value) {
    const op what = state_->part().opcodes[value].what;
    const command* waiting = use == byte_use::argument ? state_->unfinished() : nullptr;
    if (what == op::all_dark && waiting == nullptr && state_->now() >= state_->lights_at())
        wish_.reset();
    if (what == op::display_off && waiting == nullptr && state_->regs().display_on &&
        !state_->regs().locked) {
        was_on_ = switched_off_ = true;
        wish_.reset();
    }
    // AF is a usual argument of these, but as that of any other command it was meant for itself.
    if (what != op::display_on ||
        (waiting != nullptr && (waiting->what == op::contrast || waiting->what == op::phases ||
                                waiting->what == op::second_precharge || draws(waiting->what))))
        return;
    wish_ = where;
    switched_off_ = false;
    if (waiting != nullptr)
        lost_af_ = {
            where,
            fmt::format("the display was never switched on: AF was taken as an argument of {:02X} ({})",
                        waiting->opcode, purpose_of(waiting->what)),
            fmt::format("Give {:02X} its {} first.", waiting->opcode,
                        count_of(waiting->expected, "argument"))};
    else if (!state_->listening() || state_->regs().locked)
        lost_af_ = {where, "the display was never switched on: AF came while the chip was not listening",
                    "Send AF again once the chip is powered, out of reset and unlocked."};
}

void light_checks::lose_state(const origin& where, const std::string& reason) {
    switched_off_ = false;
    if (state_->now() >= state_->lights_at()) {
        // Drivers shut down this way too. What counts is whether they go on drawing.
        was_on_ = true;
        wish_.reset();
    } else if (state_->regs().display_on) {
        lost_af_ = {where, "the glass never lit: " + reason + " just after AF, which undid the init",
                    "Power and reset the chip before the init, not after it."};
    }
}

void light_checks::before_reset(const origin& where) {
    lose_state(where, "RES# fell");
}

void light_checks::before_power_off(const origin& where) {
    const bool was_switched_on = state_->regs().display_on;
    lose_state(where, "VDD went off");
    if (was_switched_on)
        wish_.reset();
}

finding* light_checks::find_misplacement() const {
    const coverage covered = measure_coverage(*state_, state_->regs());
    if (covered.shown.bits() > 0 && covered.lost_rows.bits() + covered.lost_segs.bits() == 0)
        return nullptr;
    for (const finding_code code :
         {finding_code::panel_com_pins, finding_code::panel_mux, finding_code::ram_off_glass})
        if (finding* found = log_->find(code); found != nullptr && found->level != severity::note)
            return found;
    return nullptr;
}

void light_checks::finish(picoseconds end, const picture& glass, bool start_unseen) {
    const origin at_the_end{end, last_byte_.source};
    if (!was_ever_on()) {
        const bool meant = wish_ && (lost_af_ || !start_unseen);
        const occurrence no_af{
            at_the_end,
            meant ? "a picture was drawn, but the display was never switched on: there is no AF"
                  : "the display was never switched on: there is no AF",
            start_unseen ? init_advice : ""};
        log_->add(finding_code::panel_never_on, meant ? severity::error : severity::warning,
                  lost_af_.value_or(no_af));
        return;
    }
    const registers& regs = state_->regs();
    const bool faded = state_->effects().fade_level(regs) == 0 || regs.fade == fade_mode::blink;
    // A missing panel supply has a finding of its own.
    if (!wish_ || glass.lit_count() > 0 || (regs.display_on && (!state_->panel_supplied() || faded)))
        return;
    if (!regs.display_on || state_->panel_voltage() <= panel_supply::threshold) {
        log_->add(finding_code::panel_dark,
                  {*wish_, "the driver means the glass to be lit, but it ends dark: " + why_dark(*state_),
                   regs.display_on ? "Raise the panel voltage." : ""});
    } else if (regs.graded.all_dark) {
        log_->add(finding_code::panel_dark,
                  {*wish_, "the driver means the glass to be lit, but " + why_dark(*state_),
                   fmt::format("Send {:02X} in the init.", *state_->part().opcode_of(op::normal_display))});
    } else if (finding* misplaced = find_misplacement()) {
        misplaced->level = severity::error;
        misplaced->message += "; the glass ends dark";
    }
}

} // namespace oledsim
