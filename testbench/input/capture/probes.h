// Which channel of a capture is which pin, and which bus it holds: from --pin, from the channels' names, and
// from the signals themselves, in that order.
#pragma once

#include "testbench/input/capture/waveform.h"
#include "testbench/stimulus/input_options.h"

namespace oledsim {

struct probe_choice {
    bus_kind bus = bus_kind::i2c;
    /// Indices into the capture's channels.
    keyed_array<pin, std::optional<int>, all_pins.size()> channels;
    /// Where the traffic shows it.
    std::optional<i2c_address> address;
    int stray_clocks = 0;
    /// Some role was not given by name or option.
    bool guessed = false;
};

/// Reads as much of `source` as it takes. Throws input_error, without a place, where the case is unclear.
probe_choice choose_probes(waveform& source, const input_options& wishes);

/// "scl = D0, sda = D1 (told from the signals)".
std::string describe(const probe_choice& choice, const std::vector<channel>& channels);

} // namespace oledsim
