#include "model/checks/power_checks.h"

#include "model/base/text.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// Tells the occurrences of one finding apart.
enum rule : int {
    before_vdd = all_rails.size(),
    before_reset,
    early_reset,
    early_display_on,
    off_while_on,
    early_vbat_off,
    vdd_off_first,
    early_vdd_off,
    pump_needs_vbat,
    pump_output,
    vbat_under_vdd,
    before_clear,
    short_reset,
    early_vcc,
    early_byte,
};

bool is_destructive(const rail_limits& limits, volts level) {
    return level.value < 0 || (limits.absolute_max && level > *limits.absolute_max);
}

std::string label(rail which) {
    return upper(name_of(which));
}

} // namespace

power_checks::power_checks(const controller& state, finding_log& log) : state_{&state}, log_{&log} {}

void power_checks::out_of_sequence(const origin& where, int rule, std::string message, std::string fix) {
    log_->add(finding_code::power_sequence, {where, std::move(message), std::move(fix)}, rule);
}

/// `what` has a place for the time that was waited.
void power_checks::check_wait(const origin& where, int rule, std::string_view what, picoseconds since,
                              picoseconds least) {
    if (where.time - since < least)
        out_of_sequence(where, rule,
                        fmt::format("{}; the {} asks for {}",
                                    fmt::format(fmt::runtime(what), to_text(where.time - since)),
                                    state_->part().name, to_text(least)),
                        fmt::format("Wait {} longer.", to_text(least - (where.time - since))));
}

void power_checks::check_low_rails(bool at_the_end) {
    const registers& regs = state_->regs();
    for (const rail which : all_rails) {
        const auto& limits = state_->spec().rails[which];
        const volts level = state_->rails()[which];
        if (!limits || !is_on(level) || level >= limits->min || (which == rail::vbat && !regs.pump_enabled))
            continue;
        // A supply passes through low values as it comes up and as it decays. It must not be used at one, or
        // get no further.
        if (at_the_end ? !reached_range_[which] : regs.display_on || (which == rail::vdd && addressed_))
            report_range(changed_at_[which], which, level);
    }
    addressed_ = false;
}

void power_checks::check_range(const origin& where, rail which, volts level) {
    const auto& limits = state_->spec().rails[which];
    if (!limits || !is_on(level))
        return;
    reached_range_[which] = reached_range_[which] || level >= limits->min;
    // The operating range of VBAT holds only while the pump is in use.
    const bool in_use = which != rail::vbat || state_->regs().pump_enabled;
    if (is_destructive(*limits, level) || (in_use && level > limits->max))
        report_range(where, which, level);
}

void power_checks::report_range(const origin& where, rail which, volts level) {
    const auto& limits = state_->spec().rails[which];
    const bool destructive = is_destructive(*limits, level);
    const std::string range = fmt::format("{} to {}", to_text(limits->min), to_text(limits->max));
    const std::string problem = level.value < 0 ? "below ground"
                                : destructive
                                    ? "above the absolute maximum of " + to_text(*limits->absolute_max)
                                    : "outside the operating range of " + range;
    log_->add(finding_code::power_range,
              {where, fmt::format("{} is {}, {}", label(which), to_text(level), problem),
               fmt::format("Supply {} with {}.", label(which), range)},
              static_cast<int>(which));
}

void power_checks::before_rails(const origin& where, const rail_levels& next) {
    const rail_levels& now = state_->rails();
    check_low_rails(false);
    for (const rail which : all_rails) {
        if (next[which] == now[which] || !state_->spec().rails[which])
            continue;
        changed_at_[which] = where;
        reached_range_[which] =
            is_on(next[which]) && (reached_range_[which] || now[which] >= state_->spec().rails[which]->min);
        check_range(where, which, next[which]);
        if (!is_on(now[which]))
            rail_came_on(where, which, next);
        else if (!is_on(next[which]) && feeds_panel(which))
            panel_rail_went_off(where, which);
    }
    if (is_on(now[rail::vdd]) && !is_on(next[rail::vdd]))
        vdd_went_off(where, next);
}

void power_checks::rail_came_on(const origin& where, rail which, const rail_levels& next) {
    came_on_[which] = where;
    if (which == rail::vdd) {
        reset_due_ = first_byte_due_ = true;
        reset_began_ = state_->in_reset() ? std::optional{where.time} : std::nullopt;
        ram_written_ = false;
        return;
    }
    on_before_clear_[which] = !ram_written_;
    if (!is_on(next[rail::vdd])) {
        out_of_sequence(where, before_vdd, label(which) + " came on before VDD", "Switch VDD on first.");
    } else if (state_->regs().display_on && (which == rail::vcc || state_->regs().pump_enabled)) {
        out_of_sequence(where, early_display_on, label(which) + " came on after AF",
                        fmt::format("Switch {} on, let it settle, then send AF.", label(which)));
    } else if (which == rail::vcc && reset_began_) {
        check_wait(where, early_vcc, "VCC came on {} after RES# fell", *reset_began_,
                   state_->part().reset_to_vcc);
    }
}

