// The I2C unit of the F0 (RM0091, 26).
#include "bridges/stm32/i2c_unit.h"
#include "bridges/stm32/tick_clock.h"

#include <algorithm>
#include <utility>

namespace oledsim::stm32 {
namespace {

class i2c_with_timingr : public i2c_unit {
public:
    using i2c_unit::i2c_unit;

    std::uint32_t read(address offset, width /*size*/) override {
        if (offset == rxdr && (reg(isr) & rxne) != 0) {
            chip_.core.disturb();
            reg(isr) &= ~rxne;
            proceed();
        }
        return offset == isr ? status() : reg(offset);
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        if (offset == icr) {
            reg(isr) &= ~(value & (nackf | stopf));
        } else if (offset == isr) {
            waiting_ = (value & txe) != 0 ? std::nullopt : waiting_;
        } else if (offset == txdr && waiting_) {
            report_loss(fmt::format("{:02X} was written to {}->TXDR before TXIS was set, so it is lost",
                                    value & 0xFF, spec.name));
        } else if (offset == txdr) {
            waiting_ = outgoing(value);
        } else if (offset == cr2) {
            write_transfer(value);
        } else if (((std::exchange(reg(offset), value) ^ value) & pe) != 0 && offset == cr1) {
            switch_to((value & pe) != 0);
            reg(isr) = 0;
            reg(cr2) &= ~(start | stop);
        }
        proceed();
    }

    std::optional<awaited_register> awaited(address /*offset*/) const override {
        return awaited_register{name() + "->ISR",
                                (reg(cr1) & pe) == 0 ? name() + " is not enabled (PE in CR1)" : ""};
    }

private:
    enum offset : address {
        cr1 = 0x00,
        cr2 = 0x04,
        timingr = 0x10,
        isr = 0x18,
        icr = 0x1C,
        rxdr = 0x24,
        txdr = 0x28
    };
    enum cr1_bit : std::uint32_t { pe = 1, anfoff = 1 << 12, txdmaen = 1 << 14, rxdmaen = 1 << 15 };
    enum cr2_bit : std::uint32_t { start = 1 << 13, stop = 1 << 14, reload = 1 << 24, autoend = 1 << 25 };
    enum isr_bit : std::uint32_t {
        txe = 1,
        txis = 2,
        rxne = 4,
        nackf = 1 << 4,
        stopf = 1 << 5,
        tc = 1 << 6,
        tcr = 1 << 7,
        busy = 1 << 15
    };

    std::uint32_t status() const {
        return reg(isr) | flag_if(!waiting_, txe) |
               flag_if(phase_ == phase::sending && !waiting_ && left_ > 0, txis) |
               flag_if(shifter_.owns_bus(), busy);
    }

    void write_transfer(std::uint32_t value) {
        if ((reg(cr1) & pe) == 0 && (value & start) != 0)
            chip_.board.out.note(message_kind::unit_off,
                                 "a START is asked of " + name() + ", but PE is not set in its CR1");
        if ((value & start) != 0 && pins_.reach_display(chip_.board.pins))
            start_place_ = chip_.board.code.here();
        // Only the unit clears these two.
        reg(cr2) = (reg(cr1) & pe) != 0 ? value | (reg(cr2) & (start | stop)) : value & ~(start | stop);
        if ((value & (start | stop)) != 0)
            reg(isr) &= ~tc;
        if ((reg(isr) & tcr) != 0 && field(value, 16, 8) != 0) {
            reg(isr) &= ~tcr;
            left_ = field(value, 16, 8);
        }
    }

