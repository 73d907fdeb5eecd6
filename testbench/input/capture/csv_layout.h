// What the comments, headings and first rows of a waveform CSV say about its columns.
#pragma once

#include "testbench/input/capture/waveform.h"
#include "testbench/io/csv_reader.h"

namespace oledsim {

struct csv_layout {
    waveform_info info;
    std::uint64_t first_data_line = 0;
    /// Where each of `info.channels` is.
    std::vector<std::size_t> channel_columns;
    /// Columns of every kind.
    std::size_t width = 0;
    /// Without one, each row is the next sample.
    std::optional<std::size_t> time_at;
    /// The time column counts samples.
    bool counts_samples = false;
    picoseconds time_unit = 1s;
    std::optional<sample_clock> clock;
    /// For each channel whose cells are voltages and not logic levels, what 1 stands for.
    std::vector<std::optional<double>> volts_per_unit;
    bool any_volts = false;
};

/// A number, or what PicoScope writes for one that is out of range.
std::optional<long double> parse_voltage_cell(std::string_view cell);

/// A spreadsheet's #N/A or #DIV/0! is damage, not a comment.
bool is_comment_row(std::string_view line);

csv_layout read_csv_layout(const input_file& file, const waveform_options& options);

} // namespace oledsim
