// What is outside the processor: its pins' levels, pull-ups, buttons, I2C devices and the display.
#pragma once

#include "bridges/common/agenda.h"
#include "bridges/common/display_tap.h"
#include "bridges/common/i2c_listener.h"
#include "bridges/common/places.h"
#include "model/checks/timing_checks.h"

namespace oledsim::bridge {

inline constexpr unsigned pins_per_port = 16;
inline constexpr unsigned most_ports = 12;

/// Port A is 0.
constexpr pin_number pin_at(unsigned port, unsigned bit) {
    return static_cast<pin_number>(port * pins_per_port + bit);
}
constexpr unsigned port_of(pin_number which) {
    return static_cast<unsigned>(which) / pins_per_port;
}
constexpr unsigned bit_of(pin_number which) {
    return static_cast<unsigned>(which) % pins_per_port;
}
/// "PB6", and back.
std::string name_of(pin_number which);
pin_number pin_named(std::string_view name);

/// What made pins move.
enum class mover : std::uint8_t { processor, i2c_unit, spi_unit, outside };

class wires {
public:
    wires(agenda& time, reporter& out, places& code);

    /// Whether an input that nothing holds reads as high.
    void let_float_high() { floats_high_ = true; }
    /// For code that runs only once: connect() may follow survey(), and shows the display all that it missed.
    void keep_history() { history_.emplace(); }
    void survey();
    void connect(const wiring_plan& plan);
    void press(pin_number which, picoseconds time, bool held);

    /// Takes effect at the next settle().
    void set(pin_number which, drive how) {
        wire& target = at(which);
        if (target.how != how)
            touched_.push_back(which);
        target.how = how;
    }
    void settle(picoseconds time, mover by);
    bool level(pin_number which) const { return all_[static_cast<std::size_t>(which)].high; }
    std::optional<pin> role_of(pin_number which) const { return all_[static_cast<std::size_t>(which)].role; }
    /// Null until the display is connected.
    const display_tap* display() const { return display_ ? &*display_ : nullptr; }

    /// The wait for the display's next edge may be off by this much more.
    void add_leeway(picoseconds more) { leeway_ += more; }
    /// That wait is the processor's doing, so it is as uncertain as the count of its cycles.
    void add_processor_leeway();

    /// Which intervals on the display's pins are real. Empty where all are.
    std::function<timing_scope(const wiring_plan&)> scope_for;
    /// Is told each new level.
    std::function<void(pin_number, bool)> on_level;
    /// Is told when the processor has moved the display's CS# or D/C#.
    std::function<void(pin, picoseconds)> on_control;
    /// By how much all of the processor's time so far may be off. Empty where its cycles are exact.
    std::function<picoseconds()> processor_leeway;

private:
    struct wire {
        drive how = drive::floating;
        bool high = false;
        /// It has been driven, or has a button or the display's I2C on it, so there is a pull-up outside.
        bool pulled_outside = false;
        bool surveyed = false;
        bool pulled_by_a_device = false;
        bool raised_by_a_device = false;
        bool listened_to = false;
        int presses = 0;
        std::optional<pin> role;
    };

    struct past_level {
        picoseconds time;
        pin_number which;
        drive how;
        bool high;
    };

    wire& at(pin_number which) { return all_[static_cast<std::size_t>(which)]; }
    void rest();
    void show_history();
    /// True if a listener's pin was among them, or the display has answered.
    bool resolve(picoseconds time, mover by);
    void show_display(picoseconds time, mover by);
    /// Puts the display's answer on D7 to D0 as a read opens, and takes it off as that closes.
    void follow_read();
    void look_for_start(pin_number fallen);
    void listen(const i2c_listener& listener);
    void work_buttons();

    agenda& time_;
    reporter& out_;
    places& code_;
    std::array<wire, most_ports * pins_per_port> all_{};
    std::vector<pin_number> touched_;
    bool floats_high_ = false;
    bool surveying_ = false;
    bool is_reading_ = false;
    std::optional<std::deque<past_level>> history_;
    std::optional<display_tap> display_;
    picoseconds last_edge_{};
    picoseconds leeway_{};
    picoseconds processor_leeway_seen_{};

    std::vector<i2c_listener> listeners_;
    known_answers answers_;
    std::optional<pin_number> last_fallen_;

    std::multimap<picoseconds, std::pair<pin_number, bool>> presses_;
    timer next_press_;
};

} // namespace oledsim::bridge
