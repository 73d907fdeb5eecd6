#pragma once

#include "model/checks/timing_checks.h"
#include "model/core/controller.h"

namespace oledsim {

/// What code that could not be run might have sent. Each takes in the one before.
enum class missing_traffic : std::uint8_t { none, pictures, commands };

/// How far an input can be trusted.
struct input_traits {
    /// The sample period; 0 if the times are exact.
    picoseconds resolution{};
    timing_scope scope = timing_scope::all;
    /// A recording of a real bus. It already holds the display's answers, and may begin or end anywhere.
    bool recorded = false;
    /// SPI clocks at the start that belong to a word whose beginning was not recorded.
    int stray_clocks = 0;
    /// It is a fault if no byte reaches the display. A script or a host-side test may send none on purpose.
    bool must_send = false;
    /// A recording of a simulation, in which the display may be missing on purpose.
    bool simulated = false;
    /// The pins that nothing but their signals has vouched for are high here.
    pin_levels guessed{};
    missing_traffic missing = missing_traffic::none;
    /// A processor that runs from reset until the time is up. Its pins chatter as it sets them up, and the
    /// end may cut a command in two.
    bool emulated = false;
};

/// Sees what happens to a display, in time order. Each call comes after the event has had its effect.
class observer {
public:
    observer() = default;
    observer(const observer&) = delete;
    observer& operator=(const observer&) = delete;
    virtual ~observer() = default;

    /// Whether on_pins(), on_fr() and on_row() are wanted. They cost time for every edge, frame and row.
    virtual bool wants_pins() const { return false; }
    virtual bool wants_fr() const { return false; }
    virtual bool wants_rows() const { return false; }

    virtual void on_input(const input_traits& /*traits*/) {}
    /// The levels on the wires, the display's own answers included.
    virtual void on_pins(picoseconds /*time*/, pin_levels /*levels*/) {}
    /// Comes before an on_pins() whose edge took another time than the last.
    virtual void on_ramp(picoseconds /*time*/, picoseconds /*ramp*/) {}
    /// Likewise, for pin_change::leeway.
    virtual void on_leeway(picoseconds /*time*/, picoseconds /*leeway*/) {}
    virtual void on_edge_rates(picoseconds /*time*/, const edge_rates& /*rates*/) {}
    virtual void on_fr(const controller& /*state*/) {}
    /// A row begins. Not called for the first after AF, which begins with that command.
    virtual void on_row(const controller& /*state*/) {}
    virtual void on_rails(const origin& /*where*/, const controller& /*state*/) {}
    virtual void on_reset(const origin& /*where*/, const controller& /*state*/) {}
    /// A byte that reached the decoder.
    virtual void on_byte(const origin& /*where*/, byte_kind /*kind*/, std::uint8_t /*value*/,
                         const controller& /*state*/) {}
    /// Follows the on_byte() of a command's last byte; `where` is its first.
    virtual void on_command(const origin& /*where*/, const command& /*cmd*/, const controller& /*state*/) {}
    virtual void on_read(const origin& /*where*/, byte_kind /*kind*/, std::uint8_t /*value*/) {}
    /// What the program under test wrote to its serial port.
    virtual void on_printed(std::string_view /*text*/) {}
    /// START, STOP, or an edge of CS#.
    virtual void on_boundary() {}
};

} // namespace oledsim
