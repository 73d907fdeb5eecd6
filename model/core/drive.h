// Brightness and supply current. Both are estimates; docs/model.md gives the formulas.
#pragma once

#include "model/chip/module.h"
#include "model/core/registers.h"

namespace oledsim {

/// The light of a lit pixel. 1 is this glass at its own MUX with the reset contrast and phases.
float pixel_light(const module_spec& spec, const registers& regs, volts panel_voltage);

struct current_estimate {
    /// What the panel draws from VCC or from the pump's output.
    milliamps panel;
    /// What the pump draws from VBAT to supply that; 0 while it does not run.
    milliamps vbat;
};

current_estimate estimate_current(const module_spec& spec, const registers& regs, const rail_levels& rails,
                                  int lit_pixels);

/// The load that the pump is rated for at its present level, where a datasheet gives one.
std::optional<milliamps> pump_rating(const module_spec& spec, const registers& regs);

/// VCOMH as a fraction of the panel voltage; between and beyond the listed codes it follows their line.
double vcomh_fraction(const chip& part, int code);

} // namespace oledsim
