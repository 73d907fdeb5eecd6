#pragma once

#include "model/checks/verdict.h"
#include "testbench/run/setup.h"
#include "testbench/stimulus/opened_input.h"

namespace oledsim {

struct input_summary {
    std::string name;
    std::string description;
    input_notes notes;
    /// What to add to a simulated time to get the time on this input's own clock.
    picoseconds clock_offset{};
};

/// The first comparison that failed.
struct mismatch {
    picture seen;
    picture wanted;
    std::string name;
};

/// All that the reports need.
struct run_result : display_setup {
    /// What a display and its port can tell once they have finished. The caller adds what it knows of the
    /// input.
    run_result(const display_setup& setup, const display& core, const pin_port& port, picture final_glass,
               const verdict_policy& policy);

    bool strict = false;
    /// By source_line::file; the last is the input proper.
    std::vector<input_summary> inputs;
    input_traits traits;

    verdict outcome;
    std::vector<timing_result> timing;
    std::optional<bus_load_result> bus_load;
    keyed_array<byte_kind, std::uint64_t, 2> bytes{};
    picoseconds input_end{};

    /// Just after the final picture's frame.
    controller state;
    picture glass;
    /// What the glass showed when the display last went off.
    std::optional<picture> last_shown;
    /// The glass at the moment that --at names, and that moment in words.
    std::optional<std::pair<picture, std::string>> at_moment;
    /// The end of what a program printed.
    std::string printed;
    int comparisons = 0;
    std::optional<mismatch> first_mismatch;

    /// For pictures.
    const picture& pictured() const { return at_moment ? at_moment->first : glass; }
    const input_summary& input_of(const origin& where) const { return inputs[where.source.file]; }
    const std::string& file_of(const origin& where) const {
        return where.source.part == 0 ? input_of(where).name
                                      : input_of(where).notes.parts[where.source.part - 1];
    }
    /// In firmware, the functions that were running; otherwise empty.
    std::string calls_at(const origin& where) const {
        const std::vector<std::string>& calls = input_of(where).notes.calls;
        return where.source.part == 0 || calls.empty() ? "" : calls[where.source.part - 1];
    }
    /// As the user's own file counts it.
    picoseconds time_of(const origin& where) const { return where.time + input_of(where).clock_offset; }
    /// "init.oled:12", or just the file where it has no lines.
    std::string place_of(const origin& where) const {
        return file_of(where) + (where.source.line > 0 ? ":" + std::to_string(where.source.line) : "");
    }
    bool fails(const finding& each) const {
        return each.level == severity::error || (strict && each.level == severity::warning);
    }
};

} // namespace oledsim
