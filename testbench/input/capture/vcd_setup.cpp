#include "testbench/input/capture/vcd_setup.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/stimulus/words.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// Percent-encodes whatever could end a word or the comment.
std::string escaped(std::string_view text) {
    std::string result;
    for (const char c : text)
        result += c > ' ' && c < 0x7F && c != '%' && c != '$'
                      ? std::string{c}
                      : fmt::format("%{:02X}", static_cast<unsigned char>(c));
    return result;
}

std::string unescaped(std::string_view text) {
    std::string result;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const auto byte = text[i] == '%' ? parse_hex_byte(text.substr(i + 1, 2)) : std::nullopt;
        result += byte ? static_cast<char>(*byte) : text[i];
        i += byte ? 2 : 0;
    }
    return result;
}

std::string guessed_roles(const recorded_setup& setup) {
    std::vector<std::string_view> roles;
    for (const pin role : all_pins)
        if (setup.traits.guessed[role])
            roles.push_back(role_name(role, setup.bus));
    return fmt::format("{}", fmt::join(roles, ","));
}

} // namespace

std::string to_text(const recorded_setup& setup) {
    return fmt::format("module={} bus={} address={:02X} supply={} timing={} resolution={}ps recorded={} "
                       "stray={} simulated={} guessed={} emulated={}",
                       escaped(setup.module), name_of(setup.bus), value_of(setup.address),
                       setup.supply ? name_of(*setup.supply) : "stated", name_of(setup.traits.scope),
                       setup.traits.resolution.count(), setup.traits.recorded ? 1 : 0,
                       setup.traits.stray_clocks, setup.traits.simulated ? 1 : 0, guessed_roles(setup),
                       setup.traits.emulated ? 1 : 0);
}

recorded_setup parse_recorded_setup(const std::vector<std::string>& words) {
    recorded_setup setup;
    setup.supply = supply_kind::pump;
    setup.traits.simulated = true; // release 0.1.0 did not say
    for (const std::string_view word : words) {
        const std::string key = lower(word.substr(0, word.find('=')));
        const std::string_view text = word.substr(std::min(key.size() + 1, word.size()));
        const std::string value = lower(text);
        const auto require = [&](const auto& parsed) {
            if (!parsed)
                throw input_error{"cannot read " + in_quotes(word) + " in the oledsim comment"};
            return *parsed;
        };
        if (key == "module")
            setup.module = unescaped(text);
        else if (key == "bus")
            setup.bus = require(find_named(all_buses, value));
        else if (key == "address")
            setup.address = parse_display_address(value);
        else if (key == "supply")
            setup.supply =
                value == "stated" ? std::nullopt : std::optional{require(find_named(all_supplies, value))};
        else if (key == "timing")
            setup.traits.scope = require(find_named(all_timing_scopes, value));
        else if (key == "resolution")
            setup.traits.resolution = std::min<picoseconds>(require(parse_duration(value)), 1s);
        else if (key == "recorded")
            setup.traits.recorded = require(parse_unsigned(value)) != 0;
        else if (key == "simulated")
            setup.traits.simulated = require(parse_unsigned(value)) != 0;
        else if (key == "emulated")
            setup.traits.emulated = require(parse_unsigned(value)) != 0;
        else if (key == "guessed")
            for (const std::string_view role : split(value, ","))
                setup.traits.guessed = setup.traits.guessed.with(require(find_role(role)), true);
        else if (key == "stray")
            setup.traits.stray_clocks = static_cast<int>(require(parse_unsigned(value)) % 1024);
    }
    return setup;
}

} // namespace oledsim
