// Plays what a bridge reports of a processor's pins, while the bridge runs.
#pragma once

#include "testbench/input/program/bridge_process.h"
#include "testbench/input/program/i2c_peers.h"
#include "testbench/input/program/pinout.h"
#include "testbench/stimulus/opened_input.h"

namespace oledsim {

struct bridge_run {
    wiring_plan wiring;
    /// `never` for as long as the console wants.
    picoseconds duration{};
    /// May be null.
    live_console* console = nullptr;
    std::uint16_t file_index = 0;
    /// For the places that have no source file.
    std::string file_name;
};

/// `bridge` is ready. What turns up on the way is added to `notes`. The references must outlive the result.
std::unique_ptr<stimulus> replay_bridge(std::unique_ptr<bridge_process> bridge, const bridge_run& run,
                                        const pinout& pins, i2c_peers& peers, input_notes& notes);

} // namespace oledsim
