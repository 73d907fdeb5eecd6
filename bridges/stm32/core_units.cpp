// The units of the core itself (Armv7-M Architecture Reference Manual, B3 and C1).
#include "bridges/stm32/chip.h"
#include "bridges/stm32/tick_clock.h"

#include <utility>

namespace oledsim::stm32 {
namespace {

class sys_tick : public unit {
public:
    sys_tick(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, timer_{owner.board.time, [this] { catch_up(); }} {}

    std::uint32_t read(address offset, width /*size*/) override {
        catch_up();
        if (offset == val || (offset == ctrl && wrapped_))
            chip_.core.disturb();
        const std::uint32_t value = offset == ctrl
                                        ? reg(ctrl) | flag_if(std::exchange(wrapped_, false), countflag)
                                    : offset == val ? count_
                                                    : reg(offset);
        plan();
        return value;
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        catch_up();
        if (offset == val) {
            count_ = 0;
            wrapped_ = false;
        } else {
            reg(offset) = value & (offset == ctrl ? 7 : 0xFF'FFFF);
        }
        clocks_changed();
    }

    void clocks_changed() override {
        catch_up();
        const double rate = chip_.clocks.of[bus::core].value / ((reg(ctrl) & clksource) != 0 ? 1 : 8);
        ticks_.set_rate(now(), {(reg(ctrl) & enable) != 0 ? rate : 0});
        plan();
    }

    std::optional<awaited_register> awaited(address /*offset*/) const override {
        if ((reg(ctrl) & enable) != 0 && reg(load) != 0)
            return std::nullopt;
        return awaited_register{"SysTick", reg(load) == 0 ? "its reload value is 0" : "it is not enabled"};
    }

private:
    enum offset : address { ctrl = 0x10, load = 0x14, val = 0x18 };
    enum control : std::uint32_t { enable = 1, tickint = 2, clksource = 4, countflag = 1 << 16 };

    /// From 0, one tick loads the counter.
    std::uint64_t ticks_to_zero() const { return count_ != 0 ? count_ : reg(load) + std::uint64_t{1}; }

    void catch_up() {
        const std::uint64_t passed = ticks_.ticks_at(now()) - seen_;
        seen_ += passed;
        if (passed == 0 || (count_ == 0 && reg(load) == 0))
            return;
        if (passed < ticks_to_zero()) {
            count_ = static_cast<std::uint32_t>(ticks_to_zero() - passed);
            return;
        }
        const std::uint64_t period = reg(load) + std::uint64_t{1};
        count_ = static_cast<std::uint32_t>((period - (passed - ticks_to_zero()) % period) % period);
        wrapped_ = true;
        if ((reg(ctrl) & tickint) != 0)
            chip_.interrupts.set_pending(exception::sys_tick, true);
        plan();
    }

    void plan() {
        const bool matters = ((reg(ctrl) & tickint) != 0 || !wrapped_) && (count_ != 0 || reg(load) != 0);
        timer_.set(matters ? ticks_.time_of(seen_ + ticks_to_zero()) : never);
    }

    tick_clock ticks_;
    std::uint64_t seen_ = 0;
    std::uint32_t count_ = 0;
    bool wrapped_ = false;
    bridge::timer timer_;
};

/// The NVIC's registers and the system control block. Their offsets count from E000E000.
class system_control : public unit {
public:
    using unit::unit;

    std::uint32_t read(address offset, width /*size*/) override {
        const address at = place_of(offset);
        const nvic& table = chip_.interrupts;
        if (at < priorities) {
            const nvic::exception_set& bits = at < set_pending ? table.enabled
                                              : at < active    ? table.pending
                                                               : table.active;
            return at % 0x80 < 16 ? static_cast<std::uint32_t>(
                                        (bits >> (16 + at % 0x80 * 8) & nvic::exception_set{~0U}).to_ulong())
                                  : 0;
        }
        constexpr keyed_array<core_model, std::uint32_t, 3> identities{
            {0x410C'C200, 0x411F'C231, 0x410F'C241}};
        switch (at) {
        case cpuid: return identities[chip_.kind.core];
        case icsr:
            return static_cast<std::uint32_t>(chip_.core.running()) |
                   flag_if(table.active.count() <= 1, 1U << 11) | flag_if(table.pending[15], 1U << 26) |
                   flag_if(table.pending[14], 1U << 28);
        case vtor: return chip_.vector_table;
        case aircr: return 0xFA05'0000 | table.grouping << 8;
        default: return reg(offset);
        }
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        const address at = place_of(offset);
        nvic& table = chip_.interrupts;
        if (at < active)
            return change_interrupts(at, value);
        if ((at >= priorities && at < priorities + exception_count - 16) || (at >= shpr && at < shpr + 12)) {
            value &= chip_.kind.core == core_model::m0 ? 0xC0C0'C0C0 : 0xF0F0'F0F0;
            for (unsigned i = 0; i < 4; ++i)
                table.priorities[(at < shpr ? 16 + at - priorities : 4 + at - shpr) + i] =
                    static_cast<std::uint8_t>(value >> 8 * i);
        } else if (at == icsr) {
            for (const auto& [bit, which] :
                 {std::pair{26U, exception::sys_tick}, {28U, exception::pend_sv}, {31U, exception::nmi}})
                if (has_bit(value, bit) || has_bit(value, bit - 1))
                    table.set_pending(which, has_bit(value, bit));
            return;
        } else if (at == vtor && chip_.kind.core != core_model::m0) {
            chip_.vector_table = value & ~0x7FU;
        } else if (at == aircr && value >> 16 == 0x05FA) {
            table.grouping = field(value, 8, 3);
            chip_.reset_requested = has_bit(value, 2);
        } else if (at == scr) {
            chip_.sleeps_on_exit = has_bit(value, 1);
        } else if (at == stir) {
            table.set_pending(interrupt_number(value & 0x7F), true);
        }
        reg(offset) = value;
    }

private:
    enum place : address {
        set_enable = 0x100,
        clear_enable = 0x180,
        set_pending = 0x200,
        clear_pending = 0x280,
        active = 0x300,
        priorities = 0x400,
        cpuid = 0xD00,
        icsr = 0xD04,
        vtor = 0xD08,
        aircr = 0xD0C,
        scr = 0xD10,
        shpr = 0xD18,
        stir = 0xF00,
    };

    address place_of(address offset) const { return (spec.base + offset) % 0x1000; }

    void change_interrupts(address at, std::uint32_t value) {
        for (unsigned bit = 0; bit < 32; ++bit) {
            const unsigned number = at % 0x80 * 8 + bit;
            if (!has_bit(value, bit) || number >= exception_count - 16)
                continue;
            if (at < set_pending)
                chip_.interrupts.enabled[16 + number] = at < clear_enable;
            else
                chip_.interrupts.set_pending(interrupt_number(number), at < clear_pending);
        }
    }
};

class cycle_counter : public unit {
public:
    using unit::unit;

    std::uint32_t read(address offset, width /*size*/) override {
        if (offset != cyccnt)
            return reg(offset);
        chip_.core.disturb();
        return reg(cyccnt) + ticks();
    }
    void write(address offset, std::uint32_t value, width /*size*/) override {
        reg(offset) = offset == cyccnt ? value - ticks() : value;
        clocks_changed();
    }
    void clocks_changed() override {
        ticks_.set_rate(now(), has_bit(reg(0), 0) ? chip_.clocks.of[bus::core] : hertz{});
    }

private:
    static constexpr address cyccnt = 4;

    std::uint32_t ticks() const { return static_cast<std::uint32_t>(ticks_.ticks_at(now())); }

    tick_clock ticks_;
};

/// As with a debugger attached, so that what is printed through port 0 can be seen.
class trace_port : public unit {
public:
    using unit::unit;

    std::uint32_t read(address /*offset*/, width /*size*/) override { return 1; }
    void write(address offset, std::uint32_t value, width /*size*/) override {
        if (spec.base + offset == 0xE000'0000)
            chip_.board.out.print(static_cast<char>(value));
    }
};

template <class Unit, std::size_t Count>
void add(chip& owner, const std::array<unit_spec, Count>& specs, std::vector<std::unique_ptr<unit>>& all) {
    for (const unit_spec& spec : specs)
        all.push_back(std::make_unique<Unit>(owner, spec));
}

constexpr unit_spec page(std::string_view name, address base) {
    return {name, unit_kind::plain, base};
}

} // namespace

std::vector<std::unique_ptr<unit>> make_core_units(chip& owner) {
    static constexpr std::array tick{page("SysTick", 0xE000'E000)};
    static constexpr std::array control{page("NVIC", 0xE000'E100), page("NVIC", 0xE000'E200),
                                        page("NVIC", 0xE000'E300), page("NVIC", 0xE000'E400),
                                        page("SCB", 0xE000'ED00),  page("SCB", 0xE000'EF00)};
    static constexpr std::array counter{page("DWT", 0xE000'1000)};
    static constexpr std::array trace{page("ITM", 0xE000'0000), page("ITM", 0xE000'0E00)};
    std::vector<std::unique_ptr<unit>> all;
    add<sys_tick>(owner, tick, all);
    add<system_control>(owner, control, all);
    add<cycle_counter>(owner, counter, all);
    add<trace_port>(owner, trace, all);
    return all;
}

} // namespace oledsim::stm32
