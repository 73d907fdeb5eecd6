#pragma once

#include "testbench/io/input_file.h"
#include "testbench/stimulus/program.h"
#include "testbench/stimulus/stimulus.h"

namespace oledsim {

struct player_settings {
    bus_kind bus = bus_kind::i2c;
    i2c_address address = i2c_address::sa0_low;
    bus_mode mode = bus_mode::mode0;
    /// Until the program names another.
    hertz clock;
    /// The user chose the clock, or a bus that the program's clocks were not meant for.
    bool clock_fixed = false;
    /// The program was written for the other kind of bus, so its timings are left out.
    bool bus_replaced = false;
    input_traits traits;
    /// The input's own time at its start.
    picoseconds first_time{};
    std::uint16_t file_index = 0;
    /// How many bytes the program sends, by which progress is told.
    std::uint64_t bytes_in_all = 0;
};

/// Plays `source` with a bus master. `file` must outlive the result.
std::unique_ptr<stimulus> play_program(std::unique_ptr<program> source, const input_file& file,
                                       const player_settings& settings);

} // namespace oledsim
