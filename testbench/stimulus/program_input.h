// An input that is read as a program for a bus master.
#pragma once

#include "testbench/stimulus/input_format.h"
#include "testbench/stimulus/program.h"

namespace oledsim {

enum class program_source : std::uint8_t {
    /// It says where the display is, and every interval is as it asks.
    script,
    /// A driver's bytes, with at most a clock.
    code,
    /// What another tool decoded from a real bus.
    recording,
};

struct program_kind {
    /// For the report.
    std::string_view description;
    program_source source = program_source::script;
    /// Besides --clock, which every program takes.
    options_taken takes{};
    /// The files that statement::part counts, from 1.
    std::vector<std::string> parts{};
    missing_traffic missing = missing_traffic::none;
};

/// The file must outlive the program.
using program_reader =
    std::function<std::unique_ptr<program>(const input_file& file, const input_options& options)>;

std::unique_ptr<opened_input> open_program(input_request request, const program_kind& kind,
                                           program_reader reader);

} // namespace oledsim
