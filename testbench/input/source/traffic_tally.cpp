#include "testbench/input/source/traffic_tally.h"

namespace oledsim::listing {

void byte_tally::take(byte_kind kind, std::uint8_t value) {
    ++all;
    ++to_display;
    if (kind == byte_kind::command && command_count_ < commands_.size())
        commands_[command_count_++] = static_cast<char>(value);
}

void byte_tally::take_i2c(std::uint8_t value, bool is_first) {
    if (is_first) {
        for_display_ = (value | 2) == 0x7A;
        addressed_display = addressed_display || for_display_;
        control_.restart();
    }
    if (!is_first && for_display_ && control_.take(value))
        take(control_.kind(), value);
    else
        ++all;
}

void pin_tally::set(pin which, bool high) {
    const std::optional<bool> before = levels_[which];
    levels_[which] = high;
    used_dc = used_dc || which == pin::dc;
    used_cs = used_cs || which == pin::cs_n;
    if (before == high)
        return;
    if (which == pin::cs_n) {
        stray_clocks += !used_dc && i2c_.all == 0 ? spi_bits_ : 0;
        spi_bits_ = 0;
    } else if (which == pin::data && levels_[pin::clock].value_or(true)) {
        i2c_bits_ = high ? -1 : 0;
    } else if (which == pin::clock && high) {
        clock_rose(before.has_value());
    }
}

void pin_tally::clock_rose(bool was_low) {
    // The first level that the clock is given is no edge, unless a bit has been put out for it.
    const bool counts = clocks++ > 0 || was_low || (levels_[pin::data] && levels_[pin::dc]);
    selected_clocks += levels_[pin::cs_n] != true ? 1 : 0;
    if (!counts)
        return;
    shift_ = shift_ << 1 | (levels_[pin::data] == true ? 1U : 0U);
    const auto byte = static_cast<std::uint8_t>(shift_);
    const bool selected = levels_[pin::cs_n] != true;
    const bool is_spi = selected && (used_dc || used_cs);
    stray_clocks += !levels_[pin::data] || (i2c_bits_ < 0 && !is_spi && i2c_.all == 0) ? 1 : 0;
    if (i2c_bits_ >= 0 && ++i2c_bits_ % 9 == 8)
        i2c_.take_i2c(byte, i2c_bits_ == 8);
    if (is_spi && ++spi_bits_ == (used_dc ? 8 : 9)) {
        spi_bits_ = 0;
        spi_.take((used_dc ? levels_[pin::dc] == true : (shift_ & 0x100) != 0) ? byte_kind::data
                                                                               : byte_kind::command,
                  byte);
    }
}

std::optional<bus_kind> pin_tally::bus() const {
    if (i2c_.addressed_display || (spi_.all == 0 && i2c_.all > 0))
        return bus_kind::i2c;
    return spi_.all == 0 ? std::nullopt : std::optional{used_dc ? bus_kind::spi4 : bus_kind::spi3};
}

} // namespace oledsim::listing
