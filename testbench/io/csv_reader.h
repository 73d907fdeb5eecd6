// Tables as instruments write them and as spreadsheets save them again: commas, semicolons or tabs, quotes,
// decimal commas, and empty rows and columns at the edges.
#pragma once

#include "model/base/units.h"
#include "testbench/io/text_reader.h"

namespace oledsim {

using csv_row = std::vector<std::string_view>;

class csv_reader {
public:
    explicit csv_reader(const input_file& file);

    /// Moves to the next line that is not blank, without splitting it.
    bool next_line();
    std::string_view text() const { return text_; }
    /// The trimmed cells of that line, without the empty ones at its end. Valid until the next call.
    const csv_row& cells();
    /// Both in one; also passes over rows whose cells are all empty.
    bool next_row();
    const csv_row& row() const { return cells_; }

    std::uint64_t line() const { return reader_.line(); }
    input_error error(const std::string& cause) const { return reader_.error(cause); }

private:
    text_reader reader_;
    char separator_;
    std::string_view text_;
    std::string unquoted_;
    csv_row cells_;
};

/// With a decimal point or a decimal comma.
std::optional<long double> parse_cell_number(std::string_view cell);

/// Reads a column of times: numbers in one unit, or ISO 8601 moments. Times that are far from zero, as those
/// and Unix times are, count from the first.
class time_column {
public:
    explicit time_column(picoseconds unit = 1s) : unit_{unit} {}

    static bool can_read(std::string_view cell);
    /// Throws the reader's error.
    picoseconds read(std::string_view cell, const csv_reader& reader);

private:
    picoseconds unit_;
    std::optional<std::int64_t> origin_;
};

} // namespace oledsim
