#pragma once

#include "testbench/io/file_handle.h"

#include <deque>
#include <vector>

namespace oledsim {

/// Collects text in memory, and in a temporary file once there is much of it.
class spooled_text {
public:
    void write(std::string_view text) {
        buffer_ += text;
        if (buffer_.size() > std::size_t{1} << 20)
            spill();
    }
    void copy_to(const file_handle& target) const;
    void copy_to(spooled_text& target) const;

private:
    void spill();

    std::string buffer_;
    file_handle spilled_;
};

/// The outputs of one run. None of them touches its destination before commit(), and an existing file is
/// replaced only by a complete new one.
class output_files {
public:
    /// Paths that must not be overwritten.
    void protect(const std::string& input);
    /// "-" is standard output. Throws input_error at once if the path cannot be written or is taken.
    spooled_text& add(const std::string& path);
    /// Withdraws an output that turned out not to be needed.
    void drop(const spooled_text& content);
    bool uses_standard_output() const;
    void commit();

private:
    struct output {
        std::string name;
        /// With symbolic links followed; empty for standard output.
        std::string path;
        /// A device or a pipe, which cannot be replaced.
        bool in_place = false;
        bool dropped = false;
        spooled_text content;
    };

    std::deque<output> outputs_;
    std::vector<std::string> inputs_;
};

/// Writes to standard output. Throws input_error if that fails.
void print(std::string_view text);
/// Writes to standard error, if that works.
void print_aside(std::string_view text);

} // namespace oledsim
