#pragma once

#include "testbench/stimulus/program.h"

namespace oledsim {

/// What must be known of a program before it is played.
struct program_survey {
    std::optional<std::string> module;
    std::uint64_t module_line = 0;
    std::optional<step::set_bus> bus;
    std::uint64_t bus_line = 0;
    std::optional<i2c_address> address;
    std::optional<supply_kind> supply;
    /// With any `power` line, every rail starts off.
    bool states_power = false;
    bool uses_raw_i2c = false;
    std::uint64_t bytes_sent = 0;
    /// Whether raw transfers carried payload to 3C and to 3D.
    std::array<bool, 2> addressed{};
    /// The first moment named on the input's own clock.
    std::optional<picoseconds> first_time;
    /// Pictures that it reads, as written.
    std::vector<std::string> pictures;
    std::vector<std::string> remarks;
};

/// Reads all of `source`, so that a mistake on its last line is found before anything runs.
program_survey survey(program& source, const std::string& file);

} // namespace oledsim
