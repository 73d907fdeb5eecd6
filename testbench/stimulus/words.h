// Values that scripts, options and captures all write the same way. Errors are input_error, without a place.
#pragma once

#include "model/base/signals.h"

namespace oledsim {

/// 3C or 3D, as a 7-bit address in hex.
i2c_address parse_display_address(std::string_view text);
/// A bus clock that a master can make.
hertz parse_bus_clock(std::string_view text);
/// The pin that `name` stands for on either bus.
std::optional<pin> find_role(std::string_view name);

/// Empty for a pin that is not connected.
using role_names = keyed_array<pin, std::string, all_pins.size()>;
/// "scl = D0?, sda = D1? (? marks a guess from the signals; --pin overrides)".
std::string describe_pins(bus_kind bus, const role_names& names, pin_levels guessed);

/// Refuses the text `found`, in whose place `what` belongs.
[[noreturn]] void expected(std::string_view what, std::string_view found);

} // namespace oledsim
