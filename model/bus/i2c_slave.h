// The I2C slave at pin level: START, STOP, bits, the acknowledge, and the intervals between their edges.
#pragma once

#include "model/bus/i2c_target.h"
#include "model/bus/timing_gate.h"

namespace oledsim {

class i2c_slave {
public:
    i2c_slave(i2c_target& target, timing_checks& timing) : target_{target}, timing_{timing} {}

    /// All changes of one instant. An SDA edge is START or STOP only if SCL is high before and after.
    /// The edge `began` when the pin left its old level, and reached the new one `now`.
    void on_change(picoseconds began, picoseconds now, pin_levels before, pin_levels after);
    /// Drops the transfer under way, and waits for a START.
    void abort();
    bool pulls_sda_low() const { return pulls_low_; }

    /// Transfers that ended in mid-byte, not counting the chatter before the first whole byte.
    std::uint64_t broken_transfers() const { return broken_transfers_; }

private:
    enum class phase : std::uint8_t { idle, address, writing, reading };

    void note_end();
    void start(picoseconds now);
    void stop(picoseconds now);
    void clock_rose(picoseconds now, bool sda);
    void clock_fell(picoseconds now);
    void data_changed(picoseconds now, bool sda);
    void take_byte(picoseconds now);
    /// Whether the display owns SDA for bit `index` of the byte; 8 is the acknowledge.
    bool display_sends(int index) const { return (index == 8) != (phase_ == phase::reading); }

    i2c_target& target_;
    timing_gate timing_;

    phase phase_ = phase::idle;
    /// Rising clock edges of this byte so far, 0 to 9.
    int bits_ = 0;
    unsigned shift_ = 0;
    bool read_requested_ = false;
    bool acknowledged_ = false;
    bool pulls_low_ = false;

    bool bus_busy_ = false;
    bool clocked_ = false;
    bool any_byte_ = false;
    std::uint64_t broken_transfers_ = 0;
    bool hold_measured_ = false;
    bool after_acknowledge_ = false;
    /// Of the edge in hand, and of the last rising edge of SCL.
    picoseconds began_{};
    picoseconds rise_began_{};
    /// Of this bit, until it is known whether SCL low was stretched.
    std::optional<picoseconds> hold_;
    picoseconds started_at_{};
    picoseconds fell_at_{};
    std::optional<picoseconds> rose_at_;
    std::optional<picoseconds> stopped_at_;
    std::optional<picoseconds> data_changed_at_;
};

} // namespace oledsim
