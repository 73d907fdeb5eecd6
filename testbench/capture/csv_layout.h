// What the comments, headings and first rows of a waveform CSV say about its columns.
#pragma once

#include "testbench/capture/waveform.h"
#include "testbench/io/csv_reader.h"

namespace oledsim {

struct csv_layout {
    waveform_info info;
    std::uint64_t first_data_line = 0;
    /// The column of the first channel; the others follow.
    std::size_t first_channel = 0;
    /// Without one, each row is the next sample.
    std::optional<std::size_t> time_at;
    /// The time column counts samples.
    bool counts_samples = false;
    picoseconds time_unit = 1s;
    std::optional<sample_clock> clock;
    /// The cells are volts, not logic levels.
    bool analog = false;
};

csv_layout read_csv_layout(const input_file& file, const waveform_options& options);

} // namespace oledsim
