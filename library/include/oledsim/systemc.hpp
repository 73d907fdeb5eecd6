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

namespace detail {

/// An input that may stay unbound, and that also binds to a parent's inout or out port.
template <class Value>
class optional_in
    : public sc_core::sc_port<sc_core::sc_signal_in_if<Value>, 1, sc_core::SC_ZERO_OR_MORE_BOUND> {
    using base = sc_core::sc_port<sc_core::sc_signal_in_if<Value>, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;

public:
    using base::base;
    using base::bind;
    using base::operator();

    void bind(sc_core::sc_port_b<sc_core::sc_signal_inout_if<Value>>& parent) {
        sc_core::sc_port_base::bind(parent);
    }
    void operator()(sc_core::sc_port_b<sc_core::sc_signal_inout_if<Value>>& parent) { bind(parent); }
};

template <unsigned Width>
using optional_socket =
    tlm::tlm_target_socket<Width, tlm::tlm_base_protocol_types, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;

/// An 8-bit target socket that initiators of 16, 32 and 64 bits can bind as well.
class any_width_socket : public optional_socket<8> {
    template <unsigned Width>
    using target = tlm::tlm_base_target_socket_b<Width>;
    template <unsigned Width>
    using initiator = tlm::tlm_base_initiator_socket_b<Width>;

public:
    explicit any_width_socket(const char* name) : optional_socket<8>{name} {}

    using optional_socket<8>::bind;
    using optional_socket<8>::operator();

    operator target<16>&() { return socket16_; }
    operator target<32>&() { return socket32_; }
    operator target<64>&() { return socket64_; }
    void bind(initiator<16>& other) { socket16_.bind(other); }
    void bind(initiator<32>& other) { socket32_.bind(other); }
    void bind(initiator<64>& other) { socket64_.bind(other); }
    void operator()(initiator<16>& other) { bind(other); }
    void operator()(initiator<32>& other) { bind(other); }
    void operator()(initiator<64>& other) { bind(other); }

    void bind_every_width(tlm::tlm_fw_transport_if<>& device) {
        bind(device);
        socket16_.bind(device);
        socket32_.bind(device);
        socket64_.bind(device);
    }

private:
    optional_socket<16> socket16_{"socket16"};
    optional_socket<32> socket32_{"socket32"};
    optional_socket<64> socket64_{"socket64"};
};

} // namespace detail

class sc_oled : public sc_core::sc_module {
public:
    template <class Value>
    using optional_in = detail::optional_in<Value>;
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
    /// The 8080 bus, and the 6800 bus. Unbound, the display is never read.
    optional_in<bool> wr_n{"wr_n"};
    optional_in<bool> rd_n{"rd_n"};
    optional_in<bool> e{"e"};
    optional_in<bool> rw{"rw"};
    /// D7 to D0 as the master drives them; and the answer to a read from t_acc until t_dhr, and else Z.
    optional_in<sc_dt::sc_uint<8>> d_in{"d_in"};
    optional_out<sc_dt::sc_lv<8>> d_out{"d_out"};

    optional_in<bool> res_n{"res_n"};
    /// Volts; under 0.5 is off. What they carry when the simulation starts counts as settled.
    optional_in<double> vdd{"vdd"};
    optional_in<double> vbat{"vbat"};
    optional_in<double> vcc{"vcc"};

    // The row scan. While one of these is bound and the display is on, the module always has an event
    // pending. Unbound, they cost nothing.

    /// High from the start of a frame until its first row's current drive.
    optional_out<bool> fr{"fr"};
    /// The display clock: the oscillator after the divider. Everything else changes as it rises.
    optional_out<bool> dclk{"dclk"};
    /// The number of the selected COM pad; -1 while the display is off.
    optional_out<int> com{"com"};
    /// 1 discharge, 2 pre-charge, 3 current drive; 0 while the display is off.
    optional_out<int> phase{"phase"};
    /// Bit n is set while pad SEGn is lit in the selected row.
    optional_out<sc_dt::sc_bv<132>> seg{"seg"};
    /// The same with room for the SSD1322.
    optional_out<sc_dt::sc_bv<480>> wide_seg{"wide_seg"};

    /// Whole transfers by b_transport, with timing unchecked; their time on the bus is added to the delay.
    /// I2C: the address is the 7-bit one, the data are the bytes on the wire, and no acknowledge gives
    /// TLM_ADDRESS_ERROR_RESPONSE. Other buses: address 0 is for commands and the status, and 1 for data; SPI
    /// cannot read. A streaming width under the length makes a transfer of each beat. transport_dbg reads
    /// GDDRAM: the address is page * columns + column, as the driver counts them. A grey or colour chip has
    /// rows for pages, and the bytes of each column in turn.
    detail::any_width_socket socket{"socket"};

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
