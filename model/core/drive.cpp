#include "model/core/drive.h"

#include "model/core/panel_supply.h"

namespace oledsim {
namespace {

/// What leaks through an IREF pin that has no resistor, against the proper current.
constexpr double open_iref_share = 0.04;
/// Amperes into the pump per ampere out, where the module's sheet gives no figure.
constexpr double usual_pump_ratio = 2.5;

/// The current of a lit segment, averaged over the row time.
double mean_seg_current(const module_spec& spec, const registers& regs) {
    const chip& part = *spec.part;
    double full = part.seg_current.value * (spec.has_iref_resistor ? 1 : open_iref_share);
    if (regs.internal_iref)
        full = part.internal_seg_current[regs.high_iref ? 1 : 0].value;
    const int contrast = regs.dimmed ? regs.dim_contrast : regs.contrast;
    return full * (contrast + 1) / 256 * regs.drive_clocks / regs.row_clocks();
}

/// The settings that the module's own figures hold for.
registers reference_settings(const module_spec& spec) {
    registers regs{*spec.part};
    regs.internal_iref = !spec.has_iref_resistor;
    if (spec.current) {
        regs.contrast = spec.current->contrast;
        regs.phase1 = spec.current->phases & 0x0F;
        regs.phase2 = spec.current->phases >> 4;
    }
    return regs;
}

} // namespace

float pixel_light(const module_spec& spec, const registers& regs, volts panel_voltage) {
    const double headroom = (panel_voltage.value - panel_supply::threshold.value) /
                            (spec.rails[rail::vcc]->min.value - panel_supply::threshold.value);
    if (panel_voltage <= panel_supply::threshold)
        return 0;
    const double current = mean_seg_current(spec, regs) / mean_seg_current(spec, reference_settings(spec));
    const double duty = static_cast<double>(spec.panel.coms.size()) / regs.mux;
    return static_cast<float>(current * duty * (headroom > 0 ? std::min(headroom, 1.0) : 1.0));
}

current_estimate estimate_current(const module_spec& spec, const registers& regs, int lit_pixels) {
    const double lit_per_row = static_cast<double>(lit_pixels) / regs.mux;
    double panel = lit_per_row * mean_seg_current(spec, regs);
    double pump_ratio = usual_pump_ratio;
    if (spec.current) {
        const double all_lit = spec.panel.segs.size() * mean_seg_current(spec, reference_settings(spec));
        panel *= spec.current->vcc.value / all_lit;
        if (spec.current->vbat)
            pump_ratio = spec.current->vbat->value / spec.current->vcc.value;
    }
    return {{panel}, {panel * pump_ratio}};
}

std::optional<milliamps> pump_rating(const module_spec& spec, const registers& regs) {
    if (!spec.part->has_pump() || spec.part->pump.levels[regs.pump_level].rated_load.value == 0)
        return std::nullopt;
    const milliamps rated = spec.part->pump.levels[regs.pump_level].rated_load;
    // A sheet that lists the pump's current with every pixel lit vouches for that load.
    return spec.current && spec.current->vbat ? std::max(rated, spec.current->vcc) : rated;
}

double vcomh_fraction(const chip& part, int code) {
    if (part.vcomh_levels.empty())
        return std::min(0.430 + 0.006415 * code, 1.0);
    for (const vcomh_level& level : part.vcomh_levels)
        if (level.code == code)
            return level.fraction_of_vcc;
    const vcomh_level& low = part.vcomh_levels.front();
    const vcomh_level& high = part.vcomh_levels.back();
    const double slope = (high.fraction_of_vcc - low.fraction_of_vcc) / (high.code - low.code);
    return std::min(low.fraction_of_vcc + slope * (code - low.code), 1.0);
}

} // namespace oledsim
