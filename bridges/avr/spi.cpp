// The SPI, and the USARTs: as SPI masters, and for what they print.
#include "bridges/avr/units.h"

#include <avr_spi.h>
#include <avr_uart.h>
#include <fmt/format.h>

#include <utility>

namespace oledsim::avr {
namespace {

void require_output(const chip_parts& chip, std::optional<pin_number> which, const std::string& unit,
                    const char* line) {
    if (!which)
        chip.board.out.note(message_kind::unit_lacking, "this part's " + unit);
    else if (!chip.io.is_output(*which))
        chip.board.out.note(message_kind::unit_off, fmt::format("the {} sends, but its {} pin {} is an input",
                                                                unit, line, bridge::name_of(*which)));
}

class spi_master : public unit {
public:
    spi_master(const chip_parts& chip, avr_spi_t& registers)
        : chip_{chip}, registers_{registers}, pins_{chip.io, chip.facts.spi_pins, bridge::mover::spi_unit},
          shifter_{chip.board, pins_, [this] { finish(); }} {
        constexpr unsigned prspi = 2;
        chip.guard(registers.r_spcr, "SPCR", "SPI", prspi,
                   [this](std::uint8_t value) { write_control(value); });
        chip.guard(registers.r_spdr, "SPDR", "SPI", prspi, [this](std::uint8_t value) { write_data(value); });
        chip.guard(registers.r_spsr, "SPSR", "SPI", prspi, [this](std::uint8_t value) {
            status() = static_cast<std::uint8_t>((status() & ~spi2x) | (value & spi2x));
        });
        chip.cpu.on_read(registers.r_spdr, [this] { touch_data(); });
        chip.cpu.on_read(registers.r_spsr, [this] { flags_seen_ = (status() & (spif | wcol)) != 0; });
        chip.cpu.on_reset.emplace_back([this] { write_control(0); });
    }

private:
    enum control_bit : std::uint8_t {
        cpha = 0x04,
        cpol = 0x08,
        dord = 0x20,
        enabled_as_master = 0x50,
        spie = 0x80
    };
    enum status_bit : std::uint8_t { spi2x = 0x01, wcol = 0x40, spif = 0x80 };

    std::uint8_t& control() const { return chip_.cpu.data(registers_.r_spcr); }
    std::uint8_t& status() const { return chip_.cpu.data(registers_.r_spsr); }
    bool enabled() const { return (control() & enabled_as_master) == enabled_as_master; }

    void write_control(std::uint8_t value) {
        control() = value;
        const takeover how = enabled() ? takeover::level : takeover::none;
        pins_.take(how, how);
        if (!enabled())
            shifter_.abort();
        shifter_.rest(chip_.cpu.after_write(), (value & cpol) != 0);
        if ((value & spie) != 0 && (status() & spif) != 0)
            avr_raise_interrupt(chip_.cpu.raw(), &registers_.spi);
    }

    // The flags clear when SPSR has been read with one of them set, and SPDR is then accessed.
    void touch_data() {
        if (!std::exchange(flags_seen_, false))
            return;
        avr_clear_interrupt(chip_.cpu.raw(), &registers_.spi);
        status() &= spi2x;
    }

    void write_data(std::uint8_t value) {
        touch_data();
        if (!enabled()) {
            chip_.board.out.note(message_kind::unit_off,
                                 "SPDR is written, but SPE and MSTR are not both set in SPCR");
        } else if (shifter_.busy()) {
            status() |= wcol;
            if (pins_.reach_display(chip_.board.pins) && !chip_.board.pins.display()->levels()[pin::cs_n])
                chip_.board.out.report(
                    finding_code::spi_partial_byte, chip_.cpu.now(), chip_.board.code.here(),
                    fmt::format("{:02X} was written to SPDR while {:02X} was still leaving, so it is "
                                "lost; wait for SPIF first",
                                value, shifter_.word()));
        } else {
            require_output(chip_, pins_.pin_of(pin::clock), "SPI", "SCK");
            require_output(chip_, pins_.pin_of(pin::data), "SPI", "MOSI");
            constexpr std::array<cycles, 4> dividers{4, 16, 64, 128};
            const cycles half = dividers[control() & 3] / ((status() & spi2x) != 0 ? 4 : 2);
            shifter_.send(chip_.cpu.after_write(),
                          {chip_.cpu.length_of(half), (control() & cpol) != 0, (control() & cpha) != 0,
                           (control() & dord) != 0},
                          chip_.hand_over(value));
        }
    }

    void finish() {
        chip_.cpu.data(registers_.r_spdr) = 0xFF; // nothing drives MISO
        status() |= spif;
        avr_raise_interrupt(chip_.cpu.raw(), &registers_.spi);
    }

