// Traffic that another tool has decoded already (docs/inputs.md). The file must outlive the reader.
#pragma once

#include "testbench/input/capture/probes.h"
#include "testbench/stimulus/program.h"

namespace oledsim {

/// Lines of C or D and hex bytes, as --bytes writes them.
std::unique_ptr<program> read_byte_log(const input_file& file);
/// Nothing but hex bytes, all taken as commands.
std::unique_ptr<program> read_hex_dump(const input_file& file);
/// What sigrok-cli and PulseView write for the I2C decoder.
std::unique_ptr<program> read_annotations(const input_file& file, std::optional<picoseconds> sample_period);
/// Saleae's analyser tables, decoded lists and data tables.
std::unique_ptr<program> read_saleae_table(const input_file& file, const probe_wishes& wishes);

} // namespace oledsim
