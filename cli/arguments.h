#pragma once

#include "testbench/report/outputs.h"

namespace oledsim {

enum class subcommand : std::uint8_t { run, view, decode, exec, sketch, modules, explain, help };

struct arguments {
    subcommand action = subcommand::help;
    run_options run;
    output_paths outputs;
    /// The module or the finding to describe.
    std::optional<std::string> subject;
    bool vcd_scan = false;
    bool show_glass = false;
    bool markdown = false;
    bool start_paused = false;
    bool live_view = false;
    /// For subcommand::help.
    std::string text;
};

/// Throws input_error for a wrong command line.
arguments parse_arguments(int argc, char** argv);

} // namespace oledsim
