// An OLED module as a SystemC module.
//
// Every port may stay unbound. An unbound RES# is high, CS# is tied low, SA0 is as `settings` says, and an
// unbound rail stays as it was assumed, for as long as VDD is on. The module keeps no global state
// and never stops the simulation, so several can share a bus.
#pragma once

#include "model/bus/pin_port.h"
#include "model/bus/scan_tap.h"

#include <systemc>

#include <memory>

namespace oledsim {

class sc_display : public sc_core::sc_module {
public:
    template <class Value>
    using optional_in = sc_core::sc_port<sc_core::sc_signal_in_if<Value>, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;
    template <class Value>
    using optional_out =
        sc_core::sc_port<sc_core::sc_signal_inout_if<Value>, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;

    /// Open drain: bind sc_signal_resolved. Z reads as high, as with a pull-up. The display writes 0 or Z.
    optional_in<sc_dt::sc_logic> scl{"scl"};
    optional_out<sc_dt::sc_logic> sda{"sda"};
    optional_in<bool> sa0{"sa0"};

    optional_in<bool> sclk{"sclk"};
    optional_in<bool> sdin{"sdin"};
    optional_in<bool> cs_n{"cs_n"};
    optional_in<bool> dc{"dc"};

    /// The 8080 bus, the 6800 bus, and D7 to D0 as the master drives them.
    optional_in<bool> wr_n{"wr_n"};
    optional_in<bool> rd_n{"rd_n"};
    optional_in<bool> e{"e"};
    optional_in<bool> rw{"rw"};
    optional_in<sc_dt::sc_uint<8>> d_in{"d_in"};
    /// The answer to a read while it is valid, and else Z.
    optional_out<sc_dt::sc_lv<8>> d_out{"d_out"};

    optional_in<bool> res_n{"res_n"};
    /// Volts; 0 is off. What they carry when the simulation starts counts as settled.
    optional_in<double> vdd{"vdd"};
    optional_in<double> vbat{"vbat"};
    optional_in<double> vcc{"vcc"};
    /// Frame synchronisation. While it is bound and the display is on, the module always has an event
    /// pending.
    optional_out<bool> fr{"fr"};
    /// The rest of scan_levels.
    optional_out<bool> dclk{"dclk"};
    optional_out<int> com{"com"};
    optional_out<int> phase{"phase"};
    optional_out<sc_dt::sc_bv<page_ram::max_segs>> seg{"seg"};
    optional_out<sc_dt::sc_bv<most_segs>> wide_seg{"wide_seg"};

    sc_display(const sc_core::sc_module_name& name, std::shared_ptr<const module_spec> spec,
               const display_settings& settings = {});
    /// With a built-in module.
    sc_display(const sc_core::sc_module_name& name, std::string_view module,
               const display_settings& settings = {})
        : sc_display{name, std::make_shared<module_spec>(builtin_module(module)), settings} {}

    /// Takes the next levels on the pins as the start of a new input, and not as edges.
    void begin_input(const input_traits& traits);
    /// Temporal decoupling: the master's edges up to some time ahead of the kernel, into the same slaves and
    /// checks as the pins. The caller then waits until that time. Not for use together with the bus pins.
    void play(const std::vector<pin_change>& edges);

    /// Call after driving core() or port() directly, so that the outputs follow.
    void follow_scan();

    /// The last whole frame.
    picture glass();
    /// Ends the input at the present time, makes the last checks and returns the final picture.
    picture finish() { return port_.finish(now()); }

    picoseconds now() const;
    display& core() { return display_; }
    pin_port& port() { return port_; }

private:
    void end_of_elaboration() override;
    void on_pins();
    void on_rails();
    void drive_scan();
    void drive_answer();
    bool is_high(const sc_dt::sc_logic& level, pin which);
    pin_levels read_pins();

    std::shared_ptr<const module_spec> spec_;
    display display_;
    pin_port port_;

    std::optional<input_traits> next_input_ = input_traits{};
    bool rails_read_ = false;
    bool pulling_ = false;
    /// As they were assumed before the simulation.
    rail_levels unbound_rails_;
    /// The open-drain wires that something has driven.
    pin_levels driven_;
    /// Only if an output is bound.
    std::optional<scan_tap> tap_;
    picoseconds scan_due_ = never;
    std::bitset<most_segs> seg_written_;
    /// The kernel's time resolution; whichever would be a fraction is 0.
    std::int64_t picoseconds_per_tick_ = 1;
    std::int64_t ticks_per_picosecond_ = 1;
    sc_core::sc_event input_begins_;
    sc_core::sc_event scan_changes_;
    sc_core::sc_event answer_changes_;
    // Looked up once, since on_pins() runs for every edge.
    std::vector<std::pair<pin, const sc_core::sc_signal_in_if<bool>*>> wired_;
    const sc_core::sc_signal_in_if<sc_dt::sc_uint<8>>* data_wires_ = nullptr;
    const sc_core::sc_signal_in_if<sc_dt::sc_logic>* scl_wire_ = nullptr;
    sc_core::sc_signal_inout_if<sc_dt::sc_logic>* sda_wire_ = nullptr;
    const sc_core::sc_signal_in_if<bool>* sa0_wire_ = nullptr;
};

sc_core::sc_time to_sc_time(picoseconds time);

} // namespace oledsim
