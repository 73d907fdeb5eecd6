// Whole runs inside the test's own process.
#pragma once

#include "testbench/run/options.h"
#include "testbench/run/result.h"
#include "tests/support/places.h"

#include <gmock/gmock.h>

namespace oledsim::test {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::UnorderedElementsAre;

struct run : run_result {
    /// As --bytes writes them.
    std::string bytes_text;

    std::vector<std::string> codes() const;
    std::vector<std::string> errors() const;
    /// These throw if there is none.
    const finding& found(std::string_view code) const;
    const timing_result& row(std::string_view code) const;
    std::string remarks() const;
};

run run_file(const std::string& path, run_options options = {});
run run_text(const std::string& content, const run_options& options = {});
/// The message of the input_error, with the file called "input". A test failure if there is none.
std::string refusal_of(const std::string& content, const run_options& options = {});

run_options on_module(const std::string& name);

/// A script that leaves a 128x64 SSD1306 lit, upright and cleared, in horizontal mode.
inline const std::string lit_and_clear = "cmd AE 8D 14 20 00 A1 C8\ndata 00*1024\ncmd AF\n";

/// "x,y" for each lit pixel, row by row.
std::vector<std::string> lit_pixels(const picture& glass);

} // namespace oledsim::test
