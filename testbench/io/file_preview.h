#pragma once

#include "testbench/io/zip_archive.h"

#include <algorithm>
#include <optional>
#include <vector>

namespace oledsim {

/// The start of a file, read once for everything that wants to tell its format.
class file_preview {
public:
    explicit file_preview(const input_file& file) : file_{file}, head_{file.head(512)} {}

    const std::string& head() const { return head_; }
    bool is_zip() const;
    bool zip_has(const std::string& member) const;

    /// The opening lines that are neither blank nor a # comment, trimmed and in lower case. A long one is cut
    /// short. Throws input_error if the file is not text, or has no such line.
    const std::vector<std::string>& lines() const;
    /// Where the first of lines() stands in the file.
    std::uint64_t first_line_number() const { return first_line_number_; }

    template <class Test>
    std::size_t count(Test test) const {
        return static_cast<std::size_t>(std::count_if(lines().begin(), lines().end(), test));
    }
    template <class Test>
    bool most(Test test) const {
        return count(test) * 2 > lines().size();
    }
    /// How many of lines() have the punctuation of C, which no script, log or table has.
    std::size_t lines_of_code() const;

private:
    const input_file& file_;
    std::string head_;
    mutable std::optional<zip_archive> archive_;
    mutable std::vector<std::string> lines_;
    mutable std::uint64_t first_line_number_ = 0;
};

} // namespace oledsim
