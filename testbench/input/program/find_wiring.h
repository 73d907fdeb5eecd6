// Which of a processor's pins go to the display, from how they move. Unlike a capture, firmware always
// shows its init, so the bytes can tell D/C# from a blinking LED, and the display's CS# from another's.
#pragma once

#include "testbench/stimulus/signal_shapes.h"

namespace oledsim {

/// What is known beforehand.
struct wiring_clues {
    std::vector<bus_kind> buses;
    /// The roles that the user has spoken for are high here; `given` has those that are not "none".
    pin_levels settled;
    role_channels given;
    /// The channels that were low as soon as they were driven. Until then, all seem high.
    channel_levels began_low = 0;
    /// For how long such a channel must stay low to be taken for RES#.
    picoseconds shortest_reset = 1ms;
    /// All channels, in the order of their pins' numbers.
    std::vector<int> in_order{};
};

struct found_wiring {
    bus_kind bus = bus_kind::i2c;
    role_channels channels;
    /// More samples would not change it.
    bool sure = false;
};

/// Nothing if no bus is to be seen.
std::optional<found_wiring> find_wiring(const sample_window& window, const wiring_clues& clues);

/// For a window that ends as the display is called on these two channels.
found_wiring wiring_at_call(const sample_window& window, const wiring_clues& clues, int scl, int sda);

} // namespace oledsim
