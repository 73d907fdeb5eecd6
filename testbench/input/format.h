#pragma once

#include "testbench/io/input_file.h"

namespace oledsim {

enum class input_format : std::uint8_t {
    // Read as a program for a master
    script,
    listing,
    hex_dump,
    byte_log,
    annotations,
    saleae_table,
    // Run to make its traffic
    firmware,
    host_program,
    // Read as a waveform
    vcd,
    sigrok,
    dsview,
    saleae,
    waveform_csv,
};

constexpr bool is_waveform(input_format format) {
    return format >= input_format::vcd;
}

/// By content alone. Throws input_error, with advice where the format is known but not supported.
input_format detect_format(const input_file& file);

} // namespace oledsim
