#include "model/checks/load_checks.h"

#include <fmt/format.h>

namespace oledsim {

void load_checks::after_command(const origin& where, op what) {
    if (what == op::entire_on && state_->regs().entire_on)
        all_on_at_ = where;
}

void load_checks::look() {
    const module_spec& spec = state_->spec();
    const registers& regs = state_->regs();
    next_look_ = state_->now() + 100ms;
    if (state_->now() < state_->lights_at() || !state_->panel_supplied())
        return;
    const auto current = [&](int lit) { return estimate_current(spec, regs, state_->rails(), lit); };
    const bool pumped = state_->pump_running() && !is_on(state_->rails()[rail::vcc]);
    const int all = spec.panel.width() * spec.panel.height();
    if (regs.entire_on && !showed_ram_ && !flash_)
        flash_ = {
            all_on_at_,
            fmt::format("A5 lit every pixel before the first picture, for a peak of an estimated {} from {}",
                        to_text(pumped ? current(all).vbat : current(all).panel), pumped ? "VBAT" : "VCC"),
            {}};
    showed_ram_ = showed_ram_ || !regs.entire_on;

    const auto rating = pump_rating(spec, regs);
    if (!rating || !pumped)
        return;
    // Making the picture is slow, so it is left out where even a generous count cannot set a new peak.
    const milliamps to_beat = peak_ ? peak_->load : *rating;
    if (current(all).panel <= to_beat ||
        (!regs.entire_on && !regs.inverted && !regs.zoom &&
         current(state_->ram().pages().ones(spec.part->pages())).panel <= to_beat))
        return;
    if (const int lit = state_->still().lit_count(); current(lit).panel > to_beat)
        peak_ = peak{{state_->now(), last_byte_.source}, lit, regs.contrast, current(lit).panel, *rating};
}

void load_checks::finish() {
    look();
    if (flash_ && showed_ram_)
        log_->add(finding_code::panel_all_on, *flash_);
    if (peak_)
        log_->add(finding_code::power_pump_overload,
                  {peak_->where,
                   fmt::format("at the peak, {} lit pixels at contrast {:02X} drew an estimated {}; the pump "
                               "is rated for {}",
                               peak_->lit, peak_->contrast, to_text(peak_->load), to_text(peak_->rating)),
                   {}});
}

} // namespace oledsim
