#include "bridges/stm32/gpio.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace oledsim::stm32 {

using use = pin_setup::use;

unit_pins::unit_pins(chip& owner, const unit_spec& spec, bridge::mover unit)
    : chip_{owner}, spec_{spec}, unit_{unit} {
    for (std::size_t i = 0; i < lines_.size(); ++i)
        for (const std::string_view text : split(spec.pins[i])) {
            const auto parts = split(text, ":");
            lines_[i].routes.push_back(
                {bridge::pin_named(parts[0]), static_cast<unsigned>(parse_unsigned(parts[1]).value())});
        }
    owner.pins->units_.push_back(this);
}

void unit_pins::enable(bool on) {
    if (std::exchange(enabled_, on) == on)
        return;
    for (signal& each : lines_)
        each.level.reset();
    chip_.pins->reroute();
}

void unit_pins::put(picoseconds time, bool clock, bool data) {
    lines_[0].level = clock;
    lines_[1].level = data;
    for (const signal& each : lines_)
        for (const pin_number which : each.on)
            chip_.pins->drive(which, each.level);
    chip_.board.pins.settle(time, unit_);
}

std::optional<pin_number> unit_pins::pin_of(pin line) const {
    const std::vector<pin_number>& on = lines_[line == pin::clock ? 0 : 1].on;
    const auto displays = std::find_if(
        on.begin(), on.end(), [&](pin_number each) { return chip_.board.pins.role_of(each) == line; });
    return on.empty() ? std::nullopt : std::optional{displays != on.end() ? *displays : on.front()};
}

void unit_pins::require_pins(const char* clock_name, const char* data_name) const {
    for (std::size_t i = 0; i < 2; ++i) {
        const route& usual = lines_[i].routes.front();
        if (lines_[i].on.empty())
            chip_.board.out.note(
                message_kind::unit_off,
                fmt::format(
                    "{} sends, but its {} is on no pin: {} would have to be an alternate function output{}",
                    spec_.name, i == 0 ? clock_name : data_name, bridge::name_of(usual.to),
                    chip_.unit_of(unit_kind::afio) != nullptr ? ""
                                                              : fmt::format(", with AF{}", usual.selector)));
    }
}

void gpio::set_output(pin_number which, bool high) {
    pin_setup& setup = setups_[static_cast<std::size_t>(which)];
    setup.output_high = high;
    if (setup.as == use::output)
        drive(which, high);
}

void gpio::drive(pin_number which, std::optional<bool> level) {
    const pin_setup& setup = setup_of(which);
    if (level && !debug_pins.empty() && std::count(debug_pins.begin(), debug_pins.end(), which) > 0) {
        chip_.board.out.note(
            message_kind::unit_off,
            bridge::name_of(which) +
                " is driven in vain: it belongs to the debug port until SWJ_CFG in AFIO->MAPR frees it");
        level.reset();
    }
    chip_.board.pins.set(which, !level             ? setup.rests
                                : !*level          ? bridge::drive::low
                                : setup.open_drain ? bridge::drive::pulled_up
                                                   : bridge::drive::high);
}

void gpio::reroute() {
    std::array<std::optional<bool>, std::tuple_size_v<decltype(setups_)>> levels{};
    for (unit_pins* unit : units_) {
        const std::optional<unsigned>& remap = unit->spec_.remap_bit;
        for (unit_pins::signal& line : unit->lines_) {
            line.on.clear();
            for (const unit_pins::route& each : line.routes) {
                const pin_setup& setup = setup_of(each.to);
                if (!unit->enabled_ || setup.as != use::alternate ||
                    each.selector != (remap ? field(remaps, *remap, 1) : setup.selector))
                    continue;
                line.on.push_back(each.to);
                levels[static_cast<std::size_t>(each.to)] = line.level;
            }
        }
    }
    for (std::size_t i = 0; i < setups_.size(); ++i)
        drive(static_cast<pin_number>(i),
              setups_[i].as == use::output ? std::optional{setups_[i].output_high} : levels[i]);
    chip_.board.pins.settle(chip_.board.time.now(), bridge::mover::processor);
}

} // namespace oledsim::stm32
