// The public SystemC module.
#include "testbench/run/kernel_scope.h"
#include "tests/support/runs.h"

#include <oledsim/gtest.hpp>
#include <oledsim/systemc.hpp>
#include <tlm_utils/simple_initiator_socket.h>

namespace oledsim::test {
namespace {

using sc_core::SC_NS;
using sc_core::sc_time;

template <unsigned Width = 8>
class initiator : public sc_core::sc_module {
public:
    explicit initiator(const sc_core::sc_module_name& name) : sc_module{name} {}

    tlm::tlm_response_status send(tlm::tlm_command command, unsigned address, oled::bytes bytes) {
        fill(command, address, std::move(bytes));
        socket->b_transport(payload, delay);
        return payload.get_response_status();
    }

    oled::bytes peek(unsigned address, std::size_t count) {
        fill(tlm::TLM_READ_COMMAND, address, oled::bytes(count));
        last.resize(socket->transport_dbg(payload));
        return last;
    }

    tlm_utils::simple_initiator_socket<initiator, Width> socket{"socket"};
    tlm::tlm_generic_payload payload;
    sc_time delay;
    oled::bytes last;

private:
    void fill(tlm::tlm_command command, unsigned address, oled::bytes bytes) {
        last = std::move(bytes);
        payload.set_command(command);
        payload.set_address(address);
        payload.set_data_ptr(last.data());
        payload.set_data_length(static_cast<unsigned>(last.size()));
    }
};

int reports_of(const char* type) {
    return sc_core::sc_report_handler::get_count(type);
}

TEST(sc_oled, takes_tlm_traffic_reports_findings_and_traces) {
    const scratch folder;
    const kernel_scope kernel;
    initiator<> cpu{"cpu"};
    sc_oled display{"display"};
    cpu.socket.bind(display.socket);
    sc_core::sc_trace_file* trace = sc_core::sc_create_vcd_trace_file(folder.path("trace").c_str());
    sc_trace(trace, display, "display");
    sc_core::sc_start(sc_time{1, SC_NS});
    const int bad_before = reports_of("oledsim/cmd.bad_argument");
    const int noise_before = reports_of("oledsim/ram.unwritten_visible");

    EXPECT_EQ(cpu.send(tlm::TLM_WRITE_COMMAND, 0x3C, {0x00, 0x8D, 0x14, 0x81, 0x55, 0x20, 0x03, 0xAF}),
              tlm::TLM_OK_RESPONSE);
    EXPECT_EQ(cpu.delay, sc_time(9 * 22500, SC_NS));
    EXPECT_EQ(reports_of("oledsim/cmd.bad_argument"), bad_before + 1);
    EXPECT_EQ(cpu.send(tlm::TLM_WRITE_COMMAND, 0x3D, {0x00}), tlm::TLM_ADDRESS_ERROR_RESPONSE);
    EXPECT_EQ(cpu.send(tlm::TLM_READ_COMMAND, 0x3C, {0}), tlm::TLM_OK_RESPONSE);
    EXPECT_THAT(cpu.last, ElementsAre(0x06));
    sc_core::sc_start(cpu.delay);
    display.report_findings();
    display.report_findings();
    EXPECT_EQ(reports_of("oledsim/ram.unwritten_visible"), noise_before + 1);
    EXPECT_THAT(display.results().report(OLEDSIM_JSON), Not(HasSubstr("\"pass\"")));
    sc_core::sc_close_vcd_trace_file(trace);
    EXPECT_THAT(folder.read("trace.vcd"), testing::AllOf(HasSubstr("contrast"), HasSubstr("b1010101 ")));
}

TEST(sc_oled, takes_a_32_bit_initiator_with_a_streaming_width_and_shows_its_ram) {
    const kernel_scope kernel;
    initiator<32> cpu{"cpu"};
    sc_oled display{"display"};
    cpu.socket.bind(display.socket);
    sc_core::sc_start(sc_time{1, SC_NS});
    cpu.send(tlm::TLM_WRITE_COMMAND, 0x3C, {0x00, 0xA1, 0xB7, 0x0D, 0x17}); // page 7, column 125
    cpu.payload.set_streaming_width(2);
    cpu.send(tlm::TLM_WRITE_COMMAND, 0x3C, {0x40, 0x11, 0x40, 0x22, 0x40, 0x33});
    EXPECT_THAT(cpu.peek(7 * 128 + 125, 8), ElementsAre(0x11, 0x22, 0x33));
    EXPECT_THAT(cpu.peek(1024, 1), IsEmpty());
}

TEST(sc_oled, pulses_fr_once_a_frame_under_transfers_back_to_back) {
    const kernel_scope kernel;
    initiator<> cpu{"cpu"};
    sc_oled display{"display"};
    sc_core::sc_signal<bool> fr{"fr"};
    cpu.socket.bind(display.socket);
    display.fr(fr);
    sc_core::sc_start(sc_core::SC_ZERO_TIME);
    cpu.send(tlm::TLM_WRITE_COMMAND, 0x3C, {0x00, 0x8D, 0x14, 0xAF});
    int pulses = 0;
    const sc_time step{5000, SC_NS};
    for (bool last = false; sc_core::sc_time_stamp().to_seconds() < 1; sc_core::sc_start(step)) {
        if (cpu.delay <= step)
            cpu.send(tlm::TLM_WRITE_COMMAND, 0x3C, oled::bytes(1025, 0x40));
        cpu.delay -= step;
        pulses += !std::exchange(last, fr.read()) && fr.read() ? 1 : 0;
    }
    EXPECT_EQ(pulses, 108); // 370 kHz / (54 * 64) = 107.06 Hz, and the first comes with AF
}

struct board : sc_core::sc_module {
    explicit board(const sc_core::sc_module_name& name) : sc_module{name} {
        display.scl(scl);
        display.sda(sda);
        display.vdd(vdd);
        cpu.socket.bind(display.socket);
    }

