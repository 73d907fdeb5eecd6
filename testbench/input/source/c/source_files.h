// The files of one listing, and the search for its headers.
#pragma once

#include "testbench/input/source/c/tokens.h"
#include "testbench/io/input_file.h"

#include <deque>
#include <optional>

namespace oledsim::listing {

class source_files {
public:
    /// `others` are further source files. Throws input_error.
    source_files(const input_file& first, const std::vector<std::string>& others,
                 std::vector<std::string> include_folders);

    /// The files that the user named come first.
    std::size_t given() const { return given_; }
    const std::vector<std::string>& names() const { return names_; }
    const token_list& tokens(std::uint16_t file) const { return tokens_[file]; }
    /// "oled.c:12", for remarks.
    std::string text_of(place where) const;

    /// Looks beside the file `from`, under the include folders and beside the given files. Paths that were
    /// written on Windows are found in any letter case.
    std::optional<std::uint16_t> open_header(std::string path, std::uint16_t from);

private:
    std::uint16_t add(const input_file& file);

    std::vector<std::string> include_folders_;
    std::vector<std::string> names_;
    /// Empty for a file that is in none, such as standard input.
    std::vector<std::string> folders_;
    std::deque<token_list> tokens_;
    std::size_t given_ = 0;
    std::size_t token_count_ = 0;
};

} // namespace oledsim::listing
