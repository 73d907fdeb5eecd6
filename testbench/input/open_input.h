#pragma once

#include "testbench/stimulus/opened_input.h"

namespace oledsim {

/// A file of any format. `options` must outlive the result. `vdd` is needed to read a trace in volts.
std::unique_ptr<opened_input> open_input(const std::string& path, const run_options& options, volts vdd);

} // namespace oledsim
