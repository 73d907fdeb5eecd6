#include "testbench/input/source/transcript.h"

#include <algorithm>
#include <utility>

namespace oledsim::listing {

void transcript::add(step::any what, lane on, place where) {
    if (events_.size() >= most_tokens)
        throw over_limit{where, "the listing sends more than the limit of " + std::to_string(most_tokens) +
                                    " bytes, pin changes and waits; does it ever end?"};
    events_.push_back({std::move(what), on, where});
    now_.events = events_.size();
}

void transcript::send(byte_kind kind, const placed_bytes& bytes) {
    if (bytes.empty())
        return;
    if (now_.in_transfer)
        throw refusal{bytes[0].where, "this sends a whole transfer while another is open; if it sends only "
                                      "a byte, say so with --call NAME=i2c"};
    add(step::open{kind}, lane::any, bytes.front().where);
    for (const auto& [value, where] : bytes) {
        add(step::send{value}, lane::any, where);
        now_.transfers.take(kind, value);
    }
    add(step::close{}, lane::any, bytes.back().where);
}

void transcript::begin_transfer(place where) {
    end_transfer(false, where);
    now_.in_transfer = now_.wants_address = true;
}

void transcript::put(const placed_bytes& bytes) {
    for (const auto& [value, where] : bytes) {
        now_.transfers.take_i2c(value, now_.wants_address);
        if (std::exchange(now_.wants_address, false))
            add(step::open_i2c{static_cast<i2c_address>(value >> 1), (value & 1) != 0}, lane::i2c, where);
        else
            add(step::send{value}, lane::i2c, where);
    }
}

void transcript::end_transfer(bool stop, place where) {
    if (now_.in_transfer && !now_.wants_address)
        add(step::close{stop}, lane::i2c, where);
    now_.in_transfer = now_.wants_address = false;
}

void transcript::set_pin(pin which, bool high, place where) {
    if (now_.pins.level(which) != high)
        add(step::set_pin{which, high}, which == pin::res_n ? lane::any : lane::pins, where);
    now_.pins.set(which, high);
}

void transcript::go_back(const state& earlier) {
    now_ = earlier;
    events_.resize(now_.events);
}

bool transcript::by_pins() const {
    return now_.pins.bytes().to_display > 0 || (now_.pins.bus() && now_.transfers.all == 0);
}

std::optional<bus_kind> transcript::bus() const {
    if (by_pins())
        return now_.pins.bus();
    if (now_.transfers.addressed_display)
        return bus_kind::i2c;
    return now_.used_spi ? std::optional{bus_kind::spi4} : std::nullopt;
}

std::vector<statement> transcript::statements(bool state_bus) const {
    const bool pins = by_pins();
    const bool spi = bus().value_or(bus_kind::i2c) != bus_kind::i2c;
    std::vector<statement> all;
    const auto emit = [&](const step::any& what, place where) {
        if (all.empty() || all.back().line != where.line || all.back().part != where.file)
            all.push_back({where.line, {}, {}, where.file});
        all.back().steps.push_back(what);
    };
    if (state_bus && (spi || pins))
        emit(step::set_bus{bus().value_or(bus_kind::i2c), {}}, {});
    if (spi && pins) {
        // One clock too many, before any other, is the pin being put to its idle level.
        const auto first = std::find_if(events_.begin(), events_.end(), [](const event& each) {
            const auto* const change = std::get_if<step::set_pin>(&each.what);
            return change != nullptr && change->which == pin::clock;
        });
        if (first != events_.end() && std::get<step::set_pin>(first->what).high &&
            now_.pins.selected_clocks % (bus() == bus_kind::spi3 ? 9 : 8) == 1)
            emit(first->what, first->where);
        if (!now_.pins.used_cs)
            emit(step::set_pin{pin::cs_n, false}, {});
    }
    for (const event& each : events_) {
        const auto* const change = std::get_if<step::set_pin>(&each.what);
        if (each.on == lane::any ||
            (each.on == lane::i2c ? !spi && !pins
                                  : pins && !role_name(change->which, bus().value_or(bus_kind::i2c)).empty()))
            emit(each.what, each.where);
    }
    if (now_.in_transfer && !now_.wants_address && !spi && !pins)
        emit(step::close{false}, events_.back().where);
    return all;
}

} // namespace oledsim::listing
