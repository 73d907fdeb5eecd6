// Small text helpers. None depends on the locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace oledsim {

std::string lower(std::string_view text);
std::string upper(std::string_view text);
std::string_view trim(std::string_view text);
bool starts_with(std::string_view text, std::string_view prefix);
bool ends_with(std::string_view text, std::string_view suffix);
bool contains(std::string_view text, std::string_view part);

/// The pieces between any of `separators`; empty pieces are left out.
std::vector<std::string_view> split(std::string_view text, std::string_view separators = " \t\r\n");
/// Whether `word` is one of the space-separated `words`.
bool is_among(std::string_view word, std::string_view words);

/// "a, b and c", with `last` in place of "and".
std::string list_of(const std::vector<std::string>& items, std::string_view last = "and");
/// "1 byte", "2 bytes".
std::string count_of(std::uint64_t count, std::string_view noun);

/// The whole of `text` as digits in `base`; no sign, no prefix.
std::optional<std::uint64_t> parse_unsigned(std::string_view text, int base = 10);
/// The whole of `text` as a decimal number, perhaps with a sign and an exponent.
std::optional<long double> parse_decimal(std::string_view text);
/// "AE", "0xAE" or "AEh".
std::optional<std::uint8_t> parse_hex_byte(std::string_view text);

/// The length of the valid UTF-8 character that opens `text`, or 0.
std::size_t utf8_length(std::string_view text);
/// Valid UTF-8 that cannot steer a terminal: control characters and stray bytes become \xNN.
std::string printable(std::string_view text);
/// A user's word for a message: printable, shortened if long, in quotes.
std::string in_quotes(std::string_view text);

/// "; did you mean 'x'?" for the closest of `choices`, or nothing if none is close.
std::string suggestion(std::string_view word, const std::vector<std::string>& choices);

} // namespace oledsim
