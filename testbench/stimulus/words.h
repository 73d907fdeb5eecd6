// Values that scripts, options and captures all write the same way. Errors are input_error, without a place.
#pragma once

#include "model/base/signals.h"

namespace oledsim {

/// 3C or 3D, as a 7-bit address in hex.
i2c_address parse_display_address(std::string_view text);
/// A bus clock that a master can make.
hertz parse_bus_clock(std::string_view text);
/// Any letter case.
bus_kind parse_bus_name(std::string_view text);
/// The pin that `name` stands for on any bus.
std::optional<pin> find_role(std::string_view name);

/// The values of --pin, with each d=NAME as eight: NAME0 to NAME7, or from the number that NAME ends in.
std::vector<std::string> with_data_pins_apart(const std::vector<std::string>& options);
/// The buses that have a pin of this name.
std::vector<bus_kind> buses_with(std::string_view role);

/// Empty for a pin that is not connected.
using role_names = keyed_array<pin, std::string, all_pins.size()>;
/// "scl = D0?, sda = D1? (? marks a guess from the signals; --pin overrides)".
std::string describe_pins(bus_kind bus, const role_names& names, pin_levels guessed);

/// Refuses the text `found`, in whose place `what` belongs.
[[noreturn]] void expected(std::string_view what, std::string_view found);

} // namespace oledsim
