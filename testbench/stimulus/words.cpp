#include "testbench/stimulus/words.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

#include <fmt/format.h>

namespace oledsim {

i2c_address parse_display_address(std::string_view text) {
    const std::uint8_t value = parse_hex_byte(text).value_or(0);
    if ((value & 0xFE) == value_of(i2c_address::sa0_low))
        return static_cast<i2c_address>(value);
    if (value == 0x78 || value == 0x7A)
        throw input_error{
            fmt::format("{:02X} is the 8-bit form; the 7-bit address is 0x{:02X}", value, value >> 1)};
    expected("the display's address, 0x3C or 0x3D", text);
}

hertz parse_bus_clock(std::string_view text) {
    const auto clock = parse_frequency(text);
    if (!clock || *clock > hertz{250e6})
        expected("a clock from 1Hz to 250MHz with its unit, such as 400kHz", text);
    return *clock;
}

std::optional<pin> find_role(std::string_view name) {
    for (const bus_kind bus : all_buses)
        for (const pin which : all_pins)
            if (!name.empty() && role_name(which, bus) == name)
                return which;
    return std::nullopt;
}

void expected(std::string_view what, std::string_view found) {
    throw input_error{fmt::format("expected {}, {}", what,
                                  found.empty() ? "but the line ends" : "not " + in_quotes(found))};
}

std::string describe_pins(bus_kind bus, const role_names& names, pin_levels guessed) {
    std::vector<std::string> parts;
    for (const pin role : all_pins)
        if (!names[role].empty())
            parts.push_back(
                fmt::format("{} = {}{}", role_name(role, bus), names[role], guessed[role] ? "?" : ""));
    for (const pin role : {pin::cs_n, pin::dc})
        if (names[role].empty() && !role_name(role, bus).empty())
            parts.push_back(fmt::format("{} tied low", role_name(role, bus)));
    return fmt::format("{}{}", fmt::join(parts, ", "),
                       guessed != pin_levels{} ? " (? marks a guess from the signals; --pin overrides)" : "");
}

} // namespace oledsim
