#include "bridges/common/i2c_listener.h"

#include <utility>

namespace oledsim::bridge {

void i2c_listener::assume_start() {
    phase_ = phase::address;
    clock_ = data_ = false;
}

void i2c_listener::follow(bool clock, bool data, bool sda_free, reporter& out, known_answers& known) {
    const bool clock_was = std::exchange(clock_, clock);
    const bool data_moved = std::exchange(data_, data) != data;
    if (clock && clock_was && data_moved) {
        phase_ = data ? phase::idle : phase::address;
        clocks_ = slot_ = 0;
        acknowledged_.reset();
    } else if (phase_ != phase::idle && clock && !clock_was) {
        if (++clocks_ == 9)
            master_wants_more_ = !data;
        else if (phase_ != phase::reading)
            shift_ = (shift_ << 1 | (data ? 1U : 0U)) & 0xFF;
    } else if (phase_ != phase::idle && !clock && clock_was) {
        clock_fell(out);
    }
    if (phase_ != phase::address || slot_ != 8 || !sda_free || !data || acknowledged_)
        return;
    proven_ = true;
    address_ = shift_ >> 1;
    const std::pair key{address_, reaches_display_};
    if (known.count(key) == 0) {
        const std::array lines{scl, sda};
        const bool answered =
            out.ask(
                   {message_kind::call, bytes_of(lines.data(), lines.size()), address_, {}, reaches_display_})
                .flag;
        known[key] = answered;
    }
    acknowledged_ = known[key];
}

void i2c_listener::clock_fell(reporter& out) {
    slot_ = clocks_ % 9;
    if (clocks_ < 9)
        return;
    clocks_ = 0;
    if (phase_ == phase::address)
        phase_ = acknowledged_ != true ? phase::idle : (shift_ & 1) != 0 ? phase::reading : phase::writing;
    else if (phase_ == phase::reading && !master_wants_more_)
        phase_ = phase::idle;
    if (phase_ == phase::reading)
        shift_ = static_cast<std::uint8_t>(out.ask({message_kind::fetch, {}, address_}).bytes[0]);
}

bool i2c_listener::pulls_low() const {
    if (phase_ == phase::reading)
        return slot_ < 8 && (shift_ >> (7 - slot_) & 1) == 0;
    return phase_ != phase::idle && slot_ == 8 && acknowledged_ == true;
}

} // namespace oledsim::bridge
