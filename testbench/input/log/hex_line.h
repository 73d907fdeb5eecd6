#pragma once

#include <string_view>

namespace oledsim {

/// C or D, then hex bytes.
bool is_byte_log_line(std::string_view line);
bool is_hex_dump_line(std::string_view line);

} // namespace oledsim
