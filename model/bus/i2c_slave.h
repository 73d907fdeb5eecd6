// The I2C slave at pin level: START, STOP, bits, the acknowledge, and the intervals between their edges.
#pragma once

#include "model/bus/i2c_target.h"
#include "model/bus/steady_bits.h"

namespace oledsim {

class i2c_slave {
public:
    i2c_slave(i2c_target& target, timing_checks& timing) : target_{target}, timing_{timing} {}

    /// All changes of one instant. An SDA edge is START or STOP only if SCL is high before and after.
    /// The edge `began` when the pin left its old level, and reached the new one `now`.
    void on_change(picoseconds began, picoseconds now, pin_levels before, pin_levels after);
    /// Whether SCL has just risen for the first bit of a byte that is written.
    bool begins_word(pin_levels wires) const {
        return bits_ == 1 && wires[pin::clock] && phase_ == phase::writing;
    }
    /// From there, takes the steady bits of that byte.
    void hurry(edge_cursor& edges);
    /// Drops the transfer under way, and waits for a START.
    void abort();
    bool pulls_sda_low() const { return pulls_low_; }

    /// Transfers that ended in mid-byte, not counting the chatter before the first whole byte.
    std::uint64_t broken_transfers() const { return broken_transfers_; }

private:
    enum class phase : std::uint8_t { idle, address, writing, reading };

    void note_end();
    void start(picoseconds began, picoseconds now);
    void stop(picoseconds began, picoseconds now);
    void clock_rose(picoseconds began, picoseconds now, bool sda);
    void clock_fell(picoseconds began, picoseconds now);
    void data_changed(picoseconds began, picoseconds now, bool sda);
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
    picoseconds rise_began_{};
    /// Of this bit, until it is known whether SCL low was stretched.
    std::optional<picoseconds> hold_;
    picoseconds started_at_{};
    picoseconds fell_at_{};
    std::optional<picoseconds> rose_at_;
    std::optional<picoseconds> stopped_at_;
    std::optional<picoseconds> data_changed_at_;
};

// What runs for every edge is inline, to be part of the loop over a long input.

[[gnu::always_inline]] inline void i2c_slave::on_change(picoseconds began, picoseconds now, pin_levels before,
                                                        pin_levels after) {
    const pin_levels changed = before ^ after;
    const bool sda = after[pin::data];
    if (after[pin::clock] && !changed[pin::clock]) {
        if (changed[pin::data])
            sda ? stop(began, now) : start(began, now);
    } else if (phase_ == phase::idle) {
        if (after[pin::clock])
            rose_at_ = now;
    } else if (after[pin::clock]) {
        if (changed[pin::data])
            data_changed(began, now, sda);
        clock_rose(began, now, sda);
    } else {
        if (changed[pin::clock])
            clock_fell(began, now);
        if (changed[pin::data])
            data_changed(began, now, sda);
    }
}

[[gnu::always_inline]] inline void i2c_slave::clock_rose(picoseconds began, picoseconds now, bool sda) {
    timing_.measure(interval::i2c_low, now, began - fell_at_);
    if (clocked_)
        timing_.measure_cycle(interval::i2c_cycle, now, now - *rose_at_);
    if (hold_ && timing_.has_longest_hold())
        timing_.measure_longest_hold(fell_at_ + *hold_, *hold_, began - fell_at_);
    clocked_ = true;
    rise_began_ = began;
    rose_at_ = now;
    if (++bits_ == 9) {
        acknowledged_ = !sda;
        if (phase_ == phase::address)
            target_.note_answer(now, acknowledged_);
    } else if (phase_ != phase::reading) {
        shift_ = shift_ << 1 | (sda ? 1U : 0U);
        if (bits_ == 8)
            take_byte(now);
    }
}

[[gnu::always_inline]] inline void i2c_slave::clock_fell(picoseconds began, picoseconds now) {
    if (clocked_) {
        timing_.measure(interval::i2c_high, now, began - *rose_at_);
        // Only now is it certain that the clock carried a bit, and not a START or a STOP.
        if (data_changed_at_ && !display_sends(bits_ - 1))
            timing_.measure(interval::i2c_data_setup, *rose_at_, rise_began_ - *data_changed_at_);
    } else {
        timing_.measure(interval::i2c_start_hold, now, began - started_at_);
    }
    fell_at_ = now;
    data_changed_at_.reset();
    hold_measured_ = false;
    hold_.reset();

    after_acknowledge_ = bits_ == 9;
    if (bits_ < 8 && phase_ != phase::reading)
        return;
    if (after_acknowledge_) {
        bits_ = 0;
        if (phase_ == phase::address)
            phase_ = read_requested_ ? phase::reading : phase::writing;
        else if (phase_ == phase::reading && !acknowledged_)
            phase_ = phase::idle;
        if (phase_ == phase::reading)
            shift_ = target_.read(now);
    }
    pulls_low_ = phase_ != phase::idle && display_sends(bits_) &&
                 (bits_ == 8 || (shift_ >> (7 - bits_) & 1) == 0) && target_.answers();
}

[[gnu::always_inline]] inline void i2c_slave::data_changed(picoseconds began, picoseconds now, bool sda) {
    data_changed_at_ = now;
    // Where SDA changes hands, a rise is the last owner letting go and a fall is the next one pulling.
    const bool let_go = (bits_ == 8 || after_acknowledge_) && sda;
    if (let_go ? bits_ != 8 || display_sends(7) : display_sends(bits_)) {
        // The display reacts at its own threshold, which a slow SCL passes before it is low.
        timing_.measure(interval::i2c_data_out_hold, now, std::max(began - fell_at_, picoseconds{}));
    } else if (!hold_measured_) {
        hold_measured_ = true;
        timing_.measure(interval::i2c_data_hold, now, began - fell_at_);
        // Between bytes the master may pause with SCL low, so a longest hold applies only within a byte.
        if (bits_ > 0 && bits_ < 8)
            hold_ = began - fell_at_;
    }
}

} // namespace oledsim
