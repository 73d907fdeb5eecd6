// The 4-wire and 3-wire SPI slave (SSD1306 8.1.3, 8.1.4). SDIN is read on rising SCLK while CS# is low, so
// modes 0 and 3 both work, and CS# may be tied low.
#pragma once

#include "model/bus/display.h"
#include "model/bus/timing_gate.h"

namespace oledsim {

class spi_slave {
public:
    spi_slave(bus_kind bus, display& panel, timing_checks& timing)
        : word_bits_{bus == bus_kind::spi3 ? 9 : 8}, display_{panel}, timing_{timing} {}

    void on_change(picoseconds now, pin_levels before, pin_levels after);
    /// Clears the shift register, and ignores the next `stray_clocks` clocks.
    void abort(int stray_clocks = 0);

private:
    void select(picoseconds now);
    void deselect(picoseconds now);
    void clock_rose(picoseconds now, bool sdin, bool dc);
    void take_word(picoseconds now, bool dc);
    void data_changed(picoseconds now);
    void dc_changed(picoseconds now);

    int word_bits_;
    display& display_;
    timing_gate timing_;

    int bits_ = 0;
    unsigned shift_ = 0;
    int stray_clocks_ = 0;
    /// Clocks since CS# fell, modulo 8.
    int clocks_past_byte_ = 0;
    bool word_in_window_ = false;
    bool ever_took_word_ = false;
    bool dc_at_first_clock_ = false;
    bool dc_at_seventh_clock_ = false;

    // Each is set while an interval that began then waits for its end.
    std::optional<picoseconds> selected_at_;
    std::optional<picoseconds> rose_at_;
    std::optional<picoseconds> fell_at_;
    std::optional<picoseconds> data_set_at_;
    std::optional<picoseconds> data_read_at_;
    std::optional<picoseconds> dc_set_at_;
    std::optional<picoseconds> dc_read_at_;
};

} // namespace oledsim
