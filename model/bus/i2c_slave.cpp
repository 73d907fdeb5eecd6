#include "model/bus/i2c_slave.h"

namespace oledsim {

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

void i2c_slave::start(picoseconds began, picoseconds now) {
    note_end();
    timing_.close();
    if (bus_busy_ && rose_at_)
        timing_.measure(interval::i2c_start_setup, now, began - *rose_at_);
    else if (!bus_busy_ && stopped_at_)
        timing_.measure(interval::i2c_idle, now, began - *stopped_at_);
    phase_ = phase::address;
    bits_ = 0;
    pulls_low_ = false;
    bus_busy_ = true;
    clocked_ = false;
    after_acknowledge_ = false;
    hold_.reset();
    started_at_ = now;
}

void i2c_slave::stop(picoseconds began, picoseconds now) {
    note_end();
    if (rose_at_)
        timing_.measure(interval::i2c_stop_setup, now, began - *rose_at_);
    // Lines that rise at power-up look like a STOP, but end no transfer.
    if (bus_busy_)
        stopped_at_ = now;
    bus_busy_ = false;
    target_.stop();
    abort();
}

void i2c_slave::hurry(edge_cursor& edges) {
    constexpr bit_intervals names{interval::i2c_high,       interval::i2c_low,       interval::i2c_cycle,
                                  interval::i2c_data_setup, interval::i2c_data_hold, false};
    const steady_bits taken = take_steady_bits(edges, timing_, names, *rose_at_, 8 - bits_);
    if (taken.count == 0)
        return;
    if (data_changed_at_)
        timing_.measure(interval::i2c_data_setup, *rose_at_, rise_began_ - *data_changed_at_);
    shift_ = taken.shifted_into(shift_);
    bits_ += taken.count;
    fell_at_ = taken.fell_at;
    rose_at_ = rise_began_ = taken.rose_at;
    data_changed_at_ = (taken.changes() & 1) != 0 ? std::optional{taken.set_at} : std::nullopt;
    if (bits_ == 8)
        take_byte(taken.rose_at);
}

void i2c_slave::take_byte(picoseconds now) {
    any_byte_ = true;
    const auto value = static_cast<std::uint8_t>(shift_);
    if (phase_ == phase::writing) {
        timing_.open(now);
        target_.write(now, value);
    } else if (target_.begin(now, static_cast<i2c_address>(value >> 1))) {
        read_requested_ = (value & 1) != 0;
        timing_.open(now);
    } else {
        abort();
    }
}

} // namespace oledsim
