// Bytes in hex, as people print and paste them.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace oledsim {

bool is_hex(std::string_view word);
/// Trimmed, and without a # or // comment.
std::string_view without_comment(std::string_view line);
/// Without what a serial monitor or a logger puts first: "21:35:43.239 -> ", "[  12.5] ", "I (312) oled: ".
std::string_view without_time_stamp(std::string_view line);

/// Appends the bytes of `text`. Returns the first word that is not hex, if there is one.
std::optional<std::string_view> read_hex_bytes(std::string_view text, std::vector<std::uint8_t>& out);
/// The same for a line that may have been cut short for a first look, so that its last word can be broken.
bool reads_as_hex(std::string_view text, std::vector<std::uint8_t>& out);

} // namespace oledsim
