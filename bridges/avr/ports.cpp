#include "bridges/avr/ports.h"

#include "model/base/text.h"

#include <utility>

namespace oledsim::avr {

using bridge::bit_of;
using bridge::drive;
using bridge::port_of;

ports::ports(core& chip, bridge::wires& board) : chip_{chip}, board_{board} {
    for (avr_ioport_t* unit : chip.units<avr_ioport_t>("port")) {
        port& each = all_.at(static_cast<std::size_t>(unit->name - 'A'));
        each.unit = unit;
        unit->external.pull_mask = 0xFF;
        for (const io_address address : {unit->r_port, unit->r_ddr, unit->r_pin}) {
            const core::write_handler own = chip.on_write(address, {});
            chip.on_write(address, [this, &each, own](std::uint8_t value) {
                own(value);
                each.written = true;
                chip_.note_port_write();
            });
        }
        chip.on_read(unit->r_pin, [this, unit] {
            // A timer's output moves PORT unseen, so an output that no unit has taken reads as that.
            const port& read = all_[static_cast<std::size_t>(unit->name - 'A')];
            const std::uint8_t outputs = read.taken == decltype(read.taken){} ? chip_.data(unit->r_ddr) : 0;
            chip_.data(unit->r_pin) = static_cast<std::uint8_t>((unit->external.pull_value & ~outputs) |
                                                                (chip_.data(unit->r_port) & outputs));
        });
        chip.describe(unit->r_pin, {std::string{"a pin of PIN"} + unit->name});
    }
    chip.on_port_change = [this] { follow_registers(); };
    chip.on_reset.emplace_back([this] {
        for (port& each : all_)
            each = {each.unit, {}, 0, each.unit != nullptr};
    });
    board.on_level = [this](pin_number which, bool high) { show_level(which, high); };
}

std::string ports::names() const {
    std::string letters;
    for (const port& each : all_)
        if (each.unit != nullptr)
            letters += each.unit->name;
    return letters;
}

bool ports::is_output(pin_number which) const {
    return (chip_.data(all_[port_of(which)].unit->r_ddr) >> bit_of(which) & 1) != 0;
}

void ports::toggle(pin_number which) {
    chip_.data(all_[port_of(which)].unit->r_port) ^= static_cast<std::uint8_t>(1 << bit_of(which));
    update(which);
}

void ports::take(pin_number which, takeover how, bool high) {
    port& owner = all_[port_of(which)];
    const auto mask = static_cast<std::uint8_t>(1 << bit_of(which));
    owner.taken[bit_of(which)] = how;
    owner.unit_levels =
        static_cast<std::uint8_t>(high ? owner.unit_levels | mask : owner.unit_levels & ~mask);
    update(which);
}

void ports::update(pin_number which) {
    const port& owner = all_[port_of(which)];
    const bool set = (chip_.data(owner.unit->r_port) >> bit_of(which) & 1) != 0;
    const bool unit_high = (owner.unit_levels >> bit_of(which) & 1) != 0;
    const auto push = [](bool high) { return high ? drive::high : drive::low; };
    const drive as_input = set ? drive::pulled_up : drive::floating;
    switch (owner.taken[bit_of(which)]) {
    case takeover::none: return board_.set(which, is_output(which) ? push(set) : as_input);
    case takeover::level: return board_.set(which, is_output(which) ? push(unit_high) : as_input);
    case takeover::output: return board_.set(which, push(unit_high));
    case takeover::open_drain: return board_.set(which, unit_high ? drive::pulled_up : drive::low);
    case takeover::shared_open_drain:
        return board_.set(which, is_output(which) && !(set && unit_high) ? drive::low : drive::pulled_up);
    }
}

void ports::follow_registers() {
    for (unsigned index = 0; index < all_.size(); ++index)
        if (std::exchange(all_[index].written, false))
            for (unsigned bit = 0; bit < 8; ++bit)
                update(bridge::pin_at(index, bit));
    board_.settle(chip_.now(), bridge::mover::processor);
    if (after_change)
        after_change();
}

// For reads, and for the interrupts that a pin can raise.
void ports::show_level(pin_number which, bool high) {
    avr_ioport_t* const unit = all_[port_of(which)].unit;
    if (unit == nullptr || bit_of(which) >= 8)
        return;
    const auto mask = static_cast<std::uint8_t>(1 << bit_of(which));
    unit->external.pull_value = static_cast<std::uint8_t>(high ? unit->external.pull_value | mask
                                                               : unit->external.pull_value & ~mask);
    if (all_[port_of(which)].taken[bit_of(which)] == takeover::none)
        avr_raise_irq(unit->io.irq + bit_of(which), high ? 1 : 0);
}

unit_pins::unit_pins(ports& io, std::string_view names, bridge::mover unit) : ports_{io}, unit_{unit} {
    const auto both = split(names);
    for (std::size_t i = 0; i < both.size(); ++i)
        if (io.has(bridge::pin_named(both[i])))
            pins_.at(i) = bridge::pin_named(both[i]);
}

void unit_pins::put(picoseconds time, bool clock, bool data) {
    for (std::size_t i = 0; i < pins_.size(); ++i)
        if (pins_[i])
            ports_.take(*pins_[i], how_[i], i == 0 ? clock : data);
    ports_.settle(time, unit_);
}

} // namespace oledsim::avr
