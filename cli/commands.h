#pragma once

#include "cli/arguments.h"

namespace oledsim {

/// Simulates, writes the outputs and prints the report.
run_result run_and_report(const arguments& given, const run_plan& plan, std::vector<observer*> watchers);

/// Does what needs a window, and returns whether the run passed.
using window_function = std::function<bool(const arguments&)>;

/// The whole program: 0 if there was no error finding, 1 if there was, 2 if it could not run.
int run_command_line(int argc, char** argv, const window_function& show_window);

} // namespace oledsim
