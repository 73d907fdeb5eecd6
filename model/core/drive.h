// Brightness and supply current. Both are estimates; docs/model.md gives the formulas.
#pragma once

#include "model/chip/module.h"
#include "model/core/registers.h"

namespace oledsim {

/// The light of a lit pixel. 1 is this glass at its own MUX with the reset contrast and phases. On a graded
/// chip, it leaves the currents and pulses to pulse_drive.
float pixel_light(const module_spec& spec, const registers& regs, volts panel_voltage);

/// How a graded chip turns a level into light.
class pulse_drive {
public:
    pulse_drive() = default;
    pulse_drive(const module_spec& spec, const registers& regs);

    /// `light` is what pixel_light() gives. Above a ceiling all is dimmed alike, so that levels stay apart.
    float light_of(std::size_t pad, std::uint8_t level, float light) const {
        constexpr float ceiling = 1.6F;
        // A pulse of no clocks still has its pre-charge.
        const float clocks = level == 0 ? 0 : std::max(static_cast<float>(pulses_[level]), 0.5F);
        return clocks * per_clock_[pad] * std::min(light, ceiling / brightest_);
    }

private:
    pulse_widths pulses_{};
    std::array<float, 3> per_clock_{};
    float brightest_ = 1;
};

struct current_estimate {
    /// What the panel draws from VCC or from the pump's output.
    milliamps panel;
    /// What the pump draws from VBAT to supply that; 0 while it does not run.
    milliamps vbat;
};

current_estimate estimate_current(const module_spec& spec, const registers& regs, const rail_levels& rails,
                                  double lit_pixels);

/// The load that the pump is rated for at its present level, where a datasheet gives one.
std::optional<milliamps> pump_rating(const module_spec& spec, const registers& regs);

/// VCOMH as a fraction of the panel voltage; between and beyond the listed codes it follows their line.
double vcomh_fraction(const chip& part, int code);

} // namespace oledsim
