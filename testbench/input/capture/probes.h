// Which channel of a capture is which pin, and which bus it holds: from --pin, from the channels' names, and
// from the signals themselves, in that order.
#pragma once

#include "testbench/input/capture/waveform.h"
#include "testbench/stimulus/input_options.h"
#include "testbench/stimulus/signal_shapes.h"

namespace oledsim {

struct probe_choice {
    bus_kind bus = bus_kind::i2c;
    /// Indices into the capture's channels.
    role_channels channels;
    /// Where the traffic shows it.
    std::optional<i2c_address> address;
    int stray_clocks = 0;
    /// The roles that no name or option gave are high here.
    pin_levels guessed;
    /// The median period of the clock; `never` if it has none.
    picoseconds usual_period = never;
    std::vector<std::string> remarks;
};

/// Opens the capture, and reads as much of it, as it takes. Throws input_error, without a place, where the
/// case is unclear.
probe_choice choose_probes(const std::function<std::unique_ptr<waveform>()>& open,
                           const input_options& wishes);

/// "scl = D0?, sda = D1? (? marks a guess from the signals; --pin overrides)".
std::string describe(const probe_choice& choice, const std::vector<channel>& channels);

} // namespace oledsim
