// C, C++ and Arduino listings, as datasheets and vendors print them (docs/listings.md).
#pragma once

#include "testbench/io/input_file.h"
#include "testbench/stimulus/program.h"

namespace oledsim {

struct listing_options {
    /// The function to run, or the array to send, where the listing has several.
    std::optional<std::string> function;
    std::optional<std::string> array;
    /// NAME=MEANING, for calls that the reader does not know.
    std::vector<std::string> calls;
    /// NAME=VALUE, for constants and parameters that the listing does not give.
    std::vector<std::string> defines;

    bool any() const { return function || array || !calls.empty() || !defines.empty(); }
};

std::unique_ptr<program> read_listing(const input_file& file, const listing_options& options);

} // namespace oledsim
