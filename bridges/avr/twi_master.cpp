#include "bridges/avr/twi_master.h"

namespace oledsim::avr {
namespace {

// TWCR
constexpr std::uint8_t twint = 0x80;
constexpr std::uint8_t twea = 0x40;
constexpr std::uint8_t twsta = 0x20;
constexpr std::uint8_t twsto = 0x10;
constexpr std::uint8_t twen = 0x04;
constexpr std::uint8_t twie = 0x01;

// TWSR. Each "acknowledged" code has its "not acknowledged" code 8 above it.
constexpr std::uint8_t prescaler_bits = 0x03;
constexpr std::uint8_t sent_start = 0x08;
constexpr std::uint8_t sent_repeated_start = 0x10;
constexpr std::uint8_t write_address_acknowledged = 0x18;
constexpr std::uint8_t sent_byte_acknowledged = 0x28;
constexpr std::uint8_t read_address_acknowledged = 0x40;
constexpr std::uint8_t received_byte_acknowledged = 0x50;
constexpr std::uint8_t no_information = 0xF8;

} // namespace

twi_master::twi_master(mcu& chip, avr_twi_t& unit, board& wires)
    : chip_{chip}, unit_{unit}, wires_{wires}, connected_{wires.on_hardware_pins(bus_kind::i2c)} {
    chip.take_over(unit.r_twcr, [this](std::uint8_t value) { write_control(value); });
    chip.take_over(unit.r_twsr, [this](std::uint8_t value) {
        std::uint8_t& status = chip_.data(unit_.r_twsr);
        status = static_cast<std::uint8_t>((status & ~prescaler_bits) | (value & prescaler_bits));
    });
    chip.take_over(unit.r_twdr, [this](std::uint8_t value) {
        if (!busy_ || !owns_bus_)
            chip_.data(unit_.r_twdr) = value;
    });
    set_status(no_information);
}

cycles twi_master::half_period() const {
    // SCL = CPU clock / (16 + 2 x TWBR x 4^TWPS)
    return 8 + (cycles{chip_.data(unit_.r_twbr)} << 2 * (chip_.data(unit_.r_twsr) & prescaler_bits));
}

void twi_master::set(cycles when, pin which, bool high) {
    if (connected_)
        wires_.drive(when, which, high);
}

void twi_master::later(cycles when, const std::function<void(cycles)>& action) {
    chip_.at(when, [this, action, generation = generation_](cycles now) {
        if (generation == generation_)
            action(now);
    });
}

void twi_master::set_status(std::uint8_t status) {
    chip_.data(unit_.r_twsr) =
        static_cast<std::uint8_t>((chip_.data(unit_.r_twsr) & prescaler_bits) | status);
}

void twi_master::write_control(std::uint8_t value) {
    std::uint8_t& control = chip_.data(unit_.r_twcr);
    const bool was_enabled = (control & twen) != 0;
    // Writing a one clears TWINT, and only the TWI itself clears TWSTO.
    const bool waiting = (control & twint) != 0 && (value & twint) == 0;
    avr_clear_interrupt(chip_.core(), &unit_.twi);
    control =
        static_cast<std::uint8_t>((value & ~twint) | (busy_ ? control & twsto : 0) | (waiting ? twint : 0));
    if (waiting && (value & twie) != 0)
        avr_raise_interrupt(chip_.core(), &unit_.twi);

    const cycles now = chip_.cycle() + 1;
    if (was_enabled != ((value & twen) != 0)) {
        ++generation_;
        busy_ = owns_bus_ = false;
        for (const pin which : {pin::clock, pin::data})
            if (connected_)
                wires_.drive(now, which, was_enabled ? std::nullopt : std::optional{true});
    }
    if ((value & twen) == 0 || (value & twint) == 0 || busy_)
        return;
    set_status(no_information);
    busy_ = owns_bus_ || (value & twsta) != 0;
    if (!owns_bus_)
        control &= static_cast<std::uint8_t>(~twsto);
    if ((control & twsto) != 0) {
        stop(now);
    } else if ((value & twsta) != 0) {
        start(now);
    } else if (owns_bus_) {
        shift_ = receiving_ ? 0xFF : chip_.data(unit_.r_twdr);
        clock_bit(now, 0);
    }
}

void twi_master::start(cycles when) {
    if (!std::exchange(used_, true) && connected_)
        wires_.record(firmware_record::kind::used_twi);
    const cycles half = half_period();
    const bool repeated = std::exchange(owns_bus_, true);
    if (repeated) {
        later(when + half / 2, [this](cycles now) { set(now, pin::data, true); });
        when += half;
        later(when, [this](cycles now) { set(now, pin::clock, true); });
    }
    later(when + half, [this](cycles now) { set(now, pin::data, false); });
    later(when + 2 * half, [this, repeated](cycles now) {
        set(now, pin::clock, false);
        address_next_ = true;
        receiving_ = false;
        complete(repeated ? sent_repeated_start : sent_start);
    });
}

void twi_master::stop(cycles when) {
    const cycles half = half_period();
    later(when + half / 2, [this](cycles now) { set(now, pin::data, false); });
    later(when + half, [this](cycles now) { set(now, pin::clock, true); });
    later(when + 2 * half, [this](cycles now) {
        set(now, pin::data, true);
        owns_bus_ = false;
        std::uint8_t& control = chip_.data(unit_.r_twcr);
        control &= static_cast<std::uint8_t>(~twsto);
        // A START that was asked for meanwhile follows once the bus is free.
        busy_ = (control & twsta) != 0;
        if (busy_)
            start(now);
    });
}

void twi_master::clock_bit(cycles when, int index) {
    const cycles half = half_period();
    const bool acknowledges = receiving_ && (chip_.data(unit_.r_twcr) & twea) != 0;
    const bool out = index < 8 ? (shift_ & 0x80) != 0 : !acknowledges;
    later(when + half / 2, [this, out](cycles now) { set(now, pin::data, out); });
    later(when + half, [this](cycles now) { set(now, pin::clock, true); });
    later(when + 2 * half, [this, index, out](cycles now) {
        const bool in = connected_ ? wires_.level(pin::data) : out;
        set(now, pin::clock, false);
        if (index == 8) {
            finish_byte(!in);
            return;
        }
        shift_ = (shift_ << 1 | (in ? 1U : 0U)) & 0xFF;
        clock_bit(now, index + 1);
    });
}

void twi_master::finish_byte(bool acknowledged) {
    chip_.data(unit_.r_twdr) = static_cast<std::uint8_t>(shift_);
    std::uint8_t status = receiving_ ? received_byte_acknowledged : sent_byte_acknowledged;
    if (std::exchange(address_next_, false)) {
        receiving_ = (shift_ & 1) != 0;
        status = receiving_ ? read_address_acknowledged : write_address_acknowledged;
    }
    complete(static_cast<std::uint8_t>(status + (acknowledged ? 0 : 8)));
}

void twi_master::complete(std::uint8_t status) {
    busy_ = false;
    set_status(status);
    chip_.data(unit_.r_twcr) |= twint;
    avr_raise_interrupt(chip_.core(), &unit_.twi);
}

} // namespace oledsim::avr
