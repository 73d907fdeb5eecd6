// The .oled script (docs/scripts.md).
#pragma once

#include "testbench/io/input_file.h"
#include "testbench/stimulus/program.h"

namespace oledsim {

std::unique_ptr<program> read_script(const input_file& file);

} // namespace oledsim
