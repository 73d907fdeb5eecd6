// What people call the channels of a capture.
#pragma once

#include "testbench/input/capture/waveform.h"

namespace oledsim {

struct named_role {
    pin role;
    /// The name belongs to one kind of bus, such as MOSI. Modules label even their SPI pins SCL and SDA.
    bool says_spi = false;
    bool says_i2c = false;
    /// The name spells the bus out, as "i2c_scl" does.
    bool certainly_i2c = false;
    /// Of several names for one role the strongest count: "scl" beats "scl_enable", and that beats "clk".
    int strength = 0;
};

std::optional<named_role> role_by_name(const channel& each);
/// MISO and the like: a bus line, but never one of the display's.
bool is_foreign_name(const channel& each);

/// The channel that a user means by `name`: its whole name, its name without scopes, or its number in a name
/// such as "D3" or "Channel 3". Throws input_error, without a place, if none fits or several do.
int find_channel(const std::vector<channel>& channels, std::string_view name);

/// "D0, D1 and D2", shortened if there are many.
std::string list_channels(const std::vector<channel>& channels, const std::vector<int>& indices);

} // namespace oledsim
