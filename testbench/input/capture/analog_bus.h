// What a trace in volts shows beyond logic levels: how fast its edges are, and levels that are out of bounds.
#pragma once

#include "testbench/input/capture/schmitt_input.h"
#include "testbench/input/capture/waveform.h"

#include <deque>

namespace oledsim {

struct pin_edge {
    pin which;
    bool rising;
    analog_edge edge;
};

/// For the edges that end between two rows of a trace. The rows cannot show their order, so they get the one
/// that a sound master has, and times at least 1 ps apart.
void put_in_order(std::vector<pin_edge>& edges);

class analog_bus {
public:
    analog_bus(const waveform_options& options, picoseconds resolution);

    /// `data` is the trace of SDA or SDIN, if that is in volts.
    void on_edge(pin which, const schmitt_input& trace, const analog_edge& edge, const schmitt_input* data);
    /// Call at the end, for each trace.
    void judge_level(const std::string& name, const schmitt_input& trace);

    bool has_events() const { return !events_.empty(); }
    stimulus_event take_event();

private:
    void note_rate(bool rising, picoseconds length);
    void follow_i2c(pin which, const schmitt_input& trace, const schmitt_input* data);

    waveform_options options_;
    edge_rates rates_;
    std::deque<stimulus_event> events_;
    bool clock_high_ = true;
    /// Since the last START.
    int clocks_ = 0;
    std::optional<volts> weak_level_;
    bool weak_reported_ = false;
};

} // namespace oledsim
