// What a sketch or a script asks of its bridge, over a socket. The code keeps a clock of its own, and waits
// only where it needs a reply. ../micropython/board_link.py and run.mjs write the same.
#pragma once

#include <stdint.h>

namespace oledsim::guest {

inline constexpr int link_descriptor = 3;
inline constexpr unsigned pin_count = 100;
inline constexpr unsigned bus_units = 2;
inline constexpr unsigned deepest_stack = 24;

enum class request_kind : uint32_t {
    /// Only the clock.
    time,
    /// bytes: for the serial port.
    print,
    /// target: a pin; value: a pin_state.
    set_pin,
    /// target: a pin. The reply's value is its level.
    read_pin,
    /// target: a unit; value: an address, with the i2c_flags; rate; bytes: to write, or as many as are to be
    /// read. The reply's value is 1 for an acknowledge, and its bytes are what was read.
    i2c,
    /// rate: the fastest that is wanted. The reply's value is the one that the board makes of that.
    spi_rate,
    /// target: a unit; value: the mode, plus spi_lsb_first; rate; bytes.
    spi,
    /// bytes: what was used without being begun.
    unit_off,
    /// bytes: what was used, and is not simulated.
    unit_lacking,
    /// target: an address; value: how many bytes were written for it, which is more than Wire holds.
    overflow,
    /// The answer to SIGURG: the code is busy here.
    busy,
    /// bytes: the cause, a NUL, and perhaps a file; value: the line in that.
    failed,
};

enum class pin_state : uint32_t { floating, pulled_up, pulled_down, low, high };

inline constexpr uint32_t i2c_reads = 0x100;
inline constexpr uint32_t i2c_stops = 0x200;
inline constexpr uint32_t spi_lsb_first = 4;

/// It is followed by `depth` code addresses of 32 bits, the innermost first, and then by `size` bytes.
struct request {
    request_kind what = request_kind::time;
    uint32_t target = 0;
    uint32_t value = 0;
    uint32_t rate = 0;
    uint32_t depth = 0;
    uint32_t size = 0;
    int64_t nanoseconds = 0;
};

/// It is followed by `size` bytes.
struct reply {
    int64_t nanoseconds = 0;
    uint32_t value = 0;
    uint32_t size = 0;
};

} // namespace oledsim::guest
