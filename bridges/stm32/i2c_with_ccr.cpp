// The I2C unit of the F1 and F4 (RM0008, 26).
#include "bridges/stm32/i2c_unit.h"
#include "bridges/stm32/tick_clock.h"
#include "model/checks/timing_checks.h"

#include <algorithm>
#include <utility>

namespace oledsim::stm32 {
namespace {

class i2c_with_ccr : public i2c_unit {
public:
    using i2c_unit::i2c_unit;

    std::uint32_t read(address offset, width /*size*/) override {
        const std::uint32_t value = offset == sr1 ? status() : offset == sr2 ? state() : reg(offset);
        if (offset == sr1)
            address_seen_ = (value & addr) != 0;
        const bool clears_address = offset == sr2 && std::exchange(address_seen_, false);
        if (!clears_address && (offset != dr || (reg(sr1) & rxne) == 0))
            return value;
        chip_.core.disturb();
        if (clears_address)
            reg(sr1) &= ~addr;
        else if (held_back_)
            reg(dr) = *std::exchange(held_back_, std::nullopt);
        else
            reg(sr1) &= ~rxne;
        proceed();
        return value;
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        if (offset == cr1 && (value & swrst) != 0) {
            reset();
        } else if (offset == sr1) {
            reg(sr1) &= value | ~af;
        } else if (offset == dr) {
            write_data(value);
        } else if (const std::uint32_t before = std::exchange(reg(offset), value); offset == cr1) {
            write_control(before, value);
        }
        proceed();
    }

    void reset() override {
        held_back_.reset();
        i2c_unit::reset();
    }

    std::optional<awaited_register> awaited(address offset) const override {
        return awaited_register{name() + (offset == sr1   ? "->SR1"
                                          : offset == sr2 ? "->SR2"
                                                          : ""),
                                (reg(cr1) & pe) == 0 ? name() + " is not enabled (PE in CR1)" : ""};
    }

private:
    enum offset : address { cr1 = 0x00, cr2 = 0x04, dr = 0x10, sr1 = 0x14, sr2 = 0x18, ccr = 0x1C };
    enum cr1_bit : std::uint32_t {
        pe = 1,
        start = 1 << 8,
        stop = 1 << 9,
        ack = 1 << 10,
        pos = 1 << 11,
        swrst = 1 << 15
    };
    enum cr2_bit : std::uint32_t {
        iterren = 1 << 8,
        itevten = 1 << 9,
        itbufen = 1 << 10,
        dmaen = 1 << 11,
        last = 1 << 12
    };
    enum sr1_bit : std::uint32_t { sb = 1, addr = 2, btf = 4, rxne = 1 << 6, txe = 1 << 7, af = 1 << 10 };

    std::uint32_t status() const {
        const bool empty = phase_ == phase::sending && !waiting_ && !ending_;
        return reg(sr1) | flag_if(empty, txe) |
               flag_if((empty && bytes_ > 0 && !shifter_.busy()) || held_back_, btf);
    }
    /// MSL, BUSY and TRA.
    std::uint32_t state() const {
        return flag_if(phase_ != phase::idle, 3) | flag_if(phase_ == phase::sending, 4);
    }

    void write_control(std::uint32_t before, std::uint32_t value) {
        if ((value & ~before & start) != 0 && pins_.pin_of(pin::clock))
            start_place_ = chip_.board.code.here();
        // The unit finishes its transfer before it switches off.
        if ((value & ~before & pe) != 0 && phase_ == phase::idle)
            switch_to(true);
        if ((value & (pe | start)) == start)
            chip_.board.out.note(message_kind::unit_off,
                                 "a START is asked of " + name() + ", but PE is not set in its CR1");
    }

    void write_data(std::uint32_t value) {
        if ((reg(sr1) & sb) != 0) {
            reg(sr1) &= ~sb;
            begin(operation::write, outgoing(value));
        } else if (phase_ == phase::sending) {
            if (waiting_)
                report_loss(fmt::format("{:02X} was written to {}->DR before TXE was set, so {:02X} is lost",
                                        value & 0xFF, spec.name, waiting_->value));
            waiting_ = outgoing(value);
            written_too_late_ = (reg(cr1) & (start | stop)) != 0;
        }
    }

