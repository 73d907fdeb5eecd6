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

bus_kind parse_bus_name(std::string_view text) {
    const std::string name = lower(text);
    if (const auto bus = find_named(all_buses, name))
        return *bus;
    if (starts_with(name, "6800") || starts_with(name, "8080"))
        throw input_error{in_quotes(text) +
                          ": the 9-, 16- and 18-bit buses are not simulated; 6800 and 8080 are 8 bits wide"};
    expected(list_of(names_of(all_buses), "or"), text);
}

std::vector<std::string> with_data_pins_apart(const std::vector<std::string>& options) {
    std::vector<std::string> apart;
    for (const std::string& option : options) {
        const std::size_t equals = std::min(option.find('='), option.size());
        const std::string role = lower(trim(std::string_view{option}.substr(0, equals)));
        if (starts_with(role, "d") && parse_unsigned(role.substr(1)).value_or(0) >= data_pins.size())
            throw input_error{"--pin " + in_quotes(option) +
                              ": the 9-, 16- and 18-bit buses are not simulated"};
        if (role != "d" || equals + 1 >= option.size()) {
            apart.push_back(option);
            continue;
        }
        const std::string_view name = trim(std::string_view{option}.substr(equals + 1));
        const std::size_t stem = name.find_last_not_of("0123456789") + 1;
        for (std::size_t bit = 0; bit < data_pins.size(); ++bit)
            apart.push_back(fmt::format("d{}={}{}", bit, name.substr(0, stem),
                                        parse_unsigned(name.substr(stem)).value_or(0) + bit));
    }
    return apart;
}

std::vector<bus_kind> buses_with(std::string_view role) {
    std::vector<bus_kind> buses;
    const std::optional<pin> which = find_role(role);
    for (const bus_kind bus : all_buses)
        if (which && role_name(*which, bus) == role)
            buses.push_back(bus);
    return buses;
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
    for (const pin role : {pin::cs_n, pin::dc, pin::read})
        if (names[role].empty() && !role_name(role, bus).empty())
            parts.push_back(fmt::format("{} tied {}", role_name(role, bus),
                                        role == pin::read && bus == bus_kind::i8080 ? "high" : "low"));
    return fmt::format("{}{}", fmt::join(parts, ", "),
                       guessed != pin_levels{} ? " (? marks a guess from the signals; --pin overrides)" : "");
}

} // namespace oledsim
