#pragma once

#include "testbench/input/program/bridge_process.h"
#include "testbench/input/program/i2c_peers.h"
#include "testbench/input/program/pinout.h"

namespace oledsim {

struct survey_result {
    /// Nothing if the pins show no bus.
    std::optional<wiring_plan> wiring;
    /// What a program that runs only once has said on the way, other than of its pins.
    std::vector<message> said;
};

struct survey_terms {
    picoseconds longest{};
    /// It is then stopped as soon as it calls a display.
    bool runs_once = false;
    /// May be null.
    live_console* console = nullptr;
};

/// Runs a bridge that is ready until its pins have shown where the display is. Throws input_error.
survey_result survey_pins(bridge_process& bridge, const pinout& pins, i2c_peers& peers,
                          const survey_terms& terms);

} // namespace oledsim
