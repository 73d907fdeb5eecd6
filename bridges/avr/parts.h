// What simavr does not know of the parts, from their datasheets.
#pragma once

#include "bridges/common/processor.h"

namespace oledsim::avr {

/// In the data space. 0 stands for a register that the part lacks.
using io_address = std::uint16_t;

struct part_facts {
    /// Their names without the letters at the end.
    std::string_view stems;
    /// Each is a clock pin and a data pin, or empty.
    std::string_view twi_pins;
    std::string_view spi_pins;
    /// XCK and TXD, for each USART that can be an SPI master.
    std::array<std::string_view, 4> usart_pins;
    /// USCK, DO and DI.
    std::string_view usi_pins;
    io_address clkpr = 0;
    /// PRR, or PRR0 with PRR1 after it.
    io_address prr = 0;
};

struct part_choice {
    /// As simavr calls it.
    std::string name;
    const part_facts* facts;
    /// Empty unless it is a guess, or differs from what the file says.
    std::string remark;
};

/// From the user's word, the file's own note, or the start-up code. Throws input_error.
part_choice choose_part(const bridge::job& code);

} // namespace oledsim::avr
