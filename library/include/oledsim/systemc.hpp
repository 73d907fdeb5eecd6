// An OLED module for a SystemC platform, by pins or by TLM-2.0. Link oledsim::systemc.
//
// Every port and the socket may stay unbound: RES# is then high, CS# is tied low, SA0 and the supplies are
// as the options say. The module keeps no global state and never stops the simulation. Each finding is
// reported once through sc_report, with the message type "oledsim/" and its code: errors and warnings as
// SC_WARNING, since SC_ERROR would end the platform's run, and notes as SC_INFO. Findings that need the whole
// input come at the end of simulation, or from report_findings().
#pragma once

#include <oledsim/oledsim.hpp>

#include <systemc>
#include <tlm>

namespace oledsim {

class sc_oled : public sc_core::sc_module {
public:
    template <class Value>
    using optional_in = sc_core::sc_port<sc_core::sc_signal_in_if<Value>, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;
    template <class Value>
    using optional_out =
        sc_core::sc_port<sc_core::sc_signal_inout_if<Value>, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;

    /// Open drain: bind sc_signal_resolved. Z reads as high, and the display writes only 0 or Z.
    optional_in<sc_dt::sc_logic> scl{"scl"};
    optional_out<sc_dt::sc_logic> sda{"sda"};
    optional_in<bool> sa0{"sa0"};

    optional_in<bool> sclk{"sclk"};
    optional_in<bool> sdin{"sdin"};
    optional_in<bool> cs_n{"cs_n"};
    optional_in<bool> dc{"dc"};
    optional_in<bool> res_n{"res_n"};
    /// Volts; 0 is off. What they carry when the simulation starts counts as settled.
    optional_in<double> vdd{"vdd"};
    optional_in<double> vbat{"vbat"};
    optional_in<double> vcc{"vcc"};
    /// While it is bound and the display is on, the module always has an event pending.
    optional_out<bool> fr{"fr"};

    /// Whole transfers by b_transport, with timing unchecked; their time on the bus is added to the delay.
    /// I2C: the address is the 7-bit one, the data are the bytes on the wire, and no acknowledge gives
    /// TLM_ADDRESS_ERROR_RESPONSE. SPI: writes to address 0 are commands, and to address 1 data.
    tlm::tlm_target_socket<8, tlm::tlm_base_protocol_types, 1, sc_core::SC_ZERO_OR_MORE_BOUND> socket{
        "socket"};

    /// Throws std::runtime_error if the options cannot be used.
    explicit sc_oled(const sc_core::sc_module_name& name, const oledsim_options& options = oled_options{});
    ~sc_oled() override;

    /// Pixels, findings, reports and pictures, as of the present simulated time.
    oled_view results() const;
    /// Reports whatever has not been reported yet, as if the input ended now.
    void report_findings();
    /// Adds display_on, page, column, contrast and last_byte to a trace file.
    void trace(sc_core::sc_trace_file* file) const override;

private:
    void end_of_simulation() override;

    struct parts;
    std::unique_ptr<parts> parts_;
};

inline void sc_trace(sc_core::sc_trace_file* file, const sc_oled& display, const std::string& /*name*/) {
    display.trace(file);
}

} // namespace oledsim
