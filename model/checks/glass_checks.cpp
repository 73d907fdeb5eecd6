#include "model/checks/glass_checks.h"

#include "model/base/text.h"
#include "model/checks/coverage.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// The current is an estimate, so the pump counts as overloaded only well above its rating.
constexpr double overload_margin = 1.5;

int sign(bool reversed) {
    return reversed ? -1 : 1;
}

/// Whether neighbouring electrodes hold neighbouring values, all in one direction.
bool in_order(const std::vector<std::optional<int>>& values) {
    for (std::size_t i = 1; i < values.size(); ++i)
        if (!values[i] || !values[i - 1] || std::abs(*values[i] - *values[0]) != static_cast<int>(i) ||
            std::abs(*values[i] - *values[i - 1]) != 1)
            return false;
    return true;
}

/// "A8 1F and D3 00": what puts scan slots 0 and up on this glass in the present direction.
std::string fitting_rows(const module_spec& spec, bool com_reverse) {
    const int first = spec.panel.coms.lowest();
    const int offset = com_reverse ? first : (spec.part->coms - first) % spec.part->coms;
    return fmt::format("A8 {:02X} and D3 {:02X}", spec.panel.coms.size() - 1, offset);
}

} // namespace

void glass_checks::after_command(const origin& where, const command& cmd) {
    const op what = cmd.what;
    if ((what == op::display_on || what == op::display_dim) && state_->regs().display_on)
        switched_on_ = where;
    set_at_[static_cast<std::size_t>(what)] = where;
    saw_init_ = saw_init_ || what == op::mux || what == op::pump || what == op::pin_config ||
                what == op::clock || what == op::phases || what == op::com_scan;
    scrolled_ = scrolled_ || what == op::scroll_start || what == op::scroll_one_column;
}

origin glass_checks::set_at(op what) const {
    return set_at_[static_cast<std::size_t>(what)].value_or(switched_on_.value_or(origin{}));
}

glass_checks::drawing glass_checks::last_drawing() const {
    return drawn_.value_or(drawing{state_->regs().seg_remap, state_->regs().mode.transposed});
}

void glass_checks::before_display_off() {
    if (state_->now() < state_->lights_at())
        return;
    last_shown_ = state_->still();
    judge_setup();
}

void glass_checks::before_reset() {
    before_display_off();
    if (state_->regs().display_on && !last_shown_)
        switched_on_.reset();
}

void glass_checks::finish(const occurrence& never_on) {
    if (state_->regs().display_on)
        judge_setup();
    else if (!switched_on_)
        log_->add(finding_code::panel_never_on, never_on);
}

void glass_checks::judge_setup() {
    // Each of these faults brings the later ones about, so only the first is reported.
    const bool rows_fit = judge_pins() && judge_rows();
    if (!state_->regs().entire_on) {
        judge_mirror();
        if (rows_fit)
            judge_placement();
    }
    judge_noise();
    if (!rows_fit)
        if (finding* noise = log_->find(finding_code::ram_unwritten_visible); noise != nullptr && drawn_)
            noise->follows_from = log_->has(finding_code::panel_com_pins) ? finding_code::panel_com_pins
                                                                          : finding_code::panel_mux;
    judge_drive();
}

bool glass_checks::judge_pins() {
    const module_spec& spec = state_->spec();
    const registers& regs = state_->regs();
    if (spec.part->reorders == reordered_pads::none || regs.pins == spec.panel.pins)
        return true;
    const auto slots = slots_on_glass(spec, regs);
    const bool on_segs = spec.part->reorders == reordered_pads::seg;
    if (!on_segs && in_order(slots))
        return true; // the offset makes up for it
    const auto dark = std::count(slots.begin(), slots.end(), std::nullopt);
    const std::string lines = on_segs != spec.panel.coms_along_x ? "columns" : "rows";
    std::string effect = regs.pins.alternate != spec.panel.pins.alternate
                             ? "the " + lines + " are interleaved"
                         : regs.pins.alternate ? "neighbouring " + lines + " change places"
                                               : "the two halves change places";
    if (!on_segs && dark > 0)
        effect = fmt::format("{} of the {} {} stay dark", dark, slots.size(), lines);
    const bool mux_fits = regs.mux == spec.panel.coms.size() || (on_segs && dark == 0);
    log_->add(finding_code::panel_com_pins,
              {set_at(op::pin_config),
               fmt::format("the pin configuration is DA {:02X}, but this glass is wired for DA {:02X}, so {}",
                           regs.pins.to_byte(), spec.panel.pins.to_byte(), effect),
               fmt::format("Send DA {:02X}{}.", spec.panel.pins.to_byte(),
                           mux_fits ? "" : ", with " + fitting_rows(spec, regs.com_reverse))});
    return false;
}

