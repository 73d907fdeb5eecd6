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

    /// The edge `began` when the pin left its old level, and reached the new one `now`.
    void on_change(picoseconds began, picoseconds now, pin_levels before, pin_levels after);
    /// Clears the shift register, and ignores the next `stray_clocks` clocks.
    void abort(int stray_clocks = 0);
    void finish();
    /// Why clocks made no byte.
    occurrence explain_silence(const origin& end) const;

    /// Whether CS# has often risen in mid-word, at power-up or later.
    bool mostly_cut_short() const { return cut_windows_ > 0 && cut_windows_ * 2 >= whole_windows_; }

private:
    void select(picoseconds now);
    void deselect(picoseconds now);
    void clock_rose(picoseconds now, bool sdin, bool dc);
    void take_word(picoseconds now, bool dc);
    void clock_fell(picoseconds now, bool sdin);
    void data_changed(picoseconds now);
    void note_launch(picoseconds now);
    bool is_tie(picoseconds apart) const {
        return apart <= picoseconds{1} && display_.traits().resolution > picoseconds{};
    }
    void dc_changed(picoseconds now);

    int word_bits_;
    display& display_;
    timing_gate timing_;

    picoseconds began_{};
    std::uint64_t whole_windows_ = 0;
    std::uint64_t cut_windows_ = 0;
    int bits_ = 0;
    unsigned shift_ = 0;
    int stray_clocks_ = 0;
    /// Clocks since CS# fell, modulo 8.
    int clocks_past_byte_ = 0;
    bool word_in_window_ = false;
    bool ever_took_word_ = false;
    bool dc_at_first_clock_ = false;
    bool dc_at_seventh_clock_ = false;

    int most_loose_bits_ = 0;

    /// SDIN as it would be read on the falling edges, for the diagnosis to try.
    unsigned falling_shift_ = 0;
    bool falls_first_ = false;
    bool word_awaits_fall_ = false;
    /// Bits for which SDIN changed: all, and those where it did so in the instant of the rising edge, or one
    /// sample before or after it.
    std::uint64_t launches_ = 0;
    std::uint64_t launches_at_rise_ = 0;
    std::uint64_t launches_before_rise_ = 0;
    std::uint64_t launches_after_rise_ = 0;
    origin first_launch_at_rise_;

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
