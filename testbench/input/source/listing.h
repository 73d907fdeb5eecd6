// C, C++ and Arduino source, from a pasted init to a whole driver (docs/listings.md).
#pragma once

#include "testbench/io/input_file.h"
#include "testbench/io/limits.h"
#include "testbench/stimulus/input_options.h"
#include "testbench/stimulus/program.h"

namespace oledsim {

struct listing_traffic {
    std::vector<statement> statements;
    std::vector<std::string> remarks;
    /// The other files that were read.
    std::vector<std::string> parts;
    missing_traffic missing = missing_traffic::none;
};

/// Runs the init. Throws input_error.
listing_traffic run_listing(const input_file& file, const input_options& options,
                            std::int64_t steps = limits::listing_steps);

} // namespace oledsim
