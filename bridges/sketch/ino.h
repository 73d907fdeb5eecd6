// What the Arduino IDE does to a sketch's text before a compiler sees it.
#pragma once

#include <string>
#include <vector>

namespace oledsim::sketch {

struct ino_file {
    std::string path;
    std::string text;
};

/// One C++ file, in which each function is declared before it is used. Every line keeps its file and number.
std::string join_tabs(const std::vector<ino_file>& tabs);

/// Whether it has a setup() or a main().
bool is_whole_program(std::string_view text);
/// The headers that it names, whatever #if says.
std::vector<std::string> included_headers(std::string_view text);

} // namespace oledsim::sketch