void power_checks::panel_rail_went_off(const origin& where, rail which) {
    if (!state_->powered())
        return;
    const picoseconds delay = state_->part().off_delay;
    panel_rail_off_at_ = where.time;
    if (state_->regs().display_on) {
        out_of_sequence(where, off_while_on, label(which) + " went off while the display was on",
                        "Send AE first.");
    } else if (which == rail::vbat && !state_->spec().sequence && pump_stopped_at_ &&
               where.time - *pump_stopped_at_ < delay) {
        out_of_sequence(where, early_vbat_off,
                        fmt::format("VBAT went off {} after the pump stopped; the {} asks for {}",
                                    to_text(where.time - *pump_stopped_at_), state_->part().name,
                                    to_text(delay)),
                        fmt::format("Wait {} after AE, so that the panel can discharge.", to_text(delay)));
    }
    // In the chip's own sequence the pump's wait comes before VBAT goes off, and VDD may follow at once.
    if (which == rail::vbat && !state_->spec().sequence)
        panel_rail_off_at_.reset();
}

void power_checks::vdd_went_off(const origin& where, const rail_levels& next) {
    const module_spec& spec = state_->spec();
    const picoseconds delay = spec.sequence ? spec.sequence->discharge : spec.part->off_delay;
    const std::string fix =
        fmt::format("Send AE, switch the panel supply off, wait {}, then switch VDD off.", to_text(delay));
    for (const rail which : {rail::vbat, rail::vcc})
        if (feeds_panel(which) && is_on(next[which]))
            out_of_sequence(where, vdd_off_first, "VDD went off while " + label(which) + " was on", fix);
    if (panel_rail_off_at_ && where.time - *panel_rail_off_at_ < delay)
        out_of_sequence(where, early_vdd_off,
                        fmt::format("VDD went off {} after the panel supply; the panel needs {} to discharge",
                                    to_text(where.time - *panel_rail_off_at_), to_text(delay)),
                        fix);
    panel_rail_off_at_.reset();
    pump_used_ = false;
}

void power_checks::after_reset(const origin& where) {
    if (!state_->powered() || !reset_due_)
        return;
    if (state_->in_reset()) {
        reset_began_ = where.time;
        const auto& vcc = came_on_[rail::vcc];
        if (is_on(state_->rails()[rail::vcc]) && vcc && vcc->time >= came_on_[rail::vdd]->time)
            out_of_sequence(*vcc, before_reset, "VCC came on before the chip was reset",
                            "Switch VCC on after the reset pulse.");
        return;
    }
    reset_due_ = false;
    check_wait(where, early_reset, "the reset ended {} after VDD came on", came_on_[rail::vdd]->time,
               state_->part().vdd_to_reset);
    if (reset_began_)
        check_wait(where, short_reset, "the first reset after power-up lasted {}", *reset_began_,
                   state_->part().first_reset);
}

void power_checks::after_change(const origin& where) {
    const registers& regs = state_->regs();
    const bool enabled = regs.pump_enabled && is_on(state_->rails()[rail::vbat]);
    if (enabled && !pump_used_)
        check_range(came_on_[rail::vbat].value_or(where), rail::vbat, state_->rails()[rail::vbat]);
    pump_used_ = pump_used_ || enabled;
    pump_was_enabled_ = pump_was_enabled_ || (regs.pump_enabled && !state_->part().pump.enabled_at_reset);
    if (state_->pump_running())
        check_pump(where);
    else if (pump_was_running_)
        pump_stopped_at_ = where.time;
    pump_was_running_ = state_->pump_running();

    if (regs.display_on && !display_was_on_)
        check_display_on(where);
    display_was_on_ = regs.display_on;
    check_low_rails(false);
    follow_dark_panel(where);
}