    chip_parts chip_;
    avr_spi_t& registers_;
    unit_pins pins_;
    bridge::spi_shifter shifter_;
    bool flags_seen_ = false;
};

class usart : public unit {
public:
    usart(const chip_parts& chip, avr_uart_t& registers, unsigned index)
        : chip_{chip}, registers_{registers}, name_{fmt::format("USART{}", index)},
          pins_{chip.io, chip.facts.usart_pins.at(index), bridge::mover::spi_unit}, shifter_{chip.board,
                                                                                             pins_, [this] {
                                                                                                 finish();
                                                                                             }} {
        registers.flags = 0; // or simavr prints, and sleeps in real time
        const unsigned prr_bit = index == 0 ? 1 : 7 + index;
        const core::write_handler send_serial = chip.cpu.on_write(registers.r_udr, {});
        chip.guard(registers.r_udr, fmt::format("UDR{}", index), name_, prr_bit,
                   [this, send_serial](std::uint8_t value) {
                       if (is_spi_master())
                           return write_data(value);
                       if (avr_regbit_get(chip_.cpu.raw(), registers_.txen) != 0)
                           chip_.board.out.print(static_cast<char>(value));
                       send_serial(value);
                   });
        chip.cpu.describe(registers.r_ucsra, {fmt::format("UCSR{}A", index)});
        if (!pins_.pin_of(pin::clock))
            return;
        for (const io_address address : {registers.r_ucsrb, registers.r_ucsrc}) {
            const core::write_handler own = chip.cpu.on_write(address, {});
            chip.cpu.on_write(address, [this, own](std::uint8_t value) {
                own(value);
                follow_mode();
            });
        }
        chip.cpu.on_reset.emplace_back([this] { follow_mode(); });
    }

private:
    enum mode_bit : std::uint8_t { ucpol = 0x01, ucpha = 0x02, udord = 0x04, master_spi = 0xC0 };

    std::uint8_t mode() const { return chip_.cpu.data(registers_.r_ucsrc); }
    bool is_spi_master() const {
        return pins_.pin_of(pin::clock) && (mode() & master_spi) == master_spi &&
               avr_regbit_get(chip_.cpu.raw(), registers_.txen) != 0;
    }

    void follow_mode() {
        const bool master = is_spi_master();
        if (!std::exchange(was_master_, master) && !master)
            return;
        pins_.take(master ? takeover::level : takeover::none, master ? takeover::output : takeover::none);
        if (!master) {
            shifter_.abort();
            waiting_.reset();
        }
        shifter_.rest(chip_.cpu.after_write(), (mode() & ucpol) != 0);
    }

    void write_data(std::uint8_t value) {
        require_output(chip_, pins_.pin_of(pin::clock), name_, "XCK");
        if (!shifter_.busy()) {
            send(chip_.cpu.after_write(), chip_.hand_over(value));
        } else if (!waiting_) {
            waiting_ = chip_.hand_over(value);
            avr_clear_interrupt(chip_.cpu.raw(), &registers_.udrc);
            avr_regbit_clear(chip_.cpu.raw(), registers_.udrc.raised);
        } else if (pins_.reach_display(chip_.board.pins)) {
            chip_.board.out.report(
                finding_code::program_overrun, chip_.cpu.now(), chip_.board.code.here(),
                fmt::format("{:02X} was written to the {} before UDRE was set, so it is lost", value, name_));
        }
    }

    void send(picoseconds time, bridge::outgoing byte) {
        avr_t* const avr = chip_.cpu.raw();
        const cycles half =
            1 + (cycles{avr_regbit_get(avr, registers_.ubrrh)} << 8 | avr_regbit_get(avr, registers_.ubrrl));
        shifter_.send(
            time,
            {chip_.cpu.length_of(half), (mode() & ucpol) != 0, (mode() & ucpha) != 0, (mode() & udord) != 0},
            byte);
        avr_raise_interrupt(avr, &registers_.udrc);
    }

    void finish() {
        if (avr_regbit_get(chip_.cpu.raw(), registers_.rxen) != 0)
            avr_raise_interrupt(chip_.cpu.raw(), &registers_.rxc);
        if (waiting_)
            send(chip_.board.time.now(), *std::exchange(waiting_, std::nullopt));
        else
            avr_raise_interrupt(chip_.cpu.raw(), &registers_.txc);
    }

    chip_parts chip_;
    avr_uart_t& registers_;
    std::string name_;
    unit_pins pins_;
    bridge::spi_shifter shifter_;
    std::optional<bridge::outgoing> waiting_;
    bool was_master_ = false;
};

} // namespace

void add_spi(const chip_parts& chip, unit_list& all) {
    if (const auto found = chip.cpu.units<avr_spi_t>("spi"); !found.empty())
        all.push_back(std::make_unique<spi_master>(chip, *found.back()));
}

void add_usarts(const chip_parts& chip, unit_list& all) {
    for (avr_uart_t* registers : chip.cpu.units<avr_uart_t>("uart"))
        all.push_back(
            std::make_unique<usart>(chip, *registers, static_cast<unsigned>(registers->name - '0') % 4));
}

} // namespace oledsim::avr
