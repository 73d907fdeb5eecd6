// Text for people: the report of a run, and the decoded listing.
#pragma once

#include "testbench/report/traffic_listing.h"
#include "testbench/run/plan.h"
#include "testbench/run/result.h"

namespace oledsim {

struct terminal_style {
    bool draws_glass = false;
    bool colour = false;
    int columns = 80;

    /// For standard output or standard error, following NO_COLOR and TERM.
    static terminal_style of(int descriptor);

    /// `text` in an SGR attribute such as "1;31", where colour is on.
    std::string paint(std::string_view attribute, std::string_view text) const;
};

/// With the `plan`, each finding quotes its line of the input.
std::string text_report(const run_result& result, const terminal_style& style,
                        const run_plan* plan = nullptr);
std::string decoded_listing(const run_result& result, const std::vector<listing_entry>& entries,
                            const terminal_style& style);

/// The glass in block characters, in a frame.
std::string draw_blocks(const picture& light, const glass& panel, const terminal_style& style);

/// The start of a line of the input, as it stands. Throws input_error if the file cannot be read.
std::string source_text(const run_plan& plan, const source_line& source);

// Parts that the reports and the viewer share. Users' text in them is printable.

/// "ssd1306-128x64 (SSD1306), I2C at 3C, charge pump".
std::string setup_line(const run_result& result);
/// "FAIL: 1 error, 2 warnings".
std::string verdict_line(const run_result& result);
/// "2950 pixels lit, 87.6 frames/s, ...", or why none is.
std::string glass_line(const controller& state, const picture& glass);

} // namespace oledsim
