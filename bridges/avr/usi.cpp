#include "bridges/avr/units.h"
#include "model/base/text.h"
#include "model/checks/timing_checks.h"

#include <utility>

namespace oledsim::avr {
namespace {

/// As a master that the firmware clocks and polls.
class usi : public unit {
public:
    explicit usi(const chip_parts& chip) : chip_{chip} {
        const auto names = split(chip.facts.usi_pins);
        clock_pin_ = bridge::pin_named(names[0]);
        output_pin_ = bridge::pin_named(names[1]);
        input_pin_ = bridge::pin_named(names[2]);
        constexpr unsigned prusi = 1;
        chip.guard(usicr, "USICR", "USI", prusi, [this](std::uint8_t value) { write_control(value); });
        chip.guard(usisr, "USISR", "USI", prusi, [this](std::uint8_t value) {
            // A one clears its flag.
            data(usisr) =
                static_cast<std::uint8_t>((data(usisr) & ~value & ~counter_bits) | (value & counter_bits));
        });
        chip.guard(usidr, "USIDR", "USI", prusi, [this](std::uint8_t value) {
            data(usidr) = value;
            put();
        });
        chip.io.after_change = [this] { follow_pins(); };
    }

private:
    enum address : io_address { usicr = 0x2D, usisr = 0x2E, usidr = 0x2F, usibr = 0x30 };
    enum control_bit : std::uint8_t {
        usitc = 0x01,
        usiclk = 0x02,
        usics0 = 0x04,
        usics1 = 0x08,
        usiwm0 = 0x10,
        usiwm1 = 0x20,
        usioie = 0x40
    };
    enum status_bit : std::uint8_t { counter_bits = 0x0F, usipf = 0x20, usioif = 0x40, usisif = 0x80 };

    std::uint8_t& data(io_address at) const { return chip_.cpu.data(at); }
    bool is_set(control_bit bit) const { return (data(usicr) & bit) != 0; }
    bool level(pin_number which) const { return chip_.board.pins.level(which); }

    void write_control(std::uint8_t value) {
        data(usicr) = static_cast<std::uint8_t>(value & ~(usitc | usiclk));
        counts_strobes_ = (value & usiclk) != 0;
        if (is_set(usioie) || (is_set(usics0) && !is_set(usics1)))
            chip_.board.out.note(message_kind::unit_lacking, "the USI's interrupt or timer clock");
        // The unit moves SDA in the very instant of SCL's fall, so the hold is no doing of the firmware's.
        if (is_set(usiwm1) && chip_.board.pins.role_of(clock_pin_) == pin::clock &&
            !std::exchange(scope_sent_, true))
            chip_.board.out.send(
                {message_kind::scope, {}, static_cast<std::uint32_t>(timing_scope::phases_and_reset)});
        if ((value & usitc) != 0)
            chip_.io.toggle(clock_pin_);
        if (counts_strobes_ && !is_set(usics1) && !is_set(usics0)) {
            shift();
            count();
        }
        put();
        follow_pins();
        if ((value & usitc) != 0 && counts_strobes_ && is_set(usics1))
            count();
    }

    void shift() { data(usidr) = static_cast<std::uint8_t>(data(usidr) << 1 | (level(input_pin_) ? 1 : 0)); }

    void count() {
        const unsigned counter = (data(usisr) + 1U) & counter_bits;
        data(usisr) =
            static_cast<std::uint8_t>((data(usisr) & ~counter_bits) | counter | (counter == 0 ? usioif : 0));
        if (counter == 0 && chip_.facts.prr != 0)
            data(usibr) = data(usidr);
    }

    void follow_pins() {
        const bool clock_moved = std::exchange(clock_, level(clock_pin_)) != level(clock_pin_);
        if (input_ != level(input_pin_) && clock_ && !clock_moved && is_set(usiwm1))
            data(usisr) |= input_ ? usisif : usipf;
        if (clock_moved && is_set(usics1)) {
            if (clock_ != is_set(usics0))
                shift();
            if (!counts_strobes_)
                count();
            put();
        }
        input_ = level(input_pin_);
    }

    // With the pin as its clock, the output latch is open only in the half before the sampling edge.
    void put() {
        if (!is_set(usics1) || level(clock_pin_) == is_set(usics0))
            latch_ = (data(usidr) & 0x80) != 0;
        const takeover two_wire = is_set(usiwm1) ? takeover::shared_open_drain : takeover::none;
        chip_.io.take(clock_pin_, two_wire, true);
        chip_.io.take(input_pin_, two_wire, latch_);
        chip_.io.take(output_pin_, is_set(usiwm0) && !is_set(usiwm1) ? takeover::level : takeover::none,
                      latch_);
        chip_.io.settle(chip_.cpu.after_write(), bridge::mover::processor);
    }

    chip_parts chip_;
    pin_number clock_pin_{};
    pin_number output_pin_{};
    pin_number input_pin_{};
    bool counts_strobes_ = false;
    bool latch_ = false;
    bool clock_ = true;
    bool input_ = true;
    bool scope_sent_ = false;
};

} // namespace

void add_usi(const chip_parts& chip, unit_list& all) {
    if (!chip.facts.usi_pins.empty())
        all.push_back(std::make_unique<usi>(chip));
}

} // namespace oledsim::avr