    bridge::i2c_pace pace() const override {
        const double count = std::max(field(reg(ccr), 0, 12), 1U);
        const bool fast = has_bit(reg(ccr), 15);
        const bool duty = has_bit(reg(ccr), 14);
        const picoseconds low = length_of(count * (!fast ? 1 : duty ? 16 : 2), clock());
        return {low, length_of(count * (fast && duty ? 9 : 1), clock()), low / 4};
    }

    bool acknowledges() const override {
        if ((reg(cr2) & dmaen) != 0 && (reg(cr2) & last) != 0 && received_.remaining <= 1)
            return false;
        // With POS, ACK speaks of the next byte.
        return (reg(cr1) & ack) != 0 || ((reg(cr1) & pos) != 0 && bytes_ == 0);
    }

    void finish(operation what) override {
        ending_ = false;
        if (what == operation::start || what == operation::stop) {
            reg(cr1) &= ~(what == operation::start ? start : stop);
            reg(sr1) = (reg(sr1) & ~(sb | addr)) | flag_if(what == operation::start, sb);
            phase_ = what == operation::start ? phase::address : phase::idle;
            bytes_ = 0;
            waiting_.reset();
        } else if (phase_ == phase::address) {
            choose_phase();
            reg(sr1) |= shifter_.acknowledged() ? addr : af;
        } else if (what == operation::write) {
            ++bytes_;
            reg(sr1) |= flag_if(!shifter_.acknowledged(), af);
        } else {
            ++bytes_;
            if ((reg(sr1) & rxne) != 0)
                held_back_ = shifter_.byte();
            else
                reg(dr) = shifter_.byte();
            reg(sr1) |= rxne;
            phase_ = shifter_.acknowledged() ? phase_ : phase::refused;
        }
    }

    void begin_next() {
        const bool reads_first = phase_ == phase::receiving && bytes_ == 0;
        if (!shifter_.owns_bus())
            reg(cr1) &= ~stop;
        if ((reg(sr1) & addr) != 0 && ((reg(cr1) & (start | stop)) == 0 || reads_first))
            return;
        if ((reg(cr1) & (start | stop)) != 0 && !reads_first &&
            (shifter_.owns_bus() || (reg(cr1) & pe) != 0)) {
            if (waiting_ && !written_too_late_)
                report_loss(
                    fmt::format("the transfer was ended while {:02X} was still in {}->DR, so it is lost",
                                waiting_->value, spec.name));
            // The hold and the setup of the data are the unit's own, and no register shows them.
            if (pins_.reach_display(chip_.board.pins) && !std::exchange(scope_sent_, true))
                chip_.board.out.send(
                    {message_kind::scope, {}, static_cast<std::uint32_t>(timing_scope::phases_and_reset)});
            waiting_.reset();
            ending_ = true;
            begin((reg(cr1) & stop) != 0 ? operation::stop : operation::start,
                  {0, std::exchange(start_place_, {})});
        } else if (phase_ == phase::sending && waiting_) {
            begin(operation::write, *std::exchange(waiting_, std::nullopt));
        } else if (phase_ == phase::receiving && !held_back_) {
            begin(operation::read);
        } else if (phase_ == phase::idle && (reg(cr1) & pe) == 0) {
            reg(sr1) = 0;
            pins_.enable(false);
        }
    }

    void proceed() override {
        if (!shifter_.busy())
            begin_next();
        const std::uint32_t flags = status();
        const std::uint32_t events = sb | addr | btf | flag_if((reg(cr2) & itbufen) != 0, txe | rxne);
        event_.set((reg(cr2) & itevten) != 0 && (flags & events) != 0);
        error_.set((reg(cr2) & iterren) != 0 && (flags & af) != 0);
        to_send_.set((reg(cr2) & dmaen) != 0 && (flags & (txe | addr)) == txe);
        received_.set((reg(cr2) & dmaen) != 0 && (flags & rxne) != 0);
    }

    interrupt_line event_ = line(0);
    interrupt_line error_ = line(1);
    /// Received while the data register was still full.
    std::optional<std::uint8_t> held_back_;
    bridge::place_id start_place_{};
    unsigned bytes_ = 0;
    /// A START or a STOP is being made.
    bool ending_ = false;
    /// Once the end has been asked for, drivers write the data register only to quieten TXE.
    bool written_too_late_ = false;
    bool address_seen_ = false;
    bool scope_sent_ = false;
};

} // namespace

std::unique_ptr<unit> make_i2c_with_ccr(chip& owner, const unit_spec& spec) {
    return std::make_unique<i2c_with_ccr>(owner, spec);
}

} // namespace oledsim::stm32
