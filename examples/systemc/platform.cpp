// The display in a SystemC platform, driven over TLM-2.0. Its argument is the picture to expect.
#include <oledsim/systemc.hpp>
#include <tlm_utils/simple_initiator_socket.h>

struct processor : sc_core::sc_module {
    tlm_utils::simple_initiator_socket<processor, 8> i2c{"i2c"};

    SC_HAS_PROCESS(processor);
    explicit processor(const sc_core::sc_module_name& name) : sc_module{name} { SC_THREAD(run); }

    void write(std::vector<unsigned char> bytes) {
        tlm::tlm_generic_payload payload;
        payload.set_write();
        payload.set_address(0x3C);
        payload.set_data_ptr(bytes.data());
        payload.set_data_length(static_cast<unsigned>(bytes.size()));
        sc_core::sc_time delay;
        i2c->b_transport(payload, delay);
        wait(delay);
    }

    void run() {
        write({0x00, 0xA8, 0x1F, 0xDA, 0x02, 0xA1, 0xC8, 0x20, 0x00, 0x8D, 0x14});
        for (const unsigned char edge : {'\x01', '\x00', '\x00', '\x80'}) {
            std::vector<unsigned char> page(1 + 128, edge);
            std::fill_n(page.begin() + 1, edge == 0x01 ? 8 : 1, 0xFF);
            page.front() = 0x40;
            page.back() = 0xFF;
            write(page);
        }
        write({0x00, 0xAF});
        sc_core::sc_stop();
    }
};

int sc_main(int argc, char** argv) {
    processor cpu{"cpu"};
    oledsim::sc_oled display{"display", oledsim::oled_options{"ssd1306-128x32"}};
    cpu.i2c.bind(display.socket);
    sc_core::sc_start();
    std::cout << display.results().report();
    return argc == 2 && display.results().compare(argv[1]) == 0 && display.results().passed() ? 0 : 1;
}
