// The USART's transmitter, at its true pace. Nothing is ever received.
#include "bridges/stm32/dma.h"
#include "bridges/stm32/tick_clock.h"

#include <algorithm>
#include <utility>

namespace oledsim::stm32 {
namespace {

struct usart_layout {
    address status, data, brr, cr1, cr2, cr3;
    unsigned enable_bit;
};
constexpr usart_layout with_sr{0x00, 0x04, 0x08, 0x0C, 0x10, 0x14, 13};
constexpr usart_layout with_isr{0x1C, 0x28, 0x0C, 0x00, 0x04, 0x08, 0};

class usart : public unit {
public:
    usart(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, has_isr_{spec.kind == unit_kind::usart_with_isr}, at_{has_isr_ ? with_isr
                                                                                            : with_sr},
          to_send_{owner, spec, dma_request::direction::to_unit}, timer_{owner.board.time, [this] {
                                                                             complete_ = !waiting_;
                                                                             proceed();
                                                                         }} {}

    void reset() override {
        unit::reset();
        waiting_.reset();
        complete_ = true;
        proceed();
    }

    std::uint32_t read(address offset, width /*size*/) override {
        // The newer design acknowledges that its transmitter and its receiver are on.
        const std::uint32_t acknowledges = field(reg(at_.cr1), 3, 1) << 21 | field(reg(at_.cr1), 2, 1) << 22;
        return offset == at_.status ? status() | flag_if(has_isr_, acknowledges) : reg(offset);
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        constexpr address icr = 0x20;
        if (offset == at_.data) {
            waiting_ = static_cast<char>(value);
            complete_ = false;
        } else if (offset == (has_isr_ ? icr : at_.status)) {
            complete_ = complete_ && ((value & tc) != 0) != has_isr_;
        } else {
            reg(offset) = value;
        }
        if (offset == at_.cr2 && has_bit(value, 11))
            chip_.board.out.note(message_kind::unit_lacking, name() + "'s synchronous mode");
        proceed();
    }

    std::optional<awaited_register> awaited(address /*offset*/) const override {
        return awaited_register{"the status of " + name()};
    }

private:
    /// Their interrupt enables have the same bits in CR1.
    enum flag : std::uint32_t { tc = 1 << 6, txe = 1 << 7 };

    std::uint32_t status() const { return flag_if(!waiting_, txe) | flag_if(complete_, tc); }

    void proceed() {
        const std::uint32_t control = reg(at_.cr1);
        if (waiting_ && !timer_.is_set() && has_bit(control, at_.enable_bit) && has_bit(control, 3)) {
            chip_.board.out.print(*std::exchange(waiting_, std::nullopt));
            const double cycles_a_bit =
                std::max(reg(at_.brr) & 0xFFFF, 16U) / (has_bit(control, 15) ? 2.0 : 1.0);
            timer_.set(now() + length_of(10 * cycles_a_bit, clock()));
        }
        interrupt_.set((status() & control) != 0);
        to_send_.set(has_bit(reg(at_.cr3), 7) && !waiting_);
    }

    bool has_isr_;
    const usart_layout& at_;
    dma_request to_send_;
    bridge::timer timer_;
    interrupt_line interrupt_ = line(0);
    std::optional<char> waiting_;
    bool complete_ = true;
};

} // namespace

std::unique_ptr<unit> make_usart(chip& owner, const unit_spec& spec) {
    return std::make_unique<usart>(owner, spec);
}

} // namespace oledsim::stm32
