#include "model/checks/glass_checks.h"

#include "model/base/text.h"
#include "model/checks/coverage.h"
#include "model/checks/pixel_order.h"
#include "model/core/describe.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// An estimate: few people see flicker above this, and drivers that work go down to about 50 Hz.
constexpr hertz slowest_steady_rate{45};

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

/// "A8 1F and D3 00", less what the driver has set already.
std::vector<std::string> missing_row_settings(const module_spec& spec, const registers& regs) {
    const registers wanted = fitted_to_glass(spec, regs);
    std::vector<std::string> missing;
    if (regs.mux != wanted.mux)
        missing.push_back(command_text(op::mux, *spec.part, wanted));
    if (regs.offset != wanted.offset)
        missing.push_back(command_text(op::offset, *spec.part, wanted));
    return missing;
}

} // namespace

void glass_checks::after_command(const origin& where, const command& cmd) {
    const op what = cmd.what;
    const registers& regs = state_->regs();
    if ((what == op::display_on || what == op::display_dim) && regs.display_on)
        switched_on_ = where;
    if (what == op::offset || what == op::start_line) {
        std::optional<int>& first = what == op::offset ? first_offset_ : first_start_line_;
        const int value = what == op::offset ? regs.offset : regs.start_line;
        rolled_ = rolled_ || first.value_or(value) != value || (drawn_ && !first && value != 0);
        first = first.value_or(value);
    }
    set_at_[static_cast<std::size_t>(what)] = where;
    if (what == op::remap)
        for (const op part_of_it : {op::pin_config, op::com_scan, op::seg_remap})
            set_at_[static_cast<std::size_t>(part_of_it)] = where;
    if (what == op::draw_line || what == op::draw_rectangle)
        note_drawing(where);
    saw_init_ = saw_init_ || what == op::mux || what == op::pump || what == op::pin_config ||
                what == op::clock || what == op::phases || what == op::com_scan || what == op::remap;
    scrolled_ = scrolled_ || what == op::scroll_start || what == op::scroll_one_column;
}

origin glass_checks::set_at(op what) const {
    return set_at_[static_cast<std::size_t>(what)].value_or(switched_on_.value_or(origin{}));
}

registers glass_checks::as_drawn() const {
    const drawing drawn = last_drawing();
    registers regs = state_->regs();
    regs.seg_remap = drawn.seg_remap;
    regs.graded.nibble_remap = drawn.nibble_remap;
    regs.graded.colour_swap = drawn.colour_swap;
    return regs;
}

void glass_checks::before_display_off() {
    if (state_->now() < state_->lights_at())
        return;
    last_shown_ = state_->still();
    judge_setup();
}

void glass_checks::finish() {
    if (!state_->regs().display_on)
        return;
    judge_setup();
    if (state_->regs().entire_on && drawn_)
        log_->add(finding_code::panel_all_on, severity::warning,
                  {set_at(op::entire_on), "A5 lights every pixel, so the picture that was drawn is not seen",
                   fmt::format("Send {:02X} to show the picture.",
                               state_->part().opcode_of(op::normal_display).value_or(0xA4))});
}

void glass_checks::judge_setup() {
    // Each of these faults brings the later ones about, so only the first is reported.
    const bool rows_fit = judge_pins() && judge_rows();
    if (!state_->regs().entire_on) {
        judge_mirror();
        judge_pixel_order();
        if (rows_fit)
            judge_placement();
    }
    judge_noise();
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
    const std::string wired_for = command_text(op::pin_config, *spec.part, fitted_to_glass(spec, regs));
    std::vector<std::string> settings{wired_for};
    if (regs.mux != spec.panel.coms.size() && (!on_segs || dark > 0))
        for (const std::string& more : missing_row_settings(spec, regs))
            settings.push_back(more);
    log_->add(finding_code::panel_com_pins,
              {set_at(op::pin_config),
               fmt::format("the pin configuration is {}, but this glass is wired for {}, so {}",
                           command_text(op::pin_config, *spec.part, regs), wired_for, effect),
               "Send " + list_of(settings) + "."});
    return false;
}

bool glass_checks::judge_rows() {
    const module_spec& spec = state_->spec();
    const registers& regs = state_->regs();
    const auto slots = slots_on_glass(spec, regs);
    const int rows = spec.panel.coms.size();
    const auto dark = std::count(slots.begin(), slots.end(), std::nullopt);
    const std::string lines = spec.panel.coms_along_x ? "columns" : "rows";
    const std::string shift = fmt::format(
        "{} shifts the picture by {} {}", command_text(op::offset, *spec.part, regs),
        (regs.offset - fitted_to_glass(spec, regs).offset + spec.part->coms) % spec.part->coms, lines);
    const std::string scan = fmt::format("the chip scans {} {} ({}), but the glass has {}", regs.mux, lines,
                                         command_text(op::mux, *spec.part, regs), rows);
    std::string message;
    if (dark > 0) {
        message = fmt::format("{}, so {} of the glass's {} stay dark", regs.mux == rows ? shift : scan, dark,
                              lines);
    } else if (regs.mux > rows && std::min(*slots.front(), *slots.back()) != 0) {
        // Scanning more rows than the glass has is sound if the driver draws where the glass is.
        const coverage covered = measure_coverage(*state_, regs);
        if (covered.anything_drawn && covered.lost_rows.bits() == 0)
            return true;
        message = scan + ", so it shows " + covered.shown.text();
    } else if (const auto wrap = wrap_of(slots);
               wrap && (regs.offset != 0 || spec.part->graded) && !in_order(slots)) {
        message = fmt::format("{}, so it is cut in two and wraps round after {} {}", shift, *wrap, lines);
    } else {
        if (wrap && regs.start_line != 0)
            log_->add(finding_code::panel_mux, severity::note,
                      {set_at(op::start_line),
                       fmt::format("the start line is {}, so the picture wraps round after {} {}",
                                   regs.start_line, *wrap, lines),
                       "Set the start line to 0, unless the driver draws for this."});
        return true;
    }
    log_->add(finding_code::panel_mux, severity::warning,
              {set_at(regs.mux == rows ? op::offset : op::mux), message,
               "Send " + list_of(missing_row_settings(spec, regs)) + "."});
    return false;
}