void power_checks::check_pump(const origin& where) {
    const module_spec& spec = state_->spec();
    const pump_level& level = spec.part->pump.levels[state_->regs().pump_level];
    const volts vbat = state_->rails()[rail::vbat];
    if (is_on(state_->rails()[rail::vcc]))
        log_->add(
            finding_code::power_two_supplies,
            {where, "the pump runs while VCC is supplied with " + to_text(state_->rails()[rail::vcc]), {}});
    if (vbat < level.min_vbat && vbat >= spec.rails[rail::vbat]->min)
        log_->add(finding_code::power_range,
                  {where,
                   fmt::format("VBAT is {}, and the pump needs {} for its {} level", to_text(vbat),
                               to_text(level.min_vbat), to_text(level.output)),
                   fmt::format("Raise VBAT, or pick a lower level with {}.", spec.part->pump.enable_command)},
                  pump_needs_vbat);
    if (const volts vdd = state_->rails()[rail::vdd];
        spec.part->vbat_at_least_vdd && vbat < vdd && vbat >= spec.rails[rail::vbat]->min)
        log_->add(
            finding_code::power_range,
            {where,
             fmt::format("VBAT is {}, and must not be under VDD, which is {}", to_text(vbat), to_text(vdd)),
             "Raise VBAT, or lower VDD."},
            vbat_under_vdd);
    const rail_limits& expected = spec.pump_output.value_or(*spec.rails[rail::vcc]);
    if (level.output >= expected.min && level.output <= expected.max)
        return;
    const bool harmful = level.output > spec.rails[rail::vcc]->max;
    log_->add(harmful ? finding_code::power_range : finding_code::power_off_datasheet,
              {where,
               fmt::format("the pump is set to {}; the module lists {} to {}", to_text(level.output),
                           to_text(expected.min), to_text(expected.max)),
               fmt::format("Send {}.", spec.part->pump.enable_command)},
              pump_output);
}

void power_checks::check_display_on(const origin& where) {
    if (const auto& graded = state_->part().graded;
        graded && graded->external_vcc && !state_->regs().graded.external_vcc)
        log_->add(finding_code::power_supply_select,
                  {where, "AF came without the external VCC having been selected",
                   fmt::format("Send AD {:02X} before AF.", *graded->external_vcc)});
    const auto& sequence = state_->spec().sequence;
    const rail which = is_on(state_->rails()[rail::vcc]) ? rail::vcc : rail::vbat;
    if (!sequence || !state_->panel_supplied() || !came_on_[which])
        return;
    const picoseconds waited = where.time - came_on_[which]->time;
    if (waited < sequence->settle)
        out_of_sequence(where, early_display_on,
                        fmt::format("AF came {} after {} came on; the module asks for {}", to_text(waited),
                                    label(which), to_text(sequence->settle)),
                        fmt::format("Wait {} for the panel supply before AF.", to_text(sequence->settle)));
    else if (which == rail::vcc && on_before_clear_[which])
        log_->add(
            finding_code::power_off_datasheet,
            {*came_on_[which], "VCC came on before RAM was cleared; the module's sequence has it after", {}},
            before_clear);
}

void power_checks::follow_dark_panel(const origin& where) {
    const bool dark = state_->regs().display_on && !state_->panel_supplied();
    if (!dark) {
        // Drivers switch the pump and the display in either order; nobody sees less than tAF of that.
        if (dark_since_ && where.time - dark_since_->where.time >= state_->part().on_delay)
            report_dark_panel();
        dark_since_.reset();
        return;
    }
    const module_spec& spec = state_->spec();
    occurrence text{dark_since_ ? dark_since_->where : where, "the display is on, but ", {}};
    if (!spec.offers(supply_kind::pump)) {
        text.message += "VCC is off, and this module has no pump";
        text.fix = "Supply VCC with " + to_text(spec.rails[rail::vcc]->usual) + " before AF.";
    } else if (state_->regs().pump_enabled) {
        text.message += "the pump has no VBAT and there is no external VCC";
        text.fix = "Supply VBAT with " + to_text(spec.rails[rail::vbat]->usual) + " before AF.";
    } else if (pump_was_enabled_) {
        text.message += "the charge pump has been switched off again, by a command or a reset";
        text.fix =
            fmt::format("Send {} again before the display is to light.", spec.part->pump.enable_command);
    } else {
        text.message += "the charge pump is off and there is no external VCC";
        text.fix = fmt::format("Send {} before AF.", spec.part->pump.enable_command);
        if (spec.offers(supply_kind::external))
            text.fix += " If the board supplies VCC itself, say so with --supply external.";
    }
    dark_since_ = text;
}

void power_checks::report_dark_panel() {
    log_->add(finding_code::power_no_panel_supply, *dark_since_);
}

void power_checks::report_byte(const origin& where) {
    if (!state_->powered()) {
        log_->add(finding_code::power_bus_unpowered, 0, [&] {
            return occurrence{where, "bytes were sent to the display while VDD was off, and are lost", {}};
        });
    } else if (state_->in_reset()) {
        log_->add(finding_code::reset_traffic, 0, [&] {
            return occurrence{where, "bytes were sent while RES# was low, and are lost", {}};
        });
    } else {
        if (reset_due_)
            log_->add(finding_code::reset_missing,
                      {where, "the first byte came without a reset pulse since VDD came on", {}});
        check_wait(where, early_byte, "the first byte came {} after VDD", came_on_[rail::vdd]->time,
                   state_->part().vdd_to_command);
        reset_due_ = first_byte_due_ = false;
    }
}

void power_checks::finish() {
    check_low_rails(false);
    check_low_rails(true);
    if (dark_since_)
        report_dark_panel();
    dark_since_.reset();
}

} // namespace oledsim
