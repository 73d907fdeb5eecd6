// The 4-wire and 3-wire SPI slave (SSD1306 8.1.3, 8.1.4). SDIN is read on rising SCLK while CS# is low, so
// modes 0 and 3 both work, and CS# may be tied low.
#pragma once

#include "model/bus/display.h"
#include "model/bus/steady_bits.h"

#include <utility>

namespace oledsim {

class spi_slave {
public:
    spi_slave(bus_kind bus, display& panel, timing_checks& timing)
        : word_bits_{bus == bus_kind::spi3 ? 9 : 8}, display_{panel}, timing_{timing} {}

    /// The edge `began` when the pin left its old level, and reached the new one `now`.
    void on_change(picoseconds began, picoseconds now, pin_levels before, pin_levels after);
    /// Whether SCLK has just risen for the first bit of a word.
    bool begins_word(pin_levels wires) const {
        return bits_ == 1 && wires[pin::clock] && data_read_at_ && !word_awaits_fall_;
    }
    /// From there, takes the steady bits of that word.
    void hurry(edge_cursor& edges);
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
    void end_word(picoseconds now, bool dc);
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
    std::uint64_t clocks_in_window_ = 0;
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

// What runs for every edge is inline, to be part of the loop over a long input.

[[gnu::always_inline]] inline void spi_slave::on_change(picoseconds began, picoseconds now, pin_levels before,
                                                        pin_levels after) {
    began_ = began;
    // Within one instant, what sets a bit up comes before the clock edge, and what ends a byte after it.
    const pin_levels changed = before ^ after;
    if (changed[pin::cs_n] && !after[pin::cs_n])
        select(now);
    if (changed[pin::data]) {
        if (!changed[pin::clock] && after[pin::clock] && data_read_at_ &&
            now - *data_read_at_ <= display_.traits().resolution)
            ++launches_after_rise_;
        data_changed(now);
    }
    const bool ends_word = !before[pin::cs_n] && bits_ == word_bits_ - 1;
    if (changed[pin::clock] && (!after[pin::cs_n] || ends_word)) {
        if (after[pin::clock]) {
            // If D/C# moves in the same instant, the level that it had when the byte began is the likely one.
            clock_rose(now, after[pin::data],
                       changed[pin::dc] && bits_ > 0 ? dc_at_first_clock_ : after[pin::dc]);
        } else {
            clock_fell(now, before[pin::data]);
        }
    }
    if (changed[pin::dc] && word_bits_ == 8)
        dc_changed(now);
    if (changed[pin::cs_n] && after[pin::cs_n])
        deselect(now);
}

[[gnu::always_inline]] inline void spi_slave::clock_rose(picoseconds now, bool sdin, bool dc) {
    if (stray_clocks_ > 0) {
        --stray_clocks_;
        return;
    }
    if (rose_at_)
        timing_.measure_cycle(interval::spi_cycle, now, now - *rose_at_);
    else if (selected_at_)
        timing_.measure(interval::spi_cs_setup, now, began_ - *selected_at_);
    if (fell_at_)
        timing_.measure(interval::spi_low, now, began_ - *fell_at_);
    if (data_set_at_)
        note_launch(now);
    selected_at_.reset();
    data_set_at_.reset();
    rose_at_ = now;
    data_read_at_ = now;

    shift_ = shift_ << 1 | (sdin ? 1U : 0U);
    ++clocks_in_window_;
    if (++bits_ == 1)
        dc_at_first_clock_ = dc;
    if (bits_ == 7)
        dc_at_seventh_clock_ = dc;
    if (bits_ == word_bits_)
        end_word(now, dc);
}

[[gnu::always_inline]] inline void spi_slave::clock_fell(picoseconds now, bool sdin) {
    if (rose_at_)
        timing_.measure(interval::spi_high, now, began_ - *rose_at_);
    else
        falls_first_ = true;
    fell_at_ = now;
    falling_shift_ = falling_shift_ << 1 | (sdin ? 1U : 0U);
    if (std::exchange(word_awaits_fall_, false))
        display_.record().set_falling_edges(static_cast<std::uint8_t>(falling_shift_));
}

[[gnu::always_inline]] inline void spi_slave::note_launch(picoseconds now) {
    const picoseconds setup = now - *data_set_at_;
    if (is_tie(setup))
        timing_.measure_tie(interval::spi_data_setup, interval::spi_data_hold, now);
    else
        timing_.measure(interval::spi_data_setup, now, began_ - *data_set_at_);
    ++launches_;
    if (setup > display_.traits().resolution)
        return;
    if (setup > picoseconds{})
        ++launches_before_rise_;
    else if (launches_at_rise_++ == 0)
        first_launch_at_rise_ = display_.at(now);
}

[[gnu::always_inline]] inline void spi_slave::data_changed(picoseconds now) {
    if (data_read_at_)
        timing_.measure(interval::spi_data_hold, now, began_ - *data_read_at_);
    data_read_at_.reset();
    data_set_at_ = now;
}

} // namespace oledsim
