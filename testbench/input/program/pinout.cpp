#include "testbench/input/program/pinout.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/stimulus/words.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim {
namespace {

constexpr picoseconds usual_press = 100ms;

/// The text before and after the last `mark`; all and nothing if there is none.
std::pair<std::string_view, std::string_view> parted(std::string_view text, char mark) {
    const std::size_t at = std::min(text.rfind(mark), text.size());
    return {trim(text.substr(0, at)), trim(text.substr(std::min(at + 1, text.size())))};
}

message press(pin_number which, picoseconds time, bool held) {
    return {message_kind::press, {}, static_cast<std::uint32_t>(which), time, held};
}

} // namespace

pinout::pinout(const message& ready, const board_preset* board, const input_options& options)
    : ready_{ready}, board_{board} {
    const std::string all = ready.text(ready_field::pins);
    for (const std::string_view each : split(all)) {
        const auto names = split(each, "/");
        for (const std::string_view name : each == "-" ? std::vector<std::string_view>{} : names)
            numbers_.emplace(name, static_cast<pin_number>(names_.size()));
        names_.emplace_back(names.at(0));
    }
    if (options.bus)
        buses_ = {*options.bus};
    for (const std::string& text : with_data_pins_apart(options.pins))
        read_pin(text, false);
    // A home-made Arduboy may have its display on I2C.
    if (board != nullptr && buses_ != std::vector{bus_kind::i2c})
        for (const std::string_view text : split(board->display))
            read_pin(text, true);
    const bool names_i2c = std::any_of(options.pins.begin(), options.pins.end(), [](const std::string& text) {
        return is_among(lower(parted(text, '=').first), "scl sda");
    });
    if (names_i2c && buses_.front() == bus_kind::i2c)
        buses_ = {bus_kind::i2c};
    given_.bus = buses_.front();
    for (const std::string& text : options.firmware.presses)
        read_press(text);
    for (const std::string& text : options.firmware.keys)
        read_key(text);
    for (const std::string_view text : split(board != nullptr ? board->keys : ""))
        read_key(text);
}

pin_number pinout::find(std::string_view label, const std::string& option) const {
    const std::string name = board_ != nullptr ? board_->port_pin(upper(label)) : upper(label);
    if (const auto found = numbers_.find(name); found != numbers_.end())
        return found->second;
    if (const auto numbered = numbers_.find("4"); numbered != numbers_.end())
        throw input_error{option, fmt::format("there is no pin {}; name it by its number, such as 4 or {}",
                                              in_quotes(label), this->name(numbered->second))};
    throw input_error{option, fmt::format("the {} has no pin {}; name it by its port, such as PB1{}",
                                          board_ != nullptr ? board_->name : "part", in_quotes(label),
                                          board_ != nullptr ? "" : ", or give --board for names such as D9")};
}

void pinout::read_pin(std::string_view text, bool overridable) {
    const std::string option = "--pin " + in_quotes(text);
    const auto [name, label] = parted(text, '=');
    const auto role = find_role(lower(name));
    if (!role || label.empty())
        throw input_error{option, "expected a role and a pin, such as dc=PD6"};
    if (overridable && (settled_[*role] || (buses_.size() == 1 && role_name(*role, buses_[0]).empty())))
        return;
    settled_ = settled_.with(*role, true);
    given_.pins[*role].reset();
    if (lower(label) == "none" && *role != pin::clock && *role != pin::data && *role < pin::d0)
        return;
    const pin_number which = find(label, option);
    if (std::count(given_.pins.values.begin(), given_.pins.values.end(), which) > 0)
        throw input_error{option, in_quotes(label) + " is given for two pins"};
    given_.pins[*role] = which;
    const bus_kind first = buses_.front();
    const bool says_spi = is_among(lower(name), "sclk sdin") && buses_.size() > 1;
    const std::string named = lower(name);
    const auto lacks_it = [&](bus_kind bus) {
        // Modules label even their SPI pins SCL and SDA.
        const bool has_other_name =
            role_name(*role, bus) != named && (is_parallel(bus) || is_parallel(buses_with(named).front()));
        return role_name(*role, bus).empty() || has_other_name || (says_spi && bus == bus_kind::i2c);
    };
    buses_.erase(std::remove_if(buses_.begin(), buses_.end(), lacks_it), buses_.end());
    if (buses_.empty())
        throw input_error{option, fmt::format("{} has no use for it; is --bus right?", name_of(first))};
}

void pinout::read_press(std::string_view text) {
    const std::string option = "--press " + in_quotes(text);
    const auto [label, times] = parted(text, '@');
    const auto [from_text, length_text] = parted(times, '+');
    const auto from = from_text == "0" ? picoseconds{} : parse_duration(from_text);
    const auto length = contains(times, "+") ? parse_duration(length_text) : usual_press;
    if (!from || !length || *from > 24h || *length > 24h)
        throw input_error{option, "expected a pin and a time, such as PD2@1s or PD2@1s+300ms"};
    const pin_number which = find(label, option);
    presses_.insert(presses_.begin(), press(which, {}, false));
    presses_.push_back(press(which, *from, true));
    presses_.push_back(press(which, *from + *length, false));
}

void pinout::read_key(std::string_view text) {
    const std::string option = "--key " + in_quotes(text);
    const auto [key, label] = parted(text, '=');
    if (key.empty() || label.empty())
        throw input_error{option, "expected a key and a pin, such as Left=PD2"};
    const auto is_same = [name = lower(key)](const key_binding& each) { return lower(each.key) == name; };
    if (std::any_of(keys_.begin(), keys_.end(), is_same))
        return;
    keys_.push_back({std::string{key}, find(label, option)});
    presses_.insert(presses_.begin(), press(keys_.back().button, {}, false));
}

bool pinout::complete() const {
    return buses_.size() == 1 && settled_[pin::clock] &&
           (is_parallel(buses_[0]) ? settled_.byte() == 0xFF : settled_[pin::data]) &&
           (buses_[0] == bus_kind::i2c ||
            (settled_[pin::cs_n] && (buses_[0] == bus_kind::spi3 || settled_[pin::dc])));
}

wiring_plan pinout::usual_wiring() const {
    wiring_plan wiring = given_;
    if (is_parallel(wiring.bus))
        return wiring;
    const std::string usual =
        ready_.text(wiring.bus == bus_kind::i2c ? ready_field::i2c_pins : ready_field::spi_pins);
    const auto labels = split(usual);
    for (std::size_t i = 0; i < std::min<std::size_t>(labels.size(), 2); ++i) {
        const pin_number which = find(labels[i], "the part");
        if (!wiring.pins[all_pins[i]] &&
            std::count(wiring.pins.values.begin(), wiring.pins.values.end(), which) == 0)
            wiring.pins[all_pins[i]] = which;
    }
    return wiring;
}

std::string pinout::describe(const wiring_plan& wiring) const {
    role_names names;
    for (const pin role : all_pins)
        if (wiring.pins[role])
            names[role] = name(*wiring.pins[role]);
    return describe_pins(wiring.bus, names, wiring.guessed);
}

} // namespace oledsim
