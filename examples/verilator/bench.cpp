// A Verilog driver wired to the display. The argument is half of SCLK's period, in cycles of 20 ns.
#include "Voled_driver.h"

#include <oledsim/systemc.hpp>

int sc_main(int argc, char** argv) {
    sc_core::sc_clock clk{"clk", 20, sc_core::SC_NS};
    sc_core::sc_signal<std::uint32_t> half_period{"half_period"};
    sc_core::sc_vector<sc_core::sc_signal<bool>> wires{"wires", 5};
    half_period = argc == 2 ? static_cast<std::uint32_t>(std::stoul(argv[1])) : 3;

    Voled_driver driver{"driver"};
    oledsim::sc_oled display{"display", oledsim::oled_options{"ssd1306-128x64", OLEDSIM_SPI4}};
    driver.clk(clk);
    driver.half_period(half_period);
    std::size_t next = 0;
    for (const auto& [from, to] : {std::pair{&driver.sclk, &display.sclk},
                                   {&driver.sdin, &display.sdin},
                                   {&driver.cs_n, &display.cs_n},
                                   {&driver.dc, &display.dc},
                                   {&driver.res_n, &display.res_n}}) {
        from->bind(wires[next]);
        to->bind(wires[next++]);
    }

    sc_core::sc_start(50, sc_core::SC_US);
    driver.final();
    std::cout << display.results().report();
    return display.results().passed() && display.results().pixel(0, 0) ? 0 : 1;
}
