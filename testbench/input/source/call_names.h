// What the names in vendors' listings usually mean.
#pragma once

#include "model/base/signals.h"

namespace oledsim::listing {

enum class call_meaning : std::uint8_t {
    // These can be given with --call.
    cmd,
    data,
    /// Bytes as on the I2C wire: between start and stop, or else a whole transfer that begins with its
    /// address.
    i2c,
    start,
    stop,
    /// Sets RES# to its argument.
    res,
    ms,
    us,
    skip,

    /// Its arguments are a byte and a flag for command or data.
    flagged,
    /// A byte on whichever bus is in use.
    bus_byte,
    seconds,
    /// A delay in no stated unit.
    delay,
    /// Has no bearing on the display.
    harmless,
    /// A pin and a level.
    pin_write,
    wire_begin,
    wire_end,
    wire_clock,
    hal_transmit,
    hal_memory_write,
    /// START, and its argument as the address.
    start_at,
    esp_write_byte,
    pico_write,
};

inline constexpr std::array optional_meanings{call_meaning::cmd,   call_meaning::data, call_meaning::i2c,
                                              call_meaning::start, call_meaning::stop, call_meaning::res,
                                              call_meaning::ms,    call_meaning::us,   call_meaning::skip};

/// Only for `optional_meanings`.
constexpr std::string_view name_of(call_meaning meaning) {
    constexpr std::array<std::string_view, optional_meanings.size()> names{
        "cmd", "data", "i2c", "start", "stop", "res", "ms", "us", "skip"};
    return names[static_cast<std::size_t>(meaning)];
}

/// `name` may have an object before it: "Wire.write".
std::optional<call_meaning> meaning_by_name(std::string_view name, std::size_t arguments);

/// Whether a first argument of this name is a driver's own object, such as `dev`.
bool names_a_handle(std::string_view name);

/// The kind that a constant such as OLED_CMD stands for.
std::optional<byte_kind> kind_by_name(std::string_view name);
/// The pin that a name such as OLED_RST stands for.
std::optional<pin> pin_by_name(std::string_view name);
/// The pin and level of a name such as OLED_RES_Clr.
std::optional<std::pair<pin, bool>> pin_action_by_name(std::string_view name);
/// Whether such a name, used as a statement, should be read as it stands and not be expanded.
inline bool names_a_pin_action(std::string_view name, bool as_statement) {
    return as_statement && pin_action_by_name(name);
}

/// Whether a function's name says that it clears, fills or draws.
bool names_a_drawing(std::string_view name);
/// Whether a function's or an array's name marks it as the init.
bool names_an_init(std::string_view name);

} // namespace oledsim::listing
