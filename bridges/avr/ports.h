// The I/O ports, and the units that can take their pins over.
#pragma once

#include "bridges/avr/core.h"
#include "bridges/common/shifters.h"

#include <avr_ioport.h>

namespace oledsim::avr {

/// What a unit makes of a pin.
enum class takeover : std::uint8_t {
    none,
    /// The unit's level takes the place of PORT, and DDR still counts.
    level,
    /// Whatever DDR says.
    output,
    open_drain,
    /// Low if DDR is set and either the unit or PORT is low, as the USI does it.
    shared_open_drain,
};

class ports {
public:
    ports(core& chip, bridge::wires& board);

    /// Their letters.
    std::string names() const;
    bool has(pin_number which) const { return all_[bridge::port_of(which)].unit != nullptr; }
    bool is_output(pin_number which) const;
    void toggle(pin_number which);

    /// Takes effect at the next settle().
    void take(pin_number which, takeover how, bool high);
    void settle(picoseconds time, bridge::mover by) { board_.settle(time, by); }

    /// Is called once a write to a port has had its effect.
    std::function<void()> after_change;

private:
    struct port {
        avr_ioport_t* unit = nullptr;
        std::array<takeover, 8> taken{};
        std::uint8_t unit_levels = 0;
        bool written = false;
    };

    void update(pin_number which);
    void follow_registers();
    void show_level(pin_number which, bool high);

    core& chip_;
    bridge::wires& board_;
    std::array<port, bridge::most_ports> all_{};
};

/// The two pins of a TWI, an SPI or a USART.
class unit_pins : public bridge::bus_pins {
public:
    /// `names` are the clock's and the data's pin, or empty.
    unit_pins(ports& io, std::string_view names, bridge::mover unit);

    /// From the next put() on.
    void take(takeover clock, takeover data) { how_ = {clock, data}; }
    void put(picoseconds time, bool clock, bool data) override;
    std::optional<pin_number> pin_of(pin line) const override { return pins_[line == pin::clock ? 0 : 1]; }

private:
    ports& ports_;
    bridge::mover unit_;
    std::array<std::optional<pin_number>, 2> pins_;
    std::array<takeover, 2> how_{};
};

} // namespace oledsim::avr
