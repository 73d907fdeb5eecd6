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

class initiator : public sc_core::sc_module {
public:
    explicit initiator(const sc_core::sc_module_name& name) : sc_module{name} {}

    tlm::tlm_response_status send(tlm::tlm_command command, unsigned address, oled::bytes bytes) {
        tlm::tlm_generic_payload payload;
        payload.set_command(command);
        payload.set_address(address);
        payload.set_data_ptr(bytes.data());
        payload.set_data_length(static_cast<unsigned>(bytes.size()));
        socket->b_transport(payload, delay);
        last = bytes;
        return payload.get_response_status();
    }

    tlm_utils::simple_initiator_socket<initiator, 8> socket{"socket"};
    sc_time delay;
    oled::bytes last;
};

int reports_of(const char* type) {
    return sc_core::sc_report_handler::get_count(type);
}

TEST(sc_oled, takes_tlm_traffic_reports_findings_and_traces) {
    const scratch folder;
    const kernel_scope kernel;
    initiator cpu{"cpu"};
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
