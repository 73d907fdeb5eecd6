#pragma once

#include "testbench/input/program/bridge_process.h"
#include "testbench/input/program/i2c_peers.h"
#include "testbench/input/program/pinout.h"

namespace oledsim {

/// Runs a bridge that is ready, for `longest` at most, until its pins have shown where the display is.
/// Nothing if they show no bus. Throws input_error.
std::optional<wiring_plan> survey_pins(bridge_process& bridge, const pinout& pins, i2c_peers& peers,
                                       picoseconds longest);

} // namespace oledsim
