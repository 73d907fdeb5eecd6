// The SPI as a master, bit by bit (ATmega328P datasheet, "SPI - Serial Peripheral Interface"). It replaces
// simavr's, which takes 100 us for a byte at any clock.
#pragma once

#include "bridges/avr/board.h"

#include <avr_spi.h>

namespace oledsim::avr {

class spi_master {
public:
    spi_master(mcu& chip, avr_spi_t& unit, board& wires);

    bool used() const { return used_; }

private:
    void write_control(std::uint8_t value);
    void write_data(std::uint8_t value);
    void touch_data();
    void control_pin_changed(pin which);
    void set(cycles when, pin which, std::optional<bool> level);

    mcu& chip_;
    avr_spi_t& unit_;
    board& wires_;
    bool connected_;
    bool used_ = false;

    /// The byte that is being shifted out, and how many rising edges it has had.
    std::optional<std::uint8_t> in_flight_;
    int rises_ = 0;
    bool flags_seen_ = false;
};

} // namespace oledsim::avr