bool glass_checks::judge_rows() {
    const module_spec& spec = state_->spec();
    const registers& regs = state_->regs();
    const auto slots = slots_on_glass(spec, regs);
    const int rows = spec.panel.coms.size();
    const auto dark = std::count(slots.begin(), slots.end(), std::nullopt);
    std::string effect;
    if (dark > 0) {
        effect = fmt::format("{} of its {} COM lines stay dark", dark, rows);
    } else if (regs.mux > rows && std::min(*slots.front(), *slots.back()) != 0) {
        // Scanning more rows than the glass has is sound if the driver draws where the glass is.
        const coverage covered = measure_coverage(*state_, regs);
        if (covered.anything_drawn && covered.lost_rows.bits() == 0)
            return true;
        effect = "it shows " + covered.shown.text();
    } else {
        return true;
    }
    log_->add(finding_code::panel_mux,
              {set_at(regs.mux == rows ? op::offset : op::mux),
               fmt::format("{} rows are scanned at offset {} on a glass of {}, so {}", regs.mux, regs.offset,
                           rows, effect),
               "Send " + fitting_rows(spec, regs.com_reverse) + "."});
    return false;
}

void glass_checks::judge_mirror() {
    const glass& panel = state_->spec().panel;
    const registers& regs = state_->regs();
    const drawing drawn = last_drawing();
    const int along_segs = panel.segs.step() * sign(drawn.seg_remap);
    const int along_coms = panel.coms.step() * sign(regs.com_reverse);
    const bool turned = drawn.transposed != panel.coms_along_x;
    if (along_segs * along_coms * sign(turned) > 0)
        return;
    const auto pair = [](bool remap, bool reverse) {
        return fmt::format("{} {}", remap ? "A1" : "A0", reverse ? "C8" : "C0");
    };
    const bool remap = turned ? drawn.seg_remap : panel.segs.step() < 0;
    const bool reverse = turned ? !regs.com_reverse : panel.coms.step() < 0;
    occurrence text{set_at(op::com_scan),
                    pair(drawn.seg_remap, regs.com_reverse) + " mirrors the picture on this glass",
                    fmt::format("Send {}, or {} to turn it by 180 degrees, before drawing.",
                                pair(remap, reverse), pair(!remap, !reverse))};
    if (drawn.seg_remap != regs.seg_remap)
        text = {set_at(op::seg_remap),
                "the picture is mirrored: it was drawn before the segment remap changed, and A0 and A1 do "
                "not move "
                "what is already in RAM",
                "Draw the picture again after changing the orientation."};
    log_->add(finding_code::panel_mirrored, text);
}

void glass_checks::judge_placement() {
    if (scrolled_ || state_->regs().zoom)
        return; // content waits off the glass on purpose
    registers as_drawn = state_->regs();
    as_drawn.seg_remap = last_drawing().seg_remap;
    const coverage covered = measure_coverage(*state_, as_drawn);
    const ram_region& lost = covered.lost_segs.bits() > 0 ? covered.lost_segs : covered.lost_rows;
    if (lost.bits() == 0)
        return;
    const int first_column = covered.shown.columns().first;
    const bool needs_offset = lost.columns().first < first_column;
    log_->add(finding_code::ram_off_glass,
              {first_drawn_,
               fmt::format("{} drawn at {} miss the glass, which shows {}", count_of(lost.bits(), "pixel"),
                           lost.text(), covered.shown.text()),
               needs_offset ? fmt::format("Add {} to every column address.", first_column)
                            : "Keep the drawing within " + covered.shown.text() + "."});
}

void glass_checks::judge_noise() {
    const auto shown_at = state_->noise_shown_at();
    if (!shown_at || noise_reported_)
        return;
    noise_reported_ = true;
    const coverage covered = measure_coverage(*state_, state_->regs());
    const std::string message =
        covered.noise.bits() > 0 ? fmt::format("the glass shows power-up noise: {} at {} were never written",
                                               count_of(covered.noise.bits(), "pixel"), covered.noise.text())
                                 : "the glass showed power-up noise until RAM was written";
    log_->add(finding_code::ram_unwritten_visible, {{*shown_at, set_at(op::display_on).source},
                                                    message,
                                                    "Clear " + covered.shown.text() + " before AF."});
}

void glass_checks::judge_drive() {
    const module_spec& spec = state_->spec();
    const registers& regs = state_->regs();
    if (!spec.has_iref_resistor && !regs.internal_iref)
        log_->add(finding_code::panel_no_iref,
                  {set_at(op::iref),
                   "the internal current reference is off, and this module has no IREF resistor",
                   {}});
    const auto rating = pump_rating(spec, regs);
    if (!rating || !state_->pump_running() || is_on(state_->rails()[rail::vcc]))
        return;
    const int lit = state_->still().lit_count();
    const milliamps load = estimate_current(spec, regs, lit).panel;
    if (load.value > rating->value * overload_margin)
        log_->add(
            finding_code::power_pump_overload,
            {{state_->now(), set_at(op::contrast).source},
             fmt::format("{} lit pixels at contrast {:02X} draw an estimated {}; the pump is rated for {}",
                         lit, regs.contrast, to_text(load), to_text(*rating)),
             {}});
}

} // namespace oledsim
