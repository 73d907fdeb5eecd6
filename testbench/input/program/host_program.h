// The inputs whose code runs on the host: `oledsim exec` (docs/programs.md) and `oledsim sketch`
// (docs/sketches.md). `options` must outlive the results.
#pragma once

#include "testbench/stimulus/opened_input.h"

namespace oledsim {

/// The program starts at once, since only it can tell which bus it uses.
std::unique_ptr<opened_input> open_host_program(const input_options& options, const module_spec& module);
std::unique_ptr<opened_input> open_sketch(const std::string& path, const input_options& options);

} // namespace oledsim
