#include "model/core/drive.h"

#include "model/core/panel_supply.h"

namespace oledsim {
namespace {

/// What leaks through an IREF pin that has no resistor, against the proper current.
constexpr double open_iref_share = 0.04;

// A fit to Larry Bank's measurements of a 128x64 SSD1306 module at 3.3 V ("How much current do OLED displays
// use?", 2019): 0.47 mA dark, and with every pixel lit 10.3, 15.1 and 20.7 mA at contrast 31, 127 and 255.
constexpr volts measured_vbat{3.3};
constexpr milliamps idle_pump{0.47};
/// Of the current at full contrast, the part that contrast does not scale.
constexpr double fixed_share = 0.417;
/// What a segment takes from the supply, against the datasheet's segment current.
constexpr double measured_share = 0.596;
/// An estimate.
constexpr double pump_efficiency = 0.85;

double full_seg_current(const module_spec& spec, const registers& regs) {
    if (regs.internal_iref)
        return spec.part->internal_seg_current[regs.high_iref ? 1 : 0].value;
    return spec.part->seg_current.value * (spec.has_iref_resistor ? 1 : open_iref_share);
}

double contrast_share(const registers& regs) {
    return ((regs.dimmed ? regs.dim_contrast : regs.contrast) + 1) / 256.0;
}

/// The current of a lit segment, averaged over the row time.
double mean_seg_current(const module_spec& spec, const registers& regs) {
    return full_seg_current(spec, regs) * contrast_share(regs) * regs.drive_clocks / regs.row_clocks();
}

/// Of a graded pad's full current, the share that flows during a pulse.
double pad_share(const chip& part, int contrast, int master_current) {
    return (contrast + 1.0) / (part.top_contrast + 1) * master_current / 16;
}

double pad_share(const chip& part, const registers& regs, std::size_t pad) {
    return pad_share(part, (regs.dimmed ? regs.graded.dim_contrasts : regs.graded.contrasts)[pad],
                     regs.graded.master_current);
}

/// What a lit segment takes from the panel supply, its pre-charge included.
double seg_load(const module_spec& spec, const registers& regs) {
    if (const chip& part = *spec.part; part.graded) {
        const double shares = part.depth().has_colour ? pad_share(part, regs, 0) + pad_share(part, regs, 1) +
                                                            pad_share(part, regs, 2)
                                                      : pad_share(part, regs, 0);
        return part.seg_current.value * shares *
               std::min(1.0 * regs.graded.pulses[part.depth().top_level] / regs.row_clocks(), 1.0);
    }
    return measured_share * full_seg_current(spec, regs) *
           (fixed_share + (1 - fixed_share) * contrast_share(regs));
}

/// The settings that the module's own figures hold for.
registers reference_settings(const module_spec& spec) {
    registers regs{*spec.part};
    regs.internal_iref = !spec.has_iref_resistor;
    if (spec.current) {
        regs.contrast = spec.current->contrast;
        regs.graded.contrasts.fill(spec.current->contrast);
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
    const double current =
        spec.part->graded ? 1
                          : mean_seg_current(spec, regs) / mean_seg_current(spec, reference_settings(spec));
    const double duty = static_cast<double>(spec.panel.coms.size()) / regs.mux;
    return static_cast<float>(current * duty * (headroom > 0 ? std::min(headroom, 1.0) : 1.0));
}

pulse_drive::pulse_drive(const module_spec& spec, const registers& regs) : pulses_{regs.graded.pulses} {
    // The usual brightness has the reset contrast at full current, and a pulse for most of the row.
    constexpr double usual_duty = 0.8;
    const chip& part = *spec.part;
    const auto& white = spec.panel.white ? *spec.panel.white : part.graded->reset_contrasts;
    for (std::size_t pad = 0; pad < per_clock_.size(); ++pad)
        per_clock_[pad] = static_cast<float>(pad_share(part, regs, pad) / pad_share(part, white[pad], 16) /
                                             (usual_duty * regs.row_clocks()));
    brightest_ = *std::max_element(per_clock_.begin(), per_clock_.end()) *
                 static_cast<float>(std::max<int>(*std::max_element(pulses_.begin(), pulses_.end()), 1));
}

current_estimate estimate_current(const module_spec& spec, const registers& regs, const rail_levels& rails,
                                  double lit_pixels) {
    double panel = lit_pixels / regs.mux * seg_load(spec, regs);
    if (spec.current)
        panel *=
            spec.current->vcc.value / (spec.panel.segs.size() * seg_load(spec, reference_settings(spec)));
    if (!pump_runs(regs, rails) || rails[rail::vbat] <= volts{})
        return {{panel}, {}};
    // A switched-capacitor pump multiplies the current by the same ratio when VBAT is higher than it needs.
    const double output = spec.part->pump.levels[regs.pump_level].output.value;
    const double ratio = output / (pump_efficiency * std::min(rails[rail::vbat], measured_vbat).value);
    if (!spec.current || !spec.current->vbat)
        return {{panel}, {idle_pump.value + panel * ratio}};
    // The sheet's VCC figure is for an outside supply. A pump can give no more than it takes from VBAT.
    const double vbat = panel * spec.current->vbat->value / spec.current->vcc.value;
    return {{std::min(panel, vbat / ratio)}, {vbat}};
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
