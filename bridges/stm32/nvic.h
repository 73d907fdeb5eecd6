// Which exception runs when (Armv7-M Architecture Reference Manual, B1.5.4 and B3.4).
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>

namespace oledsim::stm32 {

/// Interrupt n is first_interrupt + n.
enum class exception : std::uint8_t {
    none = 0,
    nmi = 2,
    svc = 11,
    pend_sv = 14,
    sys_tick = 15,
    first_interrupt = 16
};
inline constexpr std::size_t exception_count = 128;

constexpr exception interrupt_number(unsigned number) {
    return static_cast<exception>((static_cast<unsigned>(exception::first_interrupt) + number) %
                                  exception_count);
}

struct interrupt_masks {
    bool all = false;
    /// BASEPRI; 0 masks nothing.
    std::uint8_t from_priority = 0;
};

class nvic {
public:
    using exception_set = std::bitset<exception_count>;

    /// For a unit's request, which several units may share.
    void change_line(exception which, bool raised);
    void set_pending(exception which, bool is_pending);

    bool any_pending() const { return (pending & enabled).any(); }
    /// The most urgent pending one, if it may interrupt what runs.
    std::optional<exception> next(interrupt_masks masks) const;
    void enter(exception which);
    void leave(exception which);

    /// The system's own exceptions cannot be disabled.
    exception_set enabled{0xFFFF};
    exception_set pending;
    exception_set active;
    std::array<std::uint8_t, exception_count> priorities{};
    /// PRIGROUP.
    unsigned grouping = 0;

private:
    int group_of(std::size_t index) const;

    std::array<std::uint8_t, exception_count> raised_lines_{};
};

class interrupt_line {
public:
    interrupt_line(nvic& controller, exception which) : controller_{&controller}, which_{which} {}

    void set(bool raised) {
        if (raised != raised_ && which_ != exception::none)
            controller_->change_line(which_, raised);
        raised_ = raised;
    }

private:
    nvic* controller_;
    exception which_;
    bool raised_ = false;
};

} // namespace oledsim::stm32
