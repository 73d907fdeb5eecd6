#include "model/bus/i2c_slave.h"

namespace oledsim {
namespace {

/// Like &&, but without a branch for each.
template <class... Conditions>
bool all_hold(Conditions... conditions) {
    return (static_cast<unsigned>(conditions) & ...) != 0;
}

} // namespace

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

const pin_change* i2c_slave::take_quiet_bits(const pin_change* at, const pin_change* end, pin_levels wires) {
    const auto quiet = [&](interval which) { return timing_.quiet_from(which, fell_at_); };
    const picoseconds high = quiet(interval::i2c_high);
    const picoseconds low = quiet(interval::i2c_low);
    const picoseconds cycle = quiet(interval::i2c_cycle);
    const picoseconds hold = quiet(interval::i2c_data_hold);
    const picoseconds setup = quiet(interval::i2c_data_setup);
    if (data_changed_at_ && rise_began_ - *data_changed_at_ < setup)
        return at;
    const auto is_exact = [](const pin_change& edge) {
        return (edge.ramp.count() | edge.leeway.count()) == 0;
    };
    const pin_change* const first = at;
    const pin_change* last_set = nullptr;
    bool moved = false;
    picoseconds rose_at = *rose_at_;
    // A bit is a fall, perhaps a change of SDA, and a rise. The data is as good as random, so nothing that
    // depends on it may branch.
    for (; bits_ < 8 && end - at >= 3; ++bits_) {
        const bool apart = !at[1].levels[pin::clock];
        const pin_change& fall = at[0];
        const pin_change& set = at[static_cast<int>(apart)];
        const pin_change& rise = (&set)[1];
        const bool sda = rise.levels[pin::data];
        const bool moves = sda != wires[pin::data];
        const pin_levels next = wires.with(pin::data, sda);
        const bool regular =
            all_hold(rise.levels == next, set.levels == next.with(pin::clock, false),
                     fall.levels == set.levels.with(pin::data, sda != apart), !all_hold(apart, !moves),
                     is_exact(fall), is_exact(set), is_exact(rise));
        const bool data_is_quiet = all_hold(set.time - fall.time >= hold, rise.time - set.time >= setup);
        if (!all_hold(regular, !all_hold(moves, !data_is_quiet), fall.time - rose_at >= high,
                      rise.time - fall.time >= low, rise.time - rose_at >= cycle))
            break;
        shift_ = (shift_ << 1 | (sda ? 1U : 0U)) & 0xFF;
        fell_at_ = fall.time;
        rose_at = rise.time;
        last_set = &set;
        moved = moves;
        wires = next;
        at = &rise + 1;
    }
    if (at == first)
        return at;
    rose_at_ = rise_began_ = rose_at;
    data_changed_at_ = moved ? std::optional{last_set->time} : std::nullopt;
    if (bits_ == 8)
        take_byte(rose_at);
    return at;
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

} // namespace oledsim
