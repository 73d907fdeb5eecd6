// `oledsim exec`: a Linux program as the input (docs/programs.md).
#pragma once

#include "testbench/stimulus/opened_input.h"

namespace oledsim {

/// The program starts when the input is played. `options` must outlive the result.
std::unique_ptr<opened_input> open_host_program(const input_options& options);

} // namespace oledsim
