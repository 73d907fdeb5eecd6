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
/// "wr", "rd", "e" or "rw", if it is named like that pin of a parallel bus.
std::optional<std::string_view> strobe_by_name(const channel& each);
/// For "lcd_d3" and "data[3]", the name without its number, and that.
std::optional<std::pair<std::string, int>> data_bit_by_name(const channel& each);
/// A name that says nothing of what the channel carries: "D3", "Channel 0", "PB4".
bool is_blank_name(const channel& each);
/// A net of an HDL dump, and not a probe.
bool is_in_a_design(const channel& each);
/// Whether a name has a word such as "oled" in it.
bool names_a_display(const channel& each);
/// Whether it is just "rst", "reset" or the like, as a design's own reset is. The display's pin is RES.
bool is_plain_reset_name(const channel& each);

/// The scopes of a name, and its words before the last few that give its role: "tb." and "oled" for
/// "tb.oled_cs_n".
struct name_home {
    std::string scope;
    std::string prefix;
};

std::vector<name_home> homes_of(const channel& each);

/// MISO and the like: a bus line, but never one of the display's.
bool is_foreign_name(const channel& each);

/// The channel that a user means by `name`: its whole name, its name without scopes, or its number in a name
/// such as "D3" or "Channel 3". Throws input_error, without a place, if none fits or several do.
int find_channel(const std::vector<channel>& channels, std::string_view name);

/// "D0, D1 and D2", shortened if there are many.
std::string list_channels(const std::vector<channel>& channels, const std::vector<int>& indices);

} // namespace oledsim
