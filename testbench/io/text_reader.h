// The one place where text is decoded: byte-order marks, UTF-16 and UTF-32, and the three kinds of line end.
// Other code pages pass through as they are, which is harmless in comments.
#pragma once

#include "model/base/input_error.h"
#include "testbench/io/input_file.h"

#include <vector>

namespace oledsim {

/// A file that was read as text holds what no text does.
class not_text : public input_error {
public:
    using input_error::input_error;
};

/// Opens `file` as UTF-8 without a byte-order mark.
std::unique_ptr<byte_stream> open_text(const input_file& file);

class text_reader {
public:
    explicit text_reader(const input_file& file);

    /// The next line without its end. The view lasts until the next call.
    bool next_line(std::string_view& line);
    /// Many whole lines at once, each ending in '\n'; empty at the end. The caller counts them with
    /// add_lines().
    std::string_view next_block();
    void add_lines(std::uint64_t count) { line_ += count; }

    /// The number of the line that was read last.
    std::uint64_t line() const { return line_; }
    const std::string& name() const { return name_; }
    input_error error(const std::string& cause) const {
        return {name_, std::max<std::uint64_t>(line_, 1), cause};
    }

private:
    void unify_line_ends(std::size_t from);

    std::string name_;
    std::unique_ptr<byte_stream> stream_;
    std::vector<char> buffer_;
    /// buffer_ holds [handed_, filled_) that no caller has seen.
    std::size_t handed_ = 0;
    std::size_t bytes_read_ = 0;
    std::size_t filled_ = 0;
    bool after_return_ = false;
    std::string_view lines_;
    std::uint64_t line_ = 0;
};

/// All of a text file, with '\n' for line ends.
std::string read_text(const input_file& file);

/// Replaces what word processors and other code pages make of a space, a comma or the micro sign, and drops a
/// terminal's colour codes.
std::string plain_typing(std::string_view text);

} // namespace oledsim
