// The one list of the formats that are read.
#pragma once

#include "testbench/stimulus/input_format.h"

namespace oledsim {

/// By content alone. Throws input_error: with advice for a format that is known but not read, and otherwise
/// with the formats that are.
const input_format& detect_format(const input_file& file);

/// A file of any format. `options` must outlive the result. `vdd` is needed to read a trace in volts.
std::unique_ptr<opened_input> open_input(const std::string& path, const input_options& options,
                                         vdd_range vdd);

} // namespace oledsim
