// The clocks and the flash interface. Oscillators and the PLL are ready at once.
#include "bridges/stm32/chip.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim::stm32 {
namespace {

constexpr hertz usual_crystal{8e6};
constexpr hertz hsi48{48e6};

class rcc : public unit {
public:
    rcc(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, is_f4_{spec.kind == unit_kind::rcc_f4}, cfgr_{is_f4_ ? 0x08U : 0x04U},
          bdcr_{is_f4_ ? 0x70U : 0x20U} {}

    void reset() override {
        unit::reset();
        reg(cr) = 0x83;
        reg(bdcr_ + 4) = 0x0C00'0000; // the reset was by the supply and the pin
        reg(is_f4_ ? pllcfgr : chip_.kind.enable_registers[bus::ahb1]) = is_f4_ ? 0x2400'3010 : 0x14;
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        // Each oscillator's ready bit is the one above its enable bit.
        const std::uint32_t enables = offset == cr                                      ? 0x1501'0001
                                      : offset == bdcr_ || offset == bdcr_ + 4          ? 1
                                      : offset == cr2 && spec.kind == unit_kind::rcc_f0 ? 0x1'0001
                                                                                        : 0;
        if (offset == cr)
            value |= enable_bit_of(source_); // the source in use cannot be stopped
        reg(offset) = (value & ~(enables << 1)) | (value & enables) << 1;
        for (const auto& each : chip_.units)
            if (each->spec.on != bus::core && offset != 0 &&
                offset == chip_.kind.reset_registers[each->spec.on] && has_bit(value, each->spec.bit))
                each->reset();
        if (const std::uint32_t wanted = field(reg(cfgr_), 0, 2);
            (reg(cr) & enable_bit_of(wanted)) == enable_bit_of(wanted))
            source_ = wanted;
        reg(cfgr_) = (reg(cfgr_) & ~0xCU) | source_ << 2;
        follow_registers();
    }

private:
    enum offset : address { cr = 0x00, pllcfgr = 0x04, cfgr2 = 0x2C, cr2 = 0x34 };
    enum source : std::uint32_t { internal, external, pll, other };

    std::uint32_t enable_bit_of(std::uint32_t which) const {
        return which == internal ? 1 : which == external ? 1U << 16 : which == pll || is_f4_ ? 1U << 24 : 0;
    }

    double crystal(hertz guess = usual_crystal) {
        if (!chip_.crystal)
            chip_.guessed_crystal = guess;
        return chip_.crystal.value_or(guess).value;
    }

    double f4_pll() {
        const std::uint32_t setting = reg(pllcfgr);
        const double divider = std::max(field(setting, 0, 6), 2U);
        const double gain = field(setting, 6, 9) / (source_ == other ? std::max(field(setting, 28, 3), 2U)
                                                                     : 2.0 * (field(setting, 16, 2) + 1));
        if (!has_bit(setting, 22))
            return chip_.kind.internal_clock.value / divider * gain;
        // The PLL takes 1 to 2 MHz, so its divider rules out most crystals.
        for (const double guess : {usual_crystal.value, 25e6, 12e6, 16e6})
            if (guess / divider > 0.94e6 && guess / divider * gain <= chip_.kind.fastest_clock.value * 1.01)
                return crystal({guess}) / divider * gain;
        return crystal() / divider * gain;
    }

    double f1_pll() {
        const std::uint32_t setting = reg(cfgr_);
        const double gain = std::min(field(setting, 18, 4) + 2, 16U);
        const double divider = (field(reg(cfgr2), 0, 4) | field(setting, 17, 1)) + 1;
        const bool undivided_internal = spec.kind == unit_kind::rcc_f0 && has_bit(setting, 15);
        if (has_bit(setting, 16))
            return (undivided_internal ? hsi48.value : crystal()) / divider * gain;
        return chip_.kind.internal_clock.value / (undivided_internal ? divider : 2) * gain;
    }

    void follow_registers() {
        double system = source_ == internal   ? chip_.kind.internal_clock.value
                        : source_ == external ? crystal()
                        : is_f4_              ? f4_pll()
                        : source_ == pll      ? f1_pll()
                                              : hsi48.value;
        const double fastest = chip_.kind.fastest_clock.value;
        if (system > fastest * 1.01 || system < 1e6)
            chip_.board.out.note(
                message_kind::remark,
                fmt::format("a system clock of {} is beyond the family's range; is --crystal right?",
                            to_text(hertz{system})));
        system = std::clamp(system, 1e6, 2 * fastest);
        const std::uint32_t setting = reg(cfgr_);
        const std::uint32_t hpre = field(setting, 4, 4);
        const hertz core{system / (hpre < 8 ? 1 : 2 << (hpre - 8 + (hpre >= 12 ? 1 : 0)))};
        const auto apb = [&](unsigned lowest) {
            return hertz{core.value / (has_bit(setting, lowest + 2) ? 2 << field(setting, lowest, 2) : 1)};
        };
        const hertz apb1 = apb(is_f4_ ? 10 : 8);
        const clock_tree tree{
            {system},
            {{core, core, apb1, spec.kind == unit_kind::rcc_f0 ? apb1 : apb(is_f4_ ? 13 : 11), core}}};
        chip_.set_clocks(tree);
    }

    bool is_f4_;
    address cfgr_;
    address bdcr_;
    std::uint32_t source_ = internal;
};

/// The flash itself takes any write, so only the wait states and the erasing are left to do.
class flash_interface : public unit {
public:
    flash_interface(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, has_sectors_{spec.kind == unit_kind::flash_sectors} {}

    void reset() override {
        unit::reset();
        reg(cr) = lock();
    }

    std::uint32_t read(address offset, width /*size*/) override {
        if (offset == sr)
            return has_sectors_ ? 0 : 0x20; // the operation has ended
        return reg(offset) | flag_if(offset == acr && !has_sectors_ && has_bit(reg(acr), 4), 0x20);
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        const std::uint32_t start = has_sectors_ ? 1U << 16 : 1U << 6;
        reg(offset) = offset == cr ? value & ~start : value;
        if (offset == keyr)
            reg(cr) &= ~lock();
        if (offset == cr && (value & start) != 0 && has_bit(value, 1))
            erase(has_sectors_ ? sector(field(value, 3, 4)) : address_range{reg(ar) & ~0x3FFU, 0x400});
        if (offset == acr) {
            chip_.wait_states = field(value, 0, 3);
            chip_.core.pace_changed();
        }
    }

private:
    enum offset : address { acr = 0x00, keyr = 0x04, sr = 0x0C, cr = 0x10, ar = 0x14 };

    std::uint32_t lock() const { return has_sectors_ ? 1U << 31 : 1U << 7; }

    static address_range sector(std::uint32_t number) {
        const auto start = [](std::uint32_t n) { return n <= 4 ? n << 14 : (n - 4) << 17; };
        return {flash_base + start(number), start(number + 1) - start(number)};
    }

    void erase(address_range part) {
        if (std::uint8_t* const bytes =
                part.first >> 24 == flash_base >> 24 ? chip_.memories.find(part.first, part.size) : nullptr)
            std::fill_n(bytes, part.size, 0xFF);
    }

    bool has_sectors_;
};

} // namespace

std::unique_ptr<unit> make_rcc(chip& owner, const unit_spec& spec) {
    return std::make_unique<rcc>(owner, spec);
}

std::unique_ptr<unit> make_flash(chip& owner, const unit_spec& spec) {
    return std::make_unique<flash_interface>(owner, spec);
}

} // namespace oledsim::stm32
