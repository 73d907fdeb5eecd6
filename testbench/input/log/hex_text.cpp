#include "testbench/input/log/hex_text.h"

#include "model/base/text.h"

#include <algorithm>

namespace oledsim {

std::string_view without_comment(std::string_view line) {
    return trim(line.substr(0, std::min(line.find('#'), line.find("//"))));
}

bool is_hex(std::string_view word) {
    return !word.empty() && word.find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos;
}

std::string_view without_time_stamp(std::string_view line) {
    line = trim(line);
    const auto is_time = [](std::string_view text) {
        return text.find_first_not_of("0123456789.:-Tt ") == std::string_view::npos &&
               text.find_first_of(".:") != std::string_view::npos;
    };
    const auto bracket = line.find(']');
    if (starts_with(line, "[") && bracket != std::string_view::npos && is_time(line.substr(1, bracket - 1)))
        return trim(line.substr(bracket + 1));
    const std::string_view first = line.substr(0, line.find_first_of(" \t"));
    if (is_time(first) && contains(first, ".") && std::count(first.begin(), first.end(), ':') == 2) {
        line = trim(line.substr(first.size()));
        return trim(line.substr(starts_with(line, "->") ? 2 : starts_with(line, ">") ? 1 : 0));
    }
    const auto tag_end = line.find(": ");
    if (line.size() > 3 && contains("IDVidv", line.substr(0, 1)) && line.substr(1, 2) == " (" &&
        tag_end != std::string_view::npos)
        return trim(line.substr(tag_end + 2));
    return line;
}

std::optional<std::string_view> read_hex_bytes(std::string_view text, std::vector<std::uint8_t>& out) {
    for (std::string_view word : split(text, " \t,;\\\"'[]")) {
        if (word[0] == 'x' || word[0] == '$')
            word.remove_prefix(1);
        if (const auto value = parse_hex_byte(word))
            out.push_back(*value);
        else if (is_hex(word) && word.size() % 2 == 0)
            for (std::size_t i = 0; i < word.size(); i += 2)
                out.push_back(*parse_hex_byte(word.substr(i, 2)));
        else
            return word;
    }
    return std::nullopt;
}

bool reads_as_hex(std::string_view text, std::vector<std::uint8_t>& out) {
    const auto bad = read_hex_bytes(text, out);
    return !bad || (out.size() >= 2 && bad->data() + bad->size() == text.data() + text.size());
}

} // namespace oledsim
