// The registers of the ports, of the remapping, and of the interrupts from pins.
#include "bridges/stm32/gpio.h"

#include "model/base/text.h"

#include <algorithm>
#include <utility>

namespace oledsim::stm32 {
namespace {

using bridge::drive;
using bridge::pin_at;
using use = pin_setup::use;

struct port_layout {
    address idr;
    address odr;
    address bsrr;
    address brr;
};

class port : public unit {
public:
    port(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, index_{static_cast<unsigned>(spec.name.back() - 'A')},
          is_f1_{spec.kind == unit_kind::port_f1}, at_{is_f1_ ? port_layout{0x08, 0x0C, 0x10, 0x14}
                                                              : port_layout{0x10, 0x14, 0x18, 0x28}} {}

    void reset() override {
        unit::reset();
        if (is_f1_)
            reg(crl) = reg(crl + 4) = 0x4444'4444;
        else if (index_ < 2) // the debug port's pins
            reg(moder) = chip_.kind.core == core_model::m0 ? flag_if(index_ == 0, 0x2800'0000)
                         : index_ == 0                     ? 0xA800'0000
                                                           : 0x280;
        set_up_pins();
    }

    std::uint32_t read(address offset, width /*size*/) override {
        if (offset != at_.idr)
            return reg(offset);
        std::uint32_t levels = 0;
        for (unsigned bit = 0; bit < bridge::pins_per_port; ++bit)
            levels |= flag_if(chip_.board.pins.level(pin_at(index_, bit)), 1U << bit);
        return levels;
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        if (offset == at_.odr)
            return set_outputs(value);
        if (offset == at_.bsrr)
            return set_outputs((reg(at_.odr) & ~(value >> 16)) | value);
        if (offset == at_.brr)
            return set_outputs(reg(at_.odr) & ~value);
        if (std::exchange(reg(offset), value) != value)
            set_up_pins();
    }

    std::optional<awaited_register> awaited(address /*offset*/) const override {
        return awaited_register{"a pin of " + name()};
    }

private:
    enum offset : address { crl = 0x00, moder = 0x00, otyper = 0x04, pupdr = 0x0C, afrl = 0x20 };

    void set_outputs(std::uint32_t value) {
        const std::uint32_t changed = (value ^ std::exchange(reg(at_.odr), value & 0xFFFF)) & 0xFFFF;
        // On an F1, an input's output bit chooses its pull.
        if ((changed & pulled_by_output_) != 0)
            return set_up_pins();
        for (std::uint32_t rest = changed; rest != 0; rest &= rest - 1) {
            const auto bit = static_cast<unsigned>(__builtin_ctz(rest));
            chip_.pins->set_output(pin_at(index_, bit), has_bit(value, bit));
        }
        chip_.board.pins.settle(now(), bridge::mover::processor);
    }

    pin_setup setup_of(unsigned bit) const {
        const bool high = has_bit(reg(at_.odr), bit);
        if (is_f1_) {
            const std::uint32_t code = field(reg(crl + bit / 8 * 4), bit % 8 * 4, 4);
            const use as = field(code, 0, 2) == 0 ? use::input
                           : has_bit(code, 3)     ? use::alternate
                                                  : use::output;
            const bool pulled = as == use::input && has_bit(code, 3);
            return {as, has_bit(code, 2),
                    !pulled ? drive::floating
                    : high  ? drive::pulled_up
                            : drive::pulled_down,
                    0, high};
        }
        constexpr std::array uses{use::input, use::output, use::alternate, use::input};
        constexpr std::array pulls{drive::floating, drive::pulled_up, drive::pulled_down, drive::floating};
        return {uses[field(reg(moder), 2 * bit, 2)], has_bit(reg(otyper), bit),
                pulls[field(reg(pupdr), 2 * bit, 2)], field(reg(afrl + bit / 8 * 4), bit % 8 * 4, 4), high};
    }

    void set_up_pins() {
        pulled_by_output_ = 0;
        for (unsigned bit = 0; bit < bridge::pins_per_port; ++bit) {
            const pin_setup setup = setup_of(bit);
            pulled_by_output_ |= flag_if(is_f1_ && setup.rests != drive::floating, 1U << bit);
            chip_.pins->set_up(pin_at(index_, bit), setup);
        }
        chip_.pins->reroute();
    }

    unsigned index_;
    bool is_f1_;
    port_layout at_;
    std::uint32_t pulled_by_output_ = 0;
};

/// AFIO. SYSCFG has the same EXTICR registers, and nothing else that matters here.
class remapper : public unit {
public:
    using unit::unit;

    void reset() override {
        unit::reset();
        write(mapr, 0, width::word);
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        reg(offset) = value;
        if (offset != mapr)
            return;
        chip_.pins->remaps = value;
        const std::vector all{pin_at(0, 13), pin_at(0, 14), pin_at(0, 15), pin_at(1, 3), pin_at(1, 4)};
        // The other values of SWJ_CFG change nothing.
        for (const auto& [code, kept] : {std::pair{0U, 5}, {1U, 4}, {2U, 2}, {4U, 0}})
            if (field(value, 24, 3) == code)
                chip_.pins->debug_pins.assign(all.begin(), all.begin() + kept);
        chip_.pins->reroute();
    }

private:
    static constexpr address mapr = 0x04;
};

class exti : public unit {
public:
    exti(chip& owner, const unit_spec& spec) : unit{owner, spec} {
        for (std::size_t i = 0; i < bridge::pins_per_port; ++i)
            lines_.push_back(line(i));
        selector_ =
            owner.unit_of(owner.unit_of(unit_kind::afio) != nullptr ? unit_kind::afio : unit_kind::syscfg);
        owner.board.pins.on_level = [this](pin_number which, bool high) {
            const unsigned bit = bridge::bit_of(which);
            if (has_bit(reg(high ? rtsr : ftsr) & reg(imr), bit) && pin_of(bit) == which)
                set_flags(reg(pr) | 1U << bit);
        };
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        if (offset != pr && offset != swier)
            reg(offset) = value;
        set_flags(offset == pr ? reg(pr) & ~value : offset == swier ? reg(pr) | (value & reg(imr)) : reg(pr));
    }

    /// The pins that can interrupt.
    std::optional<awaited_register> awaited(address /*offset*/) const override {
        std::vector<std::string> armed;
        for (unsigned bit = 0; bit < lines_.size(); ++bit)
            if (has_bit((reg(rtsr) | reg(ftsr)) & reg(imr), bit))
                armed.push_back(bridge::name_of(pin_of(bit)));
        return awaited_register{list_of(armed, "or")};
    }

private:
    enum offset : address { imr = 0x00, rtsr = 0x08, ftsr = 0x0C, swier = 0x10, pr = 0x14 };
    static constexpr address exticr = 0x08;

    pin_number pin_of(unsigned bit) const {
        return pin_at(field(selector_->reg(exticr + bit / 4 * 4), bit % 4 * 4, 4), bit);
    }

    void set_flags(std::uint32_t flags) {
        reg(pr) = flags;
        for (unsigned bit = 0; bit < lines_.size(); ++bit)
            lines_[bit].set(has_bit(flags & reg(imr), bit));
    }

    std::vector<interrupt_line> lines_;
    const unit* selector_;
};

} // namespace

std::unique_ptr<unit> make_port(chip& owner, const unit_spec& spec) {
    return std::make_unique<port>(owner, spec);
}

std::unique_ptr<unit> make_pin_selector(chip& owner, const unit_spec& spec) {
    return spec.kind == unit_kind::afio ? std::make_unique<remapper>(owner, spec)
                                        : std::make_unique<unit>(owner, spec);
}

std::unique_ptr<unit> make_exti(chip& owner, const unit_spec& spec) {
    return std::make_unique<exti>(owner, spec);
}

} // namespace oledsim::stm32
