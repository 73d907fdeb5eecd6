// The SPI as a master: with one buffer (RM0008, 25), or with FIFOs (RM0091, 28). Nothing answers on MISO.
#include "bridges/stm32/dma.h"
#include "bridges/stm32/gpio.h"
#include "bridges/stm32/tick_clock.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <utility>

namespace oledsim::stm32 {
namespace {

class spi : public unit {
public:
    spi(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, has_fifo_{spec.kind == unit_kind::spi_with_fifo}, pins_{owner, spec,
                                                                                     bridge::mover::spi_unit},
          shifter_{owner.board, pins_, [this] { finish(); }}, to_send_{owner, spec,
                                                                       dma_request::direction::to_unit},
          received_{owner, spec, dma_request::direction::from_unit} {}

    void reset() override {
        unit::reset();
        reg(cr2) = flag_if(has_fifo_, 0x700);
        shifter_.abort();
        waiting_.clear();
        unread_ = 0;
        follow_control();
        proceed();
    }

    std::uint32_t read(address offset, width size) override {
        if (offset == sr) {
            const std::uint32_t value = status();
            if (std::exchange(data_read_, false))
                reg(sr) &= ~ovr;
            return value;
        }
        if (offset == dr) {
            chip_.core.disturb();
            unread_ -= std::min(unread_, words_in(size));
            data_read_ = true;
            proceed();
        }
        return reg(offset);
    }

    void write(address offset, std::uint32_t value, width size) override {
        if (offset == dr) {
            for (unsigned i = 0; i < words_in(size); ++i)
                add_word(value >> 8 * i & ((1U << bits()) - 1));
        } else if (offset != sr) {
            reg(offset) = value;
            follow_control();
        }
        proceed();
    }

    std::optional<awaited_register> awaited(address /*offset*/) const override {
        return awaited_register{
            name() + "->SR", is_master() ? "" : name() + " is not enabled as a master (SPE and MSTR in CR1)"};
    }

private:
    enum offset : address { cr1 = 0x00, cr2 = 0x04, sr = 0x08, dr = 0x0C };
    enum cr1_bit : std::uint32_t {
        cpha = 1,
        cpol = 2,
        mstr = 4,
        spe = 1 << 6,
        lsbfirst = 1 << 7,
        ssi = 1 << 8,
        ssm = 1 << 9,
        rxonly = 1 << 10,
        dff = 1 << 11,
        bidimode = 1 << 15
    };
    enum cr2_bit : std::uint32_t {
        rxdmaen = 1,
        txdmaen = 2,
        ssoe = 4,
        rxneie = 1 << 6,
        txeie = 1 << 7,
        frxth = 1 << 12
    };
    enum sr_bit : std::uint32_t { rxne = 1, txe = 2, modf = 1 << 5, ovr = 1 << 6, bsy = 1 << 7 };

    bool is_master() const { return (reg(cr1) & (spe | mstr)) == (spe | mstr); }
    unsigned bits() const {
        const unsigned size = field(reg(cr2), 8, 4);
        return has_fifo_ ? (size < 3 ? 8 : size + 1) : (reg(cr1) & dff) != 0 ? 16 : 8;
    }
    /// With the FIFO, an access of more than a byte moves two short words.
    unsigned words_in(width size) const { return has_fifo_ && bits() <= 8 && size != width::byte ? 2 : 1; }
    unsigned capacity() const { return !has_fifo_ ? 1 : bits() <= 8 ? 4 : 2; }

    std::uint32_t status() const {
        const auto queued = static_cast<unsigned>(waiting_.size());
        const unsigned threshold = has_fifo_ && bits() <= 8 && (reg(cr2) & frxth) == 0 ? 2 : 1;
        const auto level = [&](unsigned words) {
            return flag_if(has_fifo_, std::min(words * 4 / capacity(), 3U));
        };
        return reg(sr) | flag_if(unread_ >= threshold, rxne) | flag_if(queued <= capacity() / 2, txe) |
               flag_if(shifter_.busy(), bsy) | level(unread_) << 9 | level(queued) << 11;
    }

    void add_word(unsigned value) {
        const bool reaches_display = pins_.reach_display(chip_.board.pins);
        if (waiting_.size() == capacity()) {
            if (!is_master())
                chip_.board.out.note(message_kind::unit_off,
                                     name() +
                                         "->DR is written, but SPE and MSTR are not both set in its CR1");
            else if (reaches_display && !chip_.board.pins.display()->levels()[pin::cs_n])
                chip_.board.out.report(
                    finding_code::program_overrun, now(), chip_.board.code.here(),
                    fmt::format("{:02X} was written to {}->DR before TXE was set, so {:02X} is lost", value,
                                spec.name, waiting_.back().value));
            waiting_.pop_back();
        }
        waiting_.push_back({value, reaches_display ? chip_.sender() : bridge::place_id{}});
    }

    void follow_control() {
        if (is_master() && (reg(cr1) & (ssm | ssi)) == ssm) {
            chip_.board.out.note(
                message_kind::unit_off,
                name() + " has a mode fault, and switches itself off: SSM is set in its CR1, but SSI is not");
            reg(cr1) &= ~(spe | mstr);
            reg(sr) |= modf;
        }
        if (is_master() && (reg(cr1) & rxonly) != 0)
            chip_.board.out.note(message_kind::unit_lacking, name() + "'s receive-only mode");
        // A word that has begun is finished first.
        if (shifter_.busy())
            return;
        pins_.enable(is_master());
        pins_.select((reg(cr1) & ssm) == 0 && (reg(cr2) & ssoe) != 0 ? std::optional{false} : std::nullopt);
        shifter_.rest(now(), (reg(cr1) & cpol) != 0);
    }

    void finish() {
        if ((reg(cr1) & bidimode) == 0) {
            reg(sr) |= flag_if(unread_ == capacity(), ovr);
            unread_ = std::min(unread_ + 1, capacity());
        }
        if (!is_master())
            follow_control();
        proceed();
    }

    void proceed() {
        if (!shifter_.busy() && is_master() && !waiting_.empty()) {
            pins_.require_pins("SCK", "MOSI");
            const std::uint32_t control = reg(cr1);
            shifter_.send(now(),
                          {length_of(1 << field(control, 3, 3), clock()), (control & cpol) != 0,
                           (control & cpha) != 0, (control & lsbfirst) != 0, static_cast<int>(bits())},
                          waiting_.front());
            waiting_.pop_front();
        }
        shifter_.following = waiting_.empty() ? std::nullopt : std::optional{waiting_.front().value};
        const std::uint32_t flags = status();
        const auto wants = [&](cr2_bit enable, sr_bit flag) {
            return (reg(cr2) & enable) != 0 && (flags & flag) != 0;
        };
        interrupt_.set(wants(txeie, txe) || wants(rxneie, rxne));
        to_send_.set(wants(txdmaen, txe));
        received_.set(wants(rxdmaen, rxne));
    }

    bool has_fifo_;
    unit_pins pins_;
    bridge::spi_shifter shifter_;
    dma_request to_send_;
    dma_request received_;
    interrupt_line interrupt_ = line(0);
    std::deque<bridge::outgoing> waiting_;
    unsigned unread_ = 0;
    /// A read of DR and then of SR clears OVR.
    bool data_read_ = false;
};

} // namespace

std::unique_ptr<unit> make_spi(chip& owner, const unit_spec& spec) {
    return std::make_unique<spi>(owner, spec);
}

} // namespace oledsim::stm32
