// Units that have nothing to do with the display. They answer well enough that firmware gets past them.
#include "bridges/stm32/dma.h"

#include <utility>

namespace oledsim::stm32 {
namespace {

/// A register that does not just hold what is written.
struct fixed_answer {
    std::string_view unit;
    address offset;
    std::uint32_t value;
    /// These bits repeat those of the unit's first register.
    std::uint32_t echoed = 0;
};

constexpr std::array<fixed_answer, 7> fixed_answers{{
    {"PWR", 0x04, 0x3'4200},    // the regulators are ready
    {"CAN", 0x04, 0, 3},        // it enters the mode that is asked for
    {"CAN", 0x08, 0x1C00'0000}, // the mailboxes are empty
    {"USB", 0x10, 0x8000'0000}, // a reset is over
    {"SDIO", 0x34, 0x84},       // a command was sent, and no card answered
    {"RNG", 0x04, 1},           // a number is ready
    {"RNG", 0x08, 0x5A3C'96E1},
}};

class plain : public unit {
public:
    using unit::unit;

    std::uint32_t read(address offset, width /*size*/) override {
        for (const fixed_answer& each : fixed_answers)
            if (each.offset == offset && each.unit == spec.name)
                return each.value | (reg(0) & each.echoed);
        return reg(offset);
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        if (offset < 0x400)
            reg(offset) = value;
        if (spec.kind == unit_kind::lacking && !std::exchange(named_, true))
            chip_.board.out.note(message_kind::unit_lacking, name());
    }

    std::optional<awaited_register> awaited(address offset) const override {
        return awaited_register{unit::awaited(offset)->name, name() + " is not simulated"};
    }

private:
    bool named_ = false;
};

struct adc_layout {
    address data;
    /// In the register at 08: what starts a conversion, and what is over at once.
    std::uint32_t start, momentary;
    /// In the register at 00.
    std::uint32_t done, always;
    /// The register with the bits for continuous conversion and for DMA.
    address mode;
    unsigned continuous_bit, dma_bit;
    /// In the register at 04.
    std::uint32_t interrupt_enables;
};
constexpr adc_layout f0_adc{0x40, 0x04, 0x8000'0012, 0x0E, 0x01, 0x0C, 13, 0, 0x0C};
constexpr adc_layout f1_adc{0x4C, 0x60'0000, 0x60'000C, 0x16, 0, 0x08, 1, 8, 0xA0};
constexpr adc_layout f4_adc{0x4C, 0x4040'0000, 0x4040'0000, 0x16, 0, 0x08, 1, 8, 0xA0};

/// Every input stands at half the supply.
class adc : public unit {
public:
    adc(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, is_f0_{spec.kind == unit_kind::adc_f0}, at_{is_f0_ ? f0_adc
                                                                         : spec.kind == unit_kind::adc_f1
                                                                             ? f1_adc
                                                                             : f4_adc},
          converted_{owner, spec, dma_request::direction::from_unit}, timer_{owner.board.time,
                                                                             [this] { finish(); }} {}

    std::uint32_t read(address offset, width /*size*/) override {
        if (offset != at_.data)
            return reg(offset) | flag_if(offset == status && is_on(), at_.always);
        chip_.core.disturb();
        set_flags(reg(status) & ~(is_f0_ ? 0x04U : 0x02U));
        converted_.set(false);
        return 0x800;
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        if (offset == status)
            return set_flags(reg(status) & (is_f0_ ? ~value : value));
        // An F1 also starts when it is switched on a second time.
        const bool starts =
            (value & at_.start) != 0 || (spec.kind == unit_kind::adc_f1 && value == reg(control));
        reg(offset) = value;
        if (offset != control)
            return;
        reg(control) &= ~(at_.momentary | flag_if(is_f0_ && has_bit(value, 1), 1) |
                          flag_if(is_f0_ && has_bit(value, 4), at_.start));
        if (starts && !timer_.is_set())
            timer_.set(now() + 10us);
    }

    std::optional<awaited_register> awaited(address /*offset*/) const override { return std::nullopt; }

private:
    enum offset : address { status = 0x00, enables = 0x04, control = 0x08 };

    bool is_on() const { return has_bit(reg(control), 0); }

    void set_flags(std::uint32_t flags) {
        reg(status) = flags;
        interrupt_.set((reg(enables) & at_.interrupt_enables &
                        (is_f0_ ? flags : field(flags, 1, 1) << 5 | field(flags, 2, 1) << 7)) != 0);
    }

    void finish() {
        if (!is_on() || (is_f0_ && (reg(control) & at_.start) == 0))
            return;
        const bool by_dma = has_bit(reg(at_.mode), at_.dma_bit);
        set_flags(reg(status) | at_.done);
        converted_.set(by_dma);
        // Slower than a real one, so that it leaves the processor idle.
        if (has_bit(reg(at_.mode), at_.continuous_bit) || (by_dma && converted_.remaining > 1))
            timer_.set(now() + 200us);
        else
            reg(control) &= ~at_.start;
    }

    bool is_f0_;
    const adc_layout& at_;
    dma_request converted_;
    bridge::timer timer_;
    interrupt_line interrupt_ = line(0);
};

/// It counts seconds, whatever its prescaler. The F1's is a counter, and the others' a time of day in BCD.
class rtc : public unit {
public:
    rtc(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, is_counter_{spec.kind == unit_kind::rtc_counter}, timer_{owner.board.time,
                                                                                      [this] { tick(); }} {}

    void reset() override {
        unit::reset();
        reg(dr) = flag_if(!is_counter_, 0x2101);
        timer_.set(now() + 1s);
    }

    std::uint32_t read(address offset, width /*size*/) override {
        // It is always in step, ready for writes, and in the mode that is asked for.
        if (is_counter_)
            return reg(offset) | flag_if(offset == crl, 0x28);
        return offset == isr
                   ? (reg(isr) & 0x80) | field(reg(isr), 7, 1) << 6 | 0x27 | flag_if(reg(dr) >> 16 != 0, 0x10)
                   : reg(offset);
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        reg(offset) = is_counter_ && offset == crl ? (value & 0x10) | (value & reg(crl) & 1) : value;
        second_.set(is_counter_ && (reg(crh) & reg(crl) & 1) != 0);
    }

    std::optional<awaited_register> awaited(address /*offset*/) const override { return std::nullopt; }

private:
    enum offset : address {
        crh = 0x00,
        crl = 0x04,
        cnth = 0x18,
        cntl = 0x1C,
        tr = 0x00,
        dr = 0x04,
        isr = 0x0C
    };

    void tick() {
        timer_.set(now() + 1s);
        if (is_counter_) {
            reg(cntl) = (reg(cntl) + 1) & 0xFFFF;
            reg(cnth) = (reg(cnth) + (reg(cntl) == 0 ? 1 : 0)) & 0xFFFF;
            reg(crl) |= 1;
            second_.set((reg(crh) & 1) != 0);
            return;
        }
        for (const auto& [lowest, limit] : {std::pair{0U, 60U}, {8U, 60U}, {16U, 24U}}) {
            const std::uint32_t next =
                (field(reg(tr), lowest + 4, limit == 24 ? 2 : 3) * 10 + field(reg(tr), lowest, 4) + 1) %
                limit;
            reg(tr) = (reg(tr) & ~(0x7FU << lowest)) | (next / 10 << 4 | next % 10) << lowest;
            if (next != 0)
                break;
        }
    }

    bool is_counter_;
    bridge::timer timer_;
    interrupt_line second_ = line(0);
};

} // namespace

std::unique_ptr<unit> make_plain(chip& owner, const unit_spec& spec) {
    return std::make_unique<plain>(owner, spec);
}

std::unique_ptr<unit> make_adc(chip& owner, const unit_spec& spec) {
    return std::make_unique<adc>(owner, spec);
}

std::unique_ptr<unit> make_rtc(chip& owner, const unit_spec& spec) {
    return std::make_unique<rtc>(owner, spec);
}

} // namespace oledsim::stm32
