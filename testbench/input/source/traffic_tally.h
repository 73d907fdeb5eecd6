// A rough count of what a listing has sent. It steers the reading; the real slaves judge the traffic later.
#pragma once

#include "model/bus/i2c_target.h"

namespace oledsim::listing {

/// What one way of sending has carried. It is small, so that it can be copied for every trial.
class byte_tally {
public:
    void take(byte_kind kind, std::uint8_t value);
    /// A byte of an I2C transfer, whose first is the address.
    void take_i2c(std::uint8_t value, bool is_first);

    std::uint64_t all = 0;
    std::uint64_t to_display = 0;
    bool addressed_display = false;
    /// The first commands.
    std::string_view commands() const { return {commands_.data(), command_count_}; }

private:
    std::array<char, 96> commands_{};
    std::size_t command_count_ = 0;
    bool for_display_ = false;
    control_byte_decoder control_;
};

/// Follows the pins as I2C and as SPI at once, since only their traffic shows which they are.
class pin_tally {
public:
    void set(pin which, bool high);
    void forget(pin which) { levels_[which].reset(); }
    std::optional<bool> level(pin which) const { return levels_[which]; }

    /// Nothing if they have carried no byte.
    std::optional<bus_kind> bus() const;
    const byte_tally& bytes() const { return bus() == bus_kind::i2c ? i2c_ : spi_; }
    std::uint64_t sent() const { return i2c_.all + spi_.all; }

    std::uint64_t clocks = 0;
    /// Those while CS# was not high.
    std::uint64_t selected_clocks = 0;
    /// Those that belong to neither bus, because START, D/C# and CS# are not among the known pins.
    std::uint64_t stray_clocks = 0;
    bool used_dc = false;
    bool used_cs = false;

private:
    void clock_rose(bool was_low);

    keyed_array<pin, std::optional<bool>, serial_pins.size()> levels_{};
    byte_tally i2c_;
    byte_tally spi_;
    unsigned shift_ = 0;
    /// Since START; -1 outside a transfer.
    std::int64_t i2c_bits_ = -1;
    int spi_bits_ = 0;
};

} // namespace oledsim::listing
