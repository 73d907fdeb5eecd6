// What the user can say about how an input is read. Each optional overrides what the input says or shows.
#pragma once

#include "model/base/signals.h"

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
    std::optional<std::string> board;
    std::optional<std::string> mcu;
    std::optional<hertz> cpu_clock;
    std::optional<hertz> crystal;
    /// PIN@TIME[+TIME] and KEY=PIN, as the user wrote them.
    std::vector<std::string> presses;
    std::vector<std::string> keys;
    /// An output wants what it prints.
    bool keeps_serial = false;

    bool any() const {
        return board || mcu || cpu_clock || crystal || !presses.empty() || !keys.empty() || keeps_serial;
    }
};

/// Someone who watches a program as it runs.
class live_console {
public:
    live_console() = default;
    live_console(const live_console&) = delete;
    live_console& operator=(const live_console&) = delete;
    virtual ~live_console() = default;

    /// Is called often with the simulated time, and returns when it is time to go on. False asks for the end.
    virtual bool attend(picoseconds now) = 0;
    /// Is called instead while a Linux program has not yet shown which bus it uses.
    virtual bool stand_by() = 0;
    virtual bool holds(const std::string& key) = 0;
};

struct host_options {
    /// A Linux program and its arguments, which then take the place of the input.
    std::vector<std::string> command;
    /// The N of the only /dev/i2c-N.
    std::optional<unsigned> adapter;
    /// The input is a sketch, with libraries in these folders.
    bool is_sketch = false;
    std::vector<std::string> libraries;
    /// Its standard output goes to standard error, because a report needs the other.
    bool keep_off_standard_output = false;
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
    /// How long a program runs.
    std::optional<picoseconds> duration;
    /// ADDR[=HEX] for each other device on a program's I2C bus.
    std::vector<std::string> devices;
    /// With this, a program runs in real time, and without a set end.
    live_console* console = nullptr;
    listing_options listing;
    firmware_options firmware;
    host_options host;
};

} // namespace oledsim