    sc_core::sc_inout_resolved scl{"scl"};
    sc_core::sc_inout_resolved sda{"sda"};
    sc_core::sc_signal<double> vdd{"vdd", 3.3};
    initiator<> cpu{"cpu"};
    sc_oled display{"display"};
};

TEST(sc_oled, on_a_board_with_an_undriven_bus_and_only_vdd_bound) {
    const kernel_scope kernel;
    sc_core::sc_signal_resolved scl{"scl"};
    sc_core::sc_signal_resolved sda{"sda"};
    board card{"card"};
    card.scl(scl);
    card.sda(sda);
    sc_core::sc_start(sc_time{1, sc_core::SC_MS});
    card.cpu.send(tlm::TLM_WRITE_COMMAND, 0x3C, {0x00, 0x8D, 0x14, 0xA5, 0xAF});
    sc_core::sc_start(sc_time{200, sc_core::SC_MS});
    EXPECT_TRUE(card.display.results().pixel(5, 5));
    EXPECT_THAT(card.display.results(), HasNoFindings());
}

TEST(sc_oled, is_written_and_read_on_a_parallel_bus_by_pins_and_by_tlm) {
    const kernel_scope kernel;
    sc_oled display{"display", oled_options{"ssd1322-256x64", OLEDSIM_8080}};
    initiator<> cpu{"cpu"};
    cpu.socket.bind(display.socket);
    sc_core::sc_signal<bool> wr_n{"wr_n", true};
    sc_core::sc_signal<bool> rd_n{"rd_n", true};
    sc_core::sc_signal<sc_dt::sc_uint<8>> to_display{"to_display"};
    sc_core::sc_signal<sc_dt::sc_lv<8>> from_display{"from_display"};
    sc_core::sc_signal<sc_dt::sc_bv<480>> segs{"segs"};
    display.wr_n(wr_n);
    display.rd_n(rd_n);
    display.d_in(to_display);
    display.d_out(from_display);
    display.wide_seg(segs);
    const auto after = [&](double nanoseconds) {
        sc_core::sc_start(sc_time{nanoseconds, SC_NS});
        return from_display.read().to_string().substr(0, 2);
    };
    after(100);
    rd_n.write(false);
    EXPECT_EQ(after(139), "ZZ");
    EXPECT_EQ(after(11), "01");
    rd_n.write(true);
    EXPECT_EQ(after(19), "01");
    EXPECT_EQ(after(200), "ZZ");
    for (const unsigned command : {0xA5, 0xAF}) {
        to_display.write(command);
        for (const bool level : {false, true}) {
            wr_n.write(level);
            after(150);
        }
    }
    after(250e6);
    EXPECT_TRUE(segs.read().and_reduce());
    EXPECT_EQ(display.results().level(5, 5), 15);
    cpu.send(tlm::TLM_WRITE_COMMAND, 0, {0x5C});
    cpu.send(tlm::TLM_WRITE_COMMAND, 1, {0x12, 0x34, 0x56, 0x78});
    EXPECT_THAT(cpu.peek(1, 3), ElementsAre(0x34, 0x56, 0x78));
    EXPECT_EQ(cpu.send(tlm::TLM_READ_COMMAND, 0, {0xFF}), tlm::TLM_OK_RESPONSE);
    EXPECT_THAT(cpu.last, ElementsAre(0));
}

TEST(sc_oled, takes_spi_at_its_pins_and_checks_their_timing) {
    const kernel_scope kernel;
    oled_options options{"ssd1306-128x64", OLEDSIM_SPI4};
    options.supply = OLEDSIM_EXTERNAL;
    sc_oled display{"display", options};
    sc_core::sc_signal<bool> sclk{"sclk"};
    sc_core::sc_signal<bool> sdin{"sdin"};
    display.sclk(sclk);
    display.sdin(sdin);
    const auto send = [&](unsigned word, double half_period) {
        for (int edge = 0; edge < 32; ++edge) {
            sdin.write((word << edge / 2 & 0x8000) != 0);
            sclk.write(edge % 2 == 1);
            sc_core::sc_start(sc_time{half_period, SC_NS});
        }
    };
    send(0xA5AF, 50);
    EXPECT_THAT(display.results(), HasNoFindings());
    EXPECT_TRUE(display.results().pixel(5, 5));
    send(0xA6A6, 49);
    EXPECT_THAT(display.results(), HasFinding("spi.t_cycle"));
}

} // namespace
} // namespace oledsim::test
