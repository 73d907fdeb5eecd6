#pragma once

#include "testbench/io/file_preview.h"
#include "testbench/stimulus/opened_input.h"

namespace oledsim {

struct vdd_range {
    /// As given, or else the module's usual one.
    volts assumed;
    volts highest;
};

struct input_request {
    std::unique_ptr<input_file> file;
    /// Outlives the opened input.
    const input_options& options;
    /// A trace in volts is read against this.
    vdd_range vdd;
};

/// A kind of file. Its reader defines one of these, and input/formats.cpp lists it.
struct input_format {
    /// As a user would call it: "sigrok capture".
    std::string_view name;
    /// By content alone. It is asked only about files that no format before it in the list has claimed.
    bool (*recognises)(const file_preview& file);
    /// Looks the file through. Throws input_error.
    std::unique_ptr<opened_input> (*open)(input_request request);
};

} // namespace oledsim