// A driver that scrolls by D3 or the start line wraps its picture on purpose, and it changes them as it goes.
std::optional<int> glass_checks::wrap_of(const std::vector<std::optional<int>>& slots) const {
    const registers& regs = state_->regs();
    if (rolled_ || scrolled_ || regs.zoom || regs.entire_on || regs.fixed_rows > 0)
        return std::nullopt;
    const auto row = [&](std::size_t i) { return row_in_slot(state_->part(), regs, slots[i].value_or(0)); };
    for (std::size_t i = 1; i < slots.size(); ++i)
        if (std::abs(row(i) - row(i - 1)) != 1)
            return static_cast<int>(i);
    return std::nullopt;
}

void glass_checks::judge_mirror() {
    const glass& panel = state_->spec().panel;
    const registers& regs = state_->regs();
    const drawing drawn = last_drawing();
    const int along_segs = panel.segs.step() * sign(drawn.seg_remap);
    const int along_coms = panel.coms.step() * sign(regs.com_reverse);
    const bool turned = drawn.transposed != panel.coms_along_x;
    // On a graded chip, vertical increment may be there to turn the picture by 90 degrees.
    if (along_segs * along_coms * sign(turned) > 0 || (state_->part().graded && drawn.vertical))
        return;
    const auto pair = [&](bool remap, bool reverse) {
        registers other = as_drawn();
        // On two of the grey chips, the column remap leaves the pixels of a byte in their order.
        if (const auto& graded = state_->part().graded; graded && !graded->remap_mirrors_pixels)
            other.graded.nibble_remap = other.graded.nibble_remap != (remap != other.seg_remap);
        other.seg_remap = remap;
        other.com_reverse = reverse;
        return command_text(op::com_scan, state_->part(), other);
    };
    const bool remap = turned ? drawn.seg_remap : panel.segs.step() < 0;
    const bool reverse = turned ? !regs.com_reverse : panel.coms.step() < 0;
    occurrence text{set_at(op::com_scan),
                    pair(drawn.seg_remap, regs.com_reverse) +
                        " mirrors the picture on this glass, unless the driver flips it in software",
                    fmt::format("Send {}, or {} to turn it by 180 degrees, before drawing.",
                                pair(remap, reverse), pair(!remap, !reverse))};
    if (drawn.seg_remap != regs.seg_remap)
        text = {set_at(op::seg_remap),
                "the picture is mirrored: it was drawn before the segment remap changed, and that does not "
                "move what is already in RAM",
                "Draw the picture again after changing the orientation."};
    log_->add(finding_code::panel_mirrored, text);
}

void glass_checks::judge_pixel_order() {
    for (auto [code, fault] :
         {std::pair{finding_code::panel_colour_order, judge_colour_order(*state_, as_drawn())},
          {finding_code::ram_nibble_order, judge_nibble_order(*state_, as_drawn())}}) {
        if (fault) {
            fault->where = set_at(op::remap);
            log_->add(code, *fault);
        }
    }
}

void glass_checks::judge_placement() {
    if (scrolled_ || state_->regs().zoom)
        return; // content waits off the glass on purpose
    const coverage covered = measure_coverage(*state_, as_drawn());
    const ram_region& lost = covered.lost_segs.bits() > 0 ? covered.lost_segs : covered.lost_rows;
    if (lost.bits() == 0)
        return;
    log_->add(finding_code::ram_off_glass,
              {first_drawn_,
               fmt::format("{} drawn at {} miss the glass, which shows {}", count_of(lost.bits(), "pixel"),
                           lost.text(), covered.shown.text()),
               "Draw within " + covered.shown.text() + "."});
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
    log_->add(finding_code::ram_unwritten_visible,
              {{*shown_at, set_at(op::display_on).source},
               message,
               covered.noise.bits() > 0 ? "Clear " + covered.noise.text() + " before AF."
                                        : "Send AF after the first frame, not before it."});
}

void glass_checks::judge_drive() {
    const module_spec& spec = state_->spec();
    const registers& regs = state_->regs();
    if (!spec.has_iref_resistor && !regs.internal_iref)
        log_->add(finding_code::panel_no_iref,
                  {set_at(op::iref),
                   "the internal current reference is off, and this module has no IREF resistor",
                   {}});
    if (const hertz rate = state_->frame_rate(); rate < slowest_steady_rate) {
        const int code = std::max(regs.oscillator_code, spec.part->reset_clock >> 4);
        registers faster = regs;
        faster.divider = 1;
        faster.oscillator_code = regs.divider > 1 || code > regs.oscillator_code ? code : 0xF;
        log_->add(finding_code::panel_flicker,
                  {set_at(op::clock),
                   fmt::format("with {} the glass is scanned only {:.1f} times a second, so it will flicker",
                               command_text(op::clock, *spec.part, regs), rate.value),
                   fmt::format("Send {}.", command_text(op::clock, *spec.part, faster))});
    }
}

} // namespace oledsim
