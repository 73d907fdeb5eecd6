// The calls of vendors' SDKs at which a driver's own code ends.
#pragma once

#include "testbench/input/source/c/surroundings.h"

namespace oledsim::listing {

struct sdk_call {
    enum class action : std::uint8_t {
        /// START, address, bytes and STOP. Without an address, it goes where the last one did.
        i2c_transfer,
        i2c_start,
        i2c_bytes,
        i2c_stop,
        i2c_clock,
        /// Only names the address.
        i2c_target,
        spi_bytes,
        /// ESP-IDF's spi_transaction_t.
        spi_transaction,
        /// To /dev/i2c-N or /dev/spidev, whichever the program seems to use.
        file_write,
    };
    enum class result : std::uint8_t { zero, one, count, unknown };

    /// Apart by spaces. "spi.write" is a method of an object with "spi" in its name, and ".write" of any.
    std::string_view names;
    /// A letter for each argument: a, A a 7-bit and an 8-bit address; b a byte; P, N a buffer and its length;
    /// s, n whether there is, and is not, a STOP; r a rate in Hz; I, M the words I2C_SLAVE and MSBFIRST; -
    /// anything.
    std::string_view arguments;
    action does;
    result returns = result::zero;

    /// The argument for a letter, if it has one.
    const argument* find(char letter, const call& made) const;
};

/// Null unless the name and the arguments both fit.
const sdk_call* find_sdk_call(const call& made);

/// Directives for what every file may take for granted, and for a header that is not there.
std::string_view sdk_prelude();
std::string_view sdk_stand_in(std::string_view header);

} // namespace oledsim::listing
