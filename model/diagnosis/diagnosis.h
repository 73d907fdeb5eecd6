// From what the checks noticed to what caused it, by trying repairs on a copy of the run (docs/diagnosis.md).
#pragma once

#include "model/bus/display.h"

namespace oledsim {

struct diagnosis_options {
    bus_kind bus = bus_kind::i2c;
    oscillator_speed oscillator = oscillator_speed::typical;
    /// The user named no module, so another one is the first thing to suspect.
    bool module_defaulted = false;
};

/// The findings of a display that has finished, with causes added and their symptoms pointing at them.
std::vector<finding> diagnose(const display& core, const diagnosis_options& options);

} // namespace oledsim
