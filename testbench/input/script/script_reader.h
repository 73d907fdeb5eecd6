// The .oled script (docs/scripts.md).
#pragma once

#include "testbench/io/input_file.h"
#include "testbench/stimulus/program.h"

namespace oledsim {

std::unique_ptr<program> read_script(const input_file& file);

/// Whether `word`, in any letter case, begins a statement.
bool is_script_keyword(std::string_view word);

/// 3C or 3D, as a 7-bit address in hex. Throws input_error, without a place.
i2c_address parse_display_address(std::string_view text);
/// A bus clock that a master can make. Throws input_error, without a place.
hertz parse_bus_clock(std::string_view text);
/// The pin that `name` stands for on either bus.
std::optional<pin> find_role(std::string_view name);

} // namespace oledsim
