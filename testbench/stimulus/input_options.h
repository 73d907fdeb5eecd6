// What the user can say about how an input is read. Each optional overrides what the input says or shows.
#pragma once

#include "model/base/signals.h"

#include <functional>

namespace oledsim {

struct listing_options {
    /// The function to run, or the array to send, where the listing has several.
    std::optional<std::string> function;
    std::optional<std::string> array;
    /// NAME=MEANING, for calls that the reader does not know.
    std::vector<std::string> calls;
    /// NAME=VALUE, for constants and parameters that the listing does not give.
    std::vector<std::string> defines;
    /// Further source files, and the folders of headers.
    std::vector<std::string> files{};
    std::vector<std::string> includes{};

    bool any() const { return function || array || !calls.empty() || !defines.empty() || !includes.empty(); }
};

struct firmware_options {
    std::optional<std::string> mcu;
    std::optional<hertz> cpu_clock;
    std::optional<picoseconds> duration;

    bool any() const { return mcu || cpu_clock || duration; }
};

struct host_options {
    /// A Linux program and its arguments, which then take the place of the input.
    std::vector<std::string> command;
    /// The N of /dev/i2c-N.
    unsigned adapter = 1;
    /// Its standard output goes to standard error, because a report needs the other.
    bool keep_off_standard_output = false;
    /// Is called often while it runs, with the simulated time; false asks it to end. With this set, each
    /// transfer also takes as long as on a real bus.
    std::function<bool(picoseconds)> on_tick;
};

/// When the glass is pictured and compared, if not at the end.
struct moment {
    /// On the input's own clock. Without it, the last moment at which the glass showed a picture.
    std::optional<picoseconds> time;
};

struct input_options {
    std::optional<std::string> module;
    std::optional<bus_kind> bus;
    std::optional<hertz> clock;
    std::optional<i2c_address> address;
    /// ROLE=CHANNEL, as the user wrote them. The channel "none" leaves a role unconnected.
    std::vector<std::string> pins;
    std::optional<picoseconds> resolution;
    std::optional<moment> at;
    listing_options listing;
    firmware_options firmware;
    host_options host;
};

} // namespace oledsim
