#pragma once

#include "testbench/run/plan.h"
#include "testbench/run/result.h"

namespace oledsim {

/// Simulates a plan with the given observers, and does whatever else a run does.
using run_function = std::function<run_result(const run_plan&, const std::vector<observer*>&)>;

/// Opens the window and returns when it is closed: whether the last run passed. Without an input, it asks for
/// one. Throws input_error if there is no display, or if the first run cannot be made.
bool show_viewer(const run_options& options, const run_function& run, bool start_paused);

} // namespace oledsim
