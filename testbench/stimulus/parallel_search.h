// Which channels are a 6800 or 8080 bus. Eight data lines move alike, so where nothing names them, their
// order is the one in which the first bytes read most like an init.
#pragma once

#include "testbench/stimulus/signal_shapes.h"

namespace oledsim {

/// D0 first.
using byte_channels = std::array<int, data_pins.size()>;

struct parallel_clues {
    std::vector<bus_kind> buses;
    /// The roles that are spoken for are high here; `given` has those that are not "none".
    pin_levels settled;
    role_channels given;
    /// The other channels, in the order of their names or numbers.
    std::vector<int> pool;
    /// Channels of the pool whose names make them a byte.
    std::vector<byte_channels> bytes;
};

struct parallel_wiring {
    bus_kind bus = bus_kind::i8080;
    /// It does not look for RES#, nor for the R/W# of a 6800 bus.
    role_channels channels;
    int landmarks = 0;
    int data_bytes = 0;
    /// Where the first of the landmarks was written.
    std::size_t first_sample = 0;
};

/// The likeliest wiring. Nothing if no strobe has eight lines to go with it.
std::optional<parallel_wiring> find_parallel(const sample_window& window, const parallel_clues& clues);

} // namespace oledsim
