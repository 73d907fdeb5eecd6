// AVR firmware as the input (docs/firmware.md). simavr is under the GPL, so it runs in a helper program.
#pragma once

#include "testbench/stimulus/opened_input.h"

namespace oledsim {

/// `options` must outlive the result.
std::unique_ptr<opened_input> open_firmware(std::unique_ptr<input_file> file, const run_options& options);

} // namespace oledsim
