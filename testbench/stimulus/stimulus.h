// What every kind of input becomes: timed edges, with the odd event that is not an edge between them.
#pragma once

#include "model/bus/observer.h"
#include "testbench/image/picture_file.h"

#include <variant>

namespace oledsim {

/// The pins stand at `levels`, without having moved there.
struct input_start {
    input_traits traits;
    pin_levels levels;
};

struct expectation {
    stored_picture wanted;
    std::string name;
};

/// Something wrong that the pins cannot show, such as a crash of the firmware.
struct outside_finding {
    finding_code code{};
    std::string message;
    /// Empty for the catalogue's advice.
    std::string fix{};
};

/// What a program wrote to its serial port.
struct printed_text {
    std::string text;
};

using stimulus_event = std::variant<std::monostate, input_start, timing_scope, rail_levels, edge_rates,
                                    expectation, outside_finding, printed_text>;

inline bool is_nothing(const stimulus_event& event) {
    return std::holds_alternative<std::monostate>(event);
}

struct batch {
    source_line source;
    /// In time order; none is before the end of the last batch or after `end`.
    std::vector<pin_change> edges;
    picoseconds end{};
    /// Happens at `end`, after the edges.
    stimulus_event then;
};

class stimulus {
public:
    stimulus() = default;
    stimulus(const stimulus&) = delete;
    stimulus& operator=(const stimulus&) = delete;
    virtual ~stimulus() = default;

    /// Fills `out`, which comes with no edges, no event and the time so far as its `end`. False when the
    /// input is over. `state` has played every earlier batch.
    virtual bool next(batch& out, const controller& state) = 0;

    /// What to add to a simulated time to get the time that the input's own clock shows.
    virtual picoseconds clock_offset() const { return {}; }
    /// From 0 to 1.
    virtual double progress() const = 0;
};

} // namespace oledsim