    // Each count begins once the unit has seen SCL change: after its filters, and two or three of its own
    // clocks. The analog filter takes 50 to 260 ns, and SCL up to 300 ns to rise.
    bridge::i2c_pace pace() const override {
        constexpr address cfgr3 = 0x30;
        const bool on_internal =
            spec.name == "I2C1" && !has_bit(chip_.unit_of(unit_kind::rcc_f0)->reg(cfgr3), 4);
        const hertz source = on_internal           ? chip_.kind.internal_clock
                             : spec.name == "I2C1" ? chip_.clocks.system
                                                   : clock();
        const std::uint32_t timing = reg(timingr);
        const auto scaled = [&](std::uint32_t count) {
            return length_of((field(timing, 28, 4) + 1.0) * count, source);
        };
        const bool filters = (reg(cr1) & anfoff) == 0;
        const picoseconds seen = length_of(2.5 + field(reg(cr1), 8, 4), source) + (filters ? 155ns : 0ns);
        const picoseconds leeway = length_of(0.5, source) + (filters ? 105ns : 0ns);
        const picoseconds hold = scaled(field(timing, 16, 4)) + length_of(1, source);
        const picoseconds low =
            std::max(scaled(field(timing, 0, 8) + 1), hold + scaled(field(timing, 20, 4) + 1));
        return {seen + low, seen + scaled(field(timing, 8, 8) + 1) + 150ns, seen + hold, leeway,
                leeway + 150ns};
    }

    bool acknowledges() const override {
        return (left_ > 0 || (reg(cr2) & reload) != 0) && (reg(cr2) & stop) == 0;
    }

    void finish(operation what) override {
        if (what == operation::start) {
            phase_ = phase::address;
            begin(operation::write, {(reg(cr2) & 0xFE) | field(reg(cr2), 10, 1), {}});
        } else if (what == operation::stop) {
            phase_ = phase::idle;
            reg(cr2) &= ~stop;
            reg(isr) = (reg(isr) & ~(tc | tcr)) | stopf;
        } else if (phase_ == phase::address) {
            choose_phase();
            reg(cr2) &= ~start;
            left_ = field(reg(cr2), 16, 8);
        } else if (what == operation::read) {
            reg(rxdr) = shifter_.byte();
            reg(isr) |= rxne;
        } else if (!shifter_.acknowledged()) {
            phase_ = phase::refused;
        }
        reg(isr) |= flag_if(phase_ == phase::refused, nackf);
    }

    void begin_next() {
        if (!shifter_.owns_bus())
            reg(cr2) &= ~stop;
        const bool all_done = phase_ != phase::idle && left_ == 0;
        if (phase_ == phase::refused || (reg(cr2) & stop) != 0 ||
            (all_done && (reg(cr2) & (reload | autoend | start)) == autoend &&
             (reg(isr) & (tc | tcr)) == 0)) {
            begin(operation::stop);
        } else if ((reg(cr2) & start) != 0 && (phase_ == phase::idle || all_done)) {
            begin(operation::start, {0, start_place_});
        } else if (all_done) {
            reg(isr) |= flag_if((reg(isr) & (tc | tcr)) == 0, (reg(cr2) & reload) != 0 ? tcr : tc);
        } else if (phase_ == phase::sending && waiting_) {
            --left_;
            begin(operation::write, *std::exchange(waiting_, std::nullopt));
        } else if (phase_ == phase::receiving && (reg(isr) & rxne) == 0) {
            --left_;
            begin(operation::read);
        }
    }

    void proceed() override {
        if (!shifter_.busy())
            begin_next();
        // Each flag's enable has the same bit in CR1, and TC's serves for TCR too.
        const std::uint32_t flags = status();
        interrupt_.set(((flags | (flags & tcr) >> 1) & reg(cr1) & (txis | rxne | nackf | stopf | tc)) != 0);
        to_send_.set((reg(cr1) & txdmaen) != 0 && (flags & txis) != 0);
        received_.set((reg(cr1) & rxdmaen) != 0 && (flags & rxne) != 0);
    }

    interrupt_line interrupt_ = line(0);
    bridge::place_id start_place_{};
    /// Of NBYTES, those that have not begun.
    unsigned left_ = 0;
};

} // namespace

std::unique_ptr<unit> make_i2c_with_timingr(chip& owner, const unit_spec& spec) {
    return std::make_unique<i2c_with_timingr>(owner, spec);
}

} // namespace oledsim::stm32
