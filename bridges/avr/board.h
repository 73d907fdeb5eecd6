// The wires between the AVR and the display. It records every edge, and has a display of its own so that
// the firmware gets real answers; oledsim then plays the record into the display that is reported on.
#pragma once

#include "bridges/avr/mcu.h"
#include "testbench/input/program/firmware_record.h"
#include "testbench/io/file_handle.h"

#include <avr_ioport.h>

namespace oledsim::avr {

/// Pin names such as "PD6"; empty for the default, or for none.
using pin_names = keyed_array<pin, std::string, all_pins.size()>;

class board {
public:
    /// Throws input_error for a pin that the part lacks.
    board(mcu& chip, const std::string& part, const module_spec& spec, const display_settings& settings,
          pin_names names, file_handle out);

    /// Whether the display is on the pins of the TWI, or of the SPI.
    bool on_hardware_pins(bus_kind family) const {
        return on_hardware_pins_ && (family == bus_kind::i2c) == (port_.bus() == bus_kind::i2c);
    }

    /// Call after each instruction.
    void follow_ports() {
        if (port_registers() != registers_seen_)
            ports_changed();
    }
    /// A peripheral drives the clock or the data line or, without a level, gives it back to the port.
    void drive(cycles when, pin which, std::optional<bool> level);
    bool level(pin which) const { return port_.wires()[which]; }
    /// Calls `listener` when the firmware changes CS# or D/C#.
    void watch_controls(std::function<void(pin)> listener) { on_control_ = std::move(listener); }

    /// The display is waiting for arguments.
    bool in_mid_command() const { return display_.state().unfinished() != nullptr; }
    bool ever_clocked() const { return clocks_ > 4; }
    const std::string& wiring() const { return wiring_; }

    void record(firmware_record::kind what, const std::string& text = {}, finding_code code = {});
    void finish(cycles when);

private:
    struct port_pin {
        avr_ioport_t* port = nullptr;
        int bit = 0;
    };

    std::uint32_t port_registers() const {
        std::uint32_t bits = 0;
        for (const port_pin& each : pins_.values)
            if (each.port != nullptr)
                bits = bits << 2 | (chip_.data(each.port->r_port) >> each.bit & 1U) << 1 |
                       (chip_.data(each.port->r_ddr) >> each.bit & 1U);
        return bits;
    }
    port_pin find_pin(const std::string& name, const std::string& part) const;
    bool level_of(pin which) const;
    void ports_changed();
    /// `only` keeps a port write, which counts from the end of its instruction, out of an earlier moment.
    void update(cycles when, std::optional<pin> only = std::nullopt);
    void feed_back();

    mcu& chip_;
    display display_;
    pin_port port_;
    keyed_array<pin, port_pin, all_pins.size()> pins_;
    keyed_array<pin, std::optional<bool>, all_pins.size()> taken_;
    bool on_hardware_pins_ = false;
    std::string wiring_;
    std::uint32_t registers_seen_ = 0;
    pin_levels driven_;
    std::uint64_t clocks_ = 0;
    picoseconds now_{};
    std::function<void(pin)> on_control_;
    file_handle out_;
    std::string unwritten_;
};

} // namespace oledsim::avr
