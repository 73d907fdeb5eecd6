// Plays what a bridge reports of a processor's pins, while the bridge runs.
#pragma once

#include "testbench/input/program/bridge_process.h"
#include "testbench/input/program/i2c_peers.h"
#include "testbench/input/program/pinout.h"
#include "testbench/io/interrupt.h"
#include "testbench/stimulus/opened_input.h"

namespace oledsim {

struct bridge_run {
    /// What reports call the code: "firmware".
    std::string_view noun;
    /// It goes by the wall clock and acts on the host, so it can neither wait nor be run again.
    bool runs_once = false;
    wiring_plan wiring{};
    /// `never` for as long as the code or the console wants.
    picoseconds duration{};
    /// May be null.
    live_console* console = nullptr;
    std::uint16_t file_index = 0;
    /// For the places that have no source file.
    std::string file_name{};
    /// Messages that were taken from the bridge before.
    std::vector<message> said{};
    /// With this, Ctrl-C ends the code and not the run.
    std::unique_ptr<interrupts_deferred> deferred{};
};

/// `bridge` is ready. What turns up on the way is added to `notes`. The references must outlive the result.
std::unique_ptr<stimulus> replay_bridge(std::unique_ptr<bridge_process> bridge, bridge_run run,
                                        const pinout& pins, i2c_peers& peers, input_notes& notes);

} // namespace oledsim
