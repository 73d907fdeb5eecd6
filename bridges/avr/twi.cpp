#include "bridges/avr/units.h"
#include "model/checks/timing_checks.h"

#include <avr_twi.h>
#include <fmt/format.h>

#include <utility>

namespace oledsim::avr {
namespace {

using operation = bridge::i2c_shifter::operation;

class twi_master : public unit {
public:
    twi_master(const chip_parts& chip, avr_twi_t& registers)
        : chip_{chip}, registers_{registers}, pins_{chip.io, chip.facts.twi_pins, bridge::mover::i2c_unit},
          shifter_{chip.board, pins_, [this](operation what) { finish(what); },
                   [this] { return (control() & twea) != 0; }} {
        constexpr unsigned prtwi = 7;
        chip.guard(registers.r_twcr, "TWCR", "TWI", prtwi,
                   [this](std::uint8_t value) { write_control(value); });
        chip.guard(registers.r_twdr, "TWDR", "TWI", prtwi, [this](std::uint8_t value) { write_data(value); });
        chip.guard(registers.r_twsr, "TWSR", "TWI", prtwi, [this](std::uint8_t value) {
            status() = static_cast<std::uint8_t>((status() & ~prescaler_bits) | (value & prescaler_bits));
        });
        chip.cpu.on_read(registers.r_twdr, {});
        chip.cpu.on_reset.emplace_back([this] { reset(); });
        reset();
    }

private:
    enum control_bit : std::uint8_t {
        twie = 0x01,
        twen = 0x04,
        twwc = 0x08,
        twsto = 0x10,
        twsta = 0x20,
        twea = 0x40,
        twint = 0x80
    };
    /// Each "acknowledged" code has its "not acknowledged" code 8 above it.
    enum status_code : std::uint8_t {
        prescaler_bits = 0x03,
        sent_start = 0x08,
        sent_repeated_start = 0x10,
        write_address_acknowledged = 0x18,
        sent_byte_acknowledged = 0x28,
        read_address_acknowledged = 0x40,
        received_byte_acknowledged = 0x50,
        no_information = 0xF8,
    };

    std::uint8_t& control() const { return chip_.cpu.data(registers_.r_twcr); }
    std::uint8_t& status() const { return chip_.cpu.data(registers_.r_twsr); }
    void set_status(unsigned code) const {
        status() = static_cast<std::uint8_t>((status() & prescaler_bits) | code);
    }

    void reset() {
        switch_to(false, chip_.cpu.now());
        set_status(no_information);
    }

    void switch_to(bool enabled, picoseconds time) {
        const takeover how = enabled ? takeover::open_drain : takeover::none;
        pins_.take(how, how);
        shifter_.abort(time);
    }

    void write_data(std::uint8_t value) {
        control() &= static_cast<std::uint8_t>(~twwc);
        if (!shifter_.busy() || !moves_a_byte_) {
            chip_.cpu.data(registers_.r_twdr) = value;
            return;
        }
        control() |= twwc;
        if (pins_.reach_display(chip_.board.pins))
            chip_.board.out.report(
                finding_code::program_overrun, chip_.cpu.now(), chip_.board.code.here(),
                fmt::format("{:02X} was written to TWDR before TWINT was set, so it is lost", value));
    }

    void write_control(std::uint8_t value) {
        const std::uint8_t before = control();
        // Writing a one clears TWINT, and only the TWI itself clears TWSTO.
        const bool waiting = (before & twint) != 0 && (value & twint) == 0;
        avr_clear_interrupt(chip_.cpu.raw(), &registers_.twi);
        control() = static_cast<std::uint8_t>((value & ~(twint | twwc)) | (before & twwc) |
                                              (shifter_.busy() ? before & twsto : 0) | (waiting ? twint : 0));
        if (waiting && (value & twie) != 0)
            avr_raise_interrupt(chip_.cpu.raw(), &registers_.twi);
        const picoseconds now = chip_.cpu.after_write();
        if (((before ^ value) & twen) != 0)
            switch_to((value & twen) != 0, now);
        if ((value & twen) == 0 || (value & twint) == 0 || shifter_.busy())
            return;
        set_status(no_information);
        if (!shifter_.owns_bus())
            control() &= static_cast<std::uint8_t>(~twsto);
        if ((control() & twsto) != 0)
            begin(operation::stop, now, {});
        else if ((value & twsta) != 0)
            begin(operation::start, now, {0, chip_.board.code.here()});
        else if (shifter_.owns_bus())
            begin(receiving_ ? operation::read : operation::write, now,
                  chip_.hand_over(chip_.cpu.data(registers_.r_twdr)));
    }

    void begin(operation what, picoseconds time, bridge::outgoing byte) {
        if (!std::exchange(used_, true) && pins_.reach_display(chip_.board.pins))
            chip_.board.out.send(
                {message_kind::scope, {}, static_cast<std::uint32_t>(timing_scope::clock_and_reset)});
        repeats_start_ = shifter_.owns_bus();
        moves_a_byte_ = what == operation::write || what == operation::read;
        // SCL = CPU clock / (16 + 2 x TWBR x 4^TWPS)
        const picoseconds half = chip_.cpu.length_of(
            8 + (cycles{chip_.cpu.data(registers_.r_twbr)} << 2 * (status() & prescaler_bits)));
        shifter_.begin(what, time, {half, half, half / 2}, byte);
    }

    void finish(operation what) {
        if (what == operation::stop) {
            control() &= static_cast<std::uint8_t>(~twsto);
            // A START that was asked for meanwhile follows once the bus is free.
            if ((control() & twsta) != 0)
                begin(operation::start, chip_.board.time.now(), {});
            return;
        }
        unsigned code = receiving_ ? received_byte_acknowledged : sent_byte_acknowledged;
        if (what == operation::start) {
            code = repeats_start_ ? sent_repeated_start : sent_start;
            receiving_ = false;
        } else {
            chip_.cpu.data(registers_.r_twdr) = shifter_.byte();
            if (address_next_) {
                receiving_ = (shifter_.byte() & 1) != 0;
                code = receiving_ ? read_address_acknowledged : write_address_acknowledged;
            }
            code += shifter_.acknowledged() ? 0 : 8;
        }
        address_next_ = what == operation::start;
        set_status(code);
        control() |= twint;
        avr_raise_interrupt(chip_.cpu.raw(), &registers_.twi);
    }

    chip_parts chip_;
    avr_twi_t& registers_;
    unit_pins pins_;
    bridge::i2c_shifter shifter_;
    bool used_ = false;
    bool repeats_start_ = false;
    bool moves_a_byte_ = false;
    bool address_next_ = false;
    bool receiving_ = false;
};

} // namespace

void add_twi(const chip_parts& chip, unit_list& all) {
    if (const auto found = chip.cpu.units<avr_twi_t>("twi"); !found.empty())
        all.push_back(std::make_unique<twi_master>(chip, *found.back()));
}

} // namespace oledsim::avr
