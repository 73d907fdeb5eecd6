// The timers as counters, with their update and compare flags. Their outputs drive no pins.
#include "bridges/stm32/chip.h"
#include "bridges/stm32/tick_clock.h"

#include <algorithm>

namespace oledsim::stm32 {
namespace {

class general_timer : public unit {
public:
    general_timer(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, highest_{spec.kind == unit_kind::wide_timer ? ~0U : 0xFFFFU},
          timer_{owner.board.time, [this] { clocks_changed(); }} {}

    void reset() override {
        unit::reset();
        reg(arr) = highest_;
        position_ = prescaler_ = repeats_left_ = 0;
        plan();
    }

    std::uint32_t read(address offset, width /*size*/) override {
        if (offset != cnt)
            return reg(offset);
        catch_up();
        if (is_counting())
            chip_.core.disturb();
        return mirrored(position_);
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        catch_up();
        if (offset == sr) {
            reg(sr) &= value;
        } else if (offset == cnt) {
            position_ = mirrored(value & highest_);
        } else if (offset == egr) {
            reg(sr) |= value & compare_flags;
            if ((value & 1) != 0)
                update(!has_bit(reg(cr1), 2));
        } else {
            reg(offset) = offset == arr || offset >= ccr1 ? value & highest_ : value & 0xFFFF;
        }
        if (offset == dier && field(value, 8, 5) != 0)
            chip_.board.out.note(message_kind::unit_lacking, name() + "'s DMA requests");
        plan();
    }

    void clocks_changed() override {
        catch_up();
        plan();
    }

    std::optional<awaited_register> awaited(address /*offset*/) const override {
        return is_counting() ? std::nullopt : std::optional{awaited_register{name()}};
    }

private:
    enum offset : address {
        cr1 = 0x00,
        smcr = 0x08,
        dier = 0x0C,
        sr = 0x10,
        egr = 0x14,
        ccmr1 = 0x18,
        cnt = 0x24,
        psc = 0x28,
        arr = 0x2C,
        rcr = 0x30,
        ccr1 = 0x34
    };
    enum flag : std::uint32_t { uif = 1, compare_flags = 0x1E };

    /// An encoder or an outside clock never moves.
    bool is_counting() const {
        const std::uint32_t slave_mode = field(reg(smcr), 0, 3);
        return has_bit(reg(cr1), 0) && reg(arr) != 0 &&
               (slave_mode == 0 || (slave_mode >= 4 && slave_mode < 7)) && !has_bit(reg(smcr), 14) &&
               chip_.is_clocked(spec);
    }
    /// Counting down is counting up from the other end.
    std::uint32_t mirrored(std::uint32_t value) const {
        return field(reg(cr1), 4, 3) == 1 ? (reg(arr) - value) & highest_ : value;
    }
    std::uint64_t ticks_to_wrap() const {
        return std::uint64_t{position_ > reg(arr) ? highest_ : reg(arr)} - position_ + 1;
    }

    /// Nothing if the channel is an input, or can never match.
    std::optional<std::uint64_t> ticks_to_match(unsigned channel) const {
        const std::uint32_t compare = reg(ccr1 + 4 * channel);
        if (field(reg(ccmr1 + channel / 2 * 4), channel % 2 * 8, 2) != 0 || compare > reg(arr))
            return std::nullopt;
        const std::uint32_t target = mirrored(compare);
        return target > position_ ? target - position_ : ticks_to_wrap() + target;
    }

    void update(bool sets_flag) {
        position_ = 0;
        repeats_left_ = reg(rcr) & 0xFF;
        prescaler_ = reg(psc);
        reg(sr) |= flag_if(sets_flag && !has_bit(reg(cr1), 1), uif);
    }

    void catch_up() {
        std::uint64_t passed = ticks_.ticks_at(now()) - seen_;
        seen_ += passed;
        if (passed == 0)
            return;
        for (unsigned channel = 0; channel < 4; ++channel)
            reg(sr) |= flag_if(ticks_to_match(channel).value_or(passed + 1) <= passed, 2U << channel);
        if (passed < ticks_to_wrap()) {
            position_ += static_cast<std::uint32_t>(passed);
            return;
        }
        passed -= ticks_to_wrap();
        if (repeats_left_ > 0) {
            --repeats_left_;
        } else {
            update(true);
            if (has_bit(reg(cr1), 3)) // one pulse
                reg(cr1) &= ~1U;
        }
        position_ = is_counting() ? static_cast<std::uint32_t>(passed % (reg(arr) + std::uint64_t{1})) : 0;
    }

    // A flag that is set already needs no event, so a timer that only makes PWM costs nothing.
    void plan() {
        // On a divided bus, the timers get twice its clock.
        const double source = clock().value * (clock() == chip_.clocks.of[bus::core] ? 1 : 2);
        ticks_.set_rate(now(), {is_counting() ? source / (prescaler_ + 1) : 0});
        std::optional<std::uint64_t> next;
        if ((reg(sr) & uif) == 0 || prescaler_ != reg(psc) || has_bit(reg(cr1), 3))
            next = ticks_to_wrap();
        for (unsigned channel = 0; channel < 4; ++channel)
            if (const auto match = ticks_to_match(channel); match && !has_bit(reg(sr), channel + 1))
                next = std::min(*match, next.value_or(*match));
        timer_.set(next ? ticks_.time_of(seen_ + *next) : never);
        update_.set((reg(sr) & reg(dier) & uif) != 0);
        compare_.set((reg(sr) & reg(dier) & compare_flags) != 0);
    }

    std::uint32_t highest_;
    bridge::timer timer_;
    interrupt_line update_ = line(0);
    interrupt_line compare_ = line(1);
    tick_clock ticks_;
    std::uint64_t seen_ = 0;
    std::uint32_t position_ = 0;
    /// PSC takes effect at an update.
    std::uint32_t prescaler_ = 0;
    std::uint32_t repeats_left_ = 0;
};

} // namespace

std::unique_ptr<unit> make_timer(chip& owner, const unit_spec& spec) {
    return std::make_unique<general_timer>(owner, spec);
}

} // namespace oledsim::stm32
