// What every kind of code that a bridge runs has in common.
#pragma once

#include "testbench/input/program/bridge_replay.h"

namespace oledsim {

struct bridge_job {
    /// The bridge's program, and what to install if this build lacks it.
    std::string helper;
    std::string_view packages;
    /// What it is sent first. The last is `start`.
    std::vector<message> opening;
    /// As in bridge_run.
    std::string_view noun;
    bool runs_once = false;
    /// May be null.
    const board_preset* board = nullptr;
};

/// Starts the bridge, and finds the display's pins. `options` must outlive the result. Throws input_error.
std::unique_ptr<opened_input> open_bridged(std::unique_ptr<input_file> file, bridge_job job,
                                           const input_options& options);

} // namespace oledsim
