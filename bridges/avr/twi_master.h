// The TWI as a master, bit by bit (ATmega328P datasheet, "2-wire Serial Interface"). It replaces simavr's,
// which hands over whole bytes, and too soon.
#pragma once

#include "bridges/avr/board.h"

#include <avr_twi.h>

namespace oledsim::avr {

class twi_master {
public:
    /// If the display is elsewhere, the TWI finds its bus empty.
    twi_master(mcu& chip, avr_twi_t& unit, board& wires);

    bool used() const { return used_; }

private:
    void write_control(std::uint8_t value);
    void start(cycles when);
    void stop(cycles when);
    void clock_bit(cycles when, int index);
    void finish_byte(bool acknowledged);
    void complete(std::uint8_t status);
    void set_status(std::uint8_t status);
    void set(cycles when, pin which, bool high);
    /// Runs `action` at `when`, unless the TWI has been switched off by then.
    void later(cycles when, const std::function<void(cycles)>& action);
    cycles half_period() const;

    mcu& chip_;
    avr_twi_t& unit_;
    board& wires_;
    bool connected_;
    bool used_ = false;

    bool busy_ = false;
    bool owns_bus_ = false;
    bool address_next_ = false;
    bool receiving_ = false;
    unsigned shift_ = 0;
    std::uint64_t generation_ = 0;
};

} // namespace oledsim::avr
