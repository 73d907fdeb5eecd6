#include "model/bus/i2c_slave.h"

namespace oledsim {

void i2c_slave::on_change(picoseconds began, picoseconds now, pin_levels before, pin_levels after) {
    began_ = began;
    const pin_levels changed = before ^ after;
    const bool sda = after[pin::data];
    if (!changed[pin::clock] && after[pin::clock]) {
        if (changed[pin::data])
            sda ? stop(now) : start(now);
        return;
    }
    const bool rose = changed[pin::clock] && after[pin::clock];
    if (phase_ == phase::idle) {
        if (rose)
            rose_at_ = now;
        return;
    }
    if (changed[pin::clock] && !rose)
        clock_fell(now);
    if (changed[pin::data])
        data_changed(now, sda);
    if (rose)
        clock_rose(now, sda);
}

void i2c_slave::abort() {
    phase_ = phase::idle;
    pulls_low_ = false;
    timing_.close();
}

void i2c_slave::note_end() {
    // The clock of a START or a STOP has been counted as a byte's first.
    if (any_byte_ && phase_ != phase::idle && bits_ != 1)
        ++broken_transfers_;
}

void i2c_slave::start(picoseconds now) {
    note_end();
    timing_.close();
    if (bus_busy_ && rose_at_)
        timing_.measure(interval::i2c_start_setup, now, began_ - *rose_at_);
    else if (!bus_busy_ && stopped_at_)
        timing_.measure(interval::i2c_idle, now, began_ - *stopped_at_);
    phase_ = phase::address;
    bits_ = 0;
    pulls_low_ = false;
    bus_busy_ = true;
    clocked_ = false;
    after_acknowledge_ = false;
    hold_.reset();
    started_at_ = now;
}

void i2c_slave::stop(picoseconds now) {
    note_end();
    if (rose_at_)
        timing_.measure(interval::i2c_stop_setup, now, began_ - *rose_at_);
    // Lines that rise at power-up look like a STOP, but end no transfer.
    if (bus_busy_)
        stopped_at_ = now;
    bus_busy_ = false;
    target_.stop();
    abort();
}

void i2c_slave::clock_rose(picoseconds now, bool sda) {
    timing_.measure(interval::i2c_low, now, began_ - fell_at_);
    if (clocked_)
        timing_.measure_cycle(interval::i2c_cycle, now, now - *rose_at_);
    if (hold_)
        timing_.measure_longest_hold(fell_at_ + *hold_, *hold_, began_ - fell_at_);
    clocked_ = true;
    rise_began_ = began_;
    rose_at_ = now;
    if (++bits_ == 9) {
        acknowledged_ = !sda;
        if (phase_ == phase::address)
            target_.note_answer(now, acknowledged_);
    } else if (phase_ != phase::reading) {
        shift_ = (shift_ << 1 | (sda ? 1U : 0U)) & 0xFF;
        if (bits_ == 8)
            take_byte(now);
    }
}

void i2c_slave::take_byte(picoseconds now) {
    any_byte_ = true;
    if (phase_ == phase::writing) {
        timing_.open(now);
        target_.write(now, static_cast<std::uint8_t>(shift_));
    } else if (target_.begin(now, static_cast<i2c_address>(shift_ >> 1))) {
        read_requested_ = (shift_ & 1) != 0;
        timing_.open(now);
    } else {
        abort();
    }
}

void i2c_slave::clock_fell(picoseconds now) {
    if (clocked_) {
        timing_.measure(interval::i2c_high, now, began_ - *rose_at_);
        // Only now is it certain that the clock carried a bit, and not a START or a STOP.
        if (data_changed_at_ && !display_sends(bits_ - 1))
            timing_.measure(interval::i2c_data_setup, *rose_at_, rise_began_ - *data_changed_at_);
    } else {
        timing_.measure(interval::i2c_start_hold, now, began_ - started_at_);
    }
    fell_at_ = now;
    data_changed_at_.reset();
    hold_measured_ = false;
    hold_.reset();

    after_acknowledge_ = bits_ == 9;
    if (after_acknowledge_) {
        bits_ = 0;
        if (phase_ == phase::address)
            phase_ = read_requested_ ? phase::reading : phase::writing;
        else if (phase_ == phase::reading && !acknowledged_)
            phase_ = phase::idle;
        if (phase_ == phase::reading)
            shift_ = target_.read(now);
    }
    const bool sends_zero = bits_ == 8 || (shift_ >> (7 - bits_) & 1) == 0;
    pulls_low_ = phase_ != phase::idle && display_sends(bits_) && sends_zero && target_.answers();
}

void i2c_slave::data_changed(picoseconds now, bool sda) {
    data_changed_at_ = now;
    // Where SDA changes hands, a rise is the last owner letting go and a fall is the next one pulling.
    const bool handed_over = bits_ == 8 || after_acknowledge_;
    const bool last_was_display = bits_ == 8 ? display_sends(7) : true;
    if (handed_over && sda ? last_was_display : display_sends(bits_)) {
        // The display reacts at its own threshold, which a slow SCL passes before it is low.
        timing_.measure(interval::i2c_data_out_hold, now, std::max(began_ - fell_at_, picoseconds{}));
    } else if (!hold_measured_) {
        hold_measured_ = true;
        timing_.measure(interval::i2c_data_hold, now, began_ - fell_at_);
        // Between bytes the master may pause with SCL low, so a longest hold applies only within a byte.
        if (bits_ > 0 && bits_ < 8)
            hold_ = began_ - fell_at_;
    }
}

} // namespace oledsim
