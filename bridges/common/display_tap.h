#pragma once

#include "bridges/common/reporter.h"

namespace oledsim::bridge {

/// How the processor treats a pin. An open drain that has let go counts as pulled up.
enum class drive : std::uint8_t { floating, pulled_up, pulled_down, low, high };

/// Turns the levels of the processor's pins into those that the display sees.
class display_tap {
public:
    /// Reports the levels at the start.
    display_tap(const wiring_plan& plan, reporter& out);

    const wiring_plan& plan() const { return plan_; }
    pin_levels levels() const { return levels_; }

    void stage(pin role, drive how, bool high) {
        // While the processor reads D7 to D0, their levels are the display's own.
        if (role >= pin::d0 && how != drive::low && how != drive::high)
            return;
        // An SPI line that floats keeps its charge; the other lines have pull-ups.
        if (how != drive::floating || plan_.bus == bus_kind::i2c || role == pin::cs_n || role == pin::res_n)
            staged_ = staged_.with(
                role, high || (how == drive::floating && role != pin::data && role != pin::clock));
        reset_floats_ = reset_floats_ && role != pin::res_n;
    }
    /// The pins that differ from what was last reported.
    pin_levels pending() const { return staged_ ^ levels_; }
    void report(picoseconds time, picoseconds leeway);

private:
    wiring_plan plan_;
    reporter& out_;
    pin_levels levels_;
    pin_levels staged_;
    /// RES# counts as low until it is driven or the traffic begins. Otherwise, to make it an output before
    /// setting it would be a short pulse.
    bool reset_floats_;
    int clocks_since_reset_ = 0;
};

} // namespace oledsim::bridge
