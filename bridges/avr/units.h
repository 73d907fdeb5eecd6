// The units that simavr 1.6 lacks, or runs at the wrong pace. Each follows the ATmega328P datasheet's chapter
// of its name, and the USI that of the ATtiny85.
#pragma once

#include "bridges/avr/ports.h"

namespace oledsim::avr {

/// What every unit works with.
struct chip_parts {
    bridge::rig& board;
    core& cpu;
    ports& io;
    const part_facts& facts;

    /// Whether a bit of PRR stops a unit's clock. Bits 8 and up are PRR1's.
    bool is_stopped(unsigned bit) const {
        return facts.prr != 0 && (cpu.data(static_cast<io_address>(facts.prr + bit / 8)) >> bit % 8 & 1) != 0;
    }
    /// For a register of such a unit: takes its writes only while the unit runs, and says so otherwise.
    void guard(io_address address, const std::string& name, const std::string& unit, unsigned prr_bit,
               const core::write_handler& handler) const;
    /// The place of the code that hands a unit a byte. A handler only carries on what another place began.
    bridge::outgoing hand_over(std::uint8_t value) const {
        return {value, cpu.in_handler() ? bridge::place_id{} : board.code.here()};
    }
};

class unit {
public:
    unit() = default;
    unit(const unit&) = delete;
    unit& operator=(const unit&) = delete;
    virtual ~unit() = default;
};

using unit_list = std::vector<std::unique_ptr<unit>>;

// Each adds as many as the part has.
void add_twi(const chip_parts& chip, unit_list& all);
void add_spi(const chip_parts& chip, unit_list& all);
void add_usarts(const chip_parts& chip, unit_list& all);
void add_usi(const chip_parts& chip, unit_list& all);
/// The clock prescaler, the watchdog, and a USB controller that no host is plugged into.
void add_system(const chip_parts& chip, unit_list& all);

} // namespace oledsim::avr
