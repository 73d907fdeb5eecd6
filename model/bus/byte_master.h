// Traffic that arrives as whole bytes: from a host-side test, or over TLM. Each byte takes the time that it
// would on the wire, so the row scan and the power-up delays see true times, but no interval is checked.
#pragma once

#include "model/bus/pin_port.h"

namespace oledsim {

class byte_master {
public:
    byte_master(display& panel, pin_port& port, hertz clock);

    // Each moves `time` on to the end of the transfer.

    /// A whole write transfer, as on the wire after the address. False if nothing acknowledged.
    bool i2c_write(picoseconds& time, i2c_address address, const std::uint8_t* bytes, std::size_t count);
    bool i2c_read(picoseconds& time, i2c_address address, std::uint8_t* bytes, std::size_t count);
    /// Commands or data on whichever bus the display has.
    void write(picoseconds& time, byte_kind kind, const std::uint8_t* bytes, std::size_t count);

    /// The status or RAM, on a parallel bus.
    void read(picoseconds& time, byte_kind kind, std::uint8_t* bytes, std::size_t count);

    picoseconds byte_time() const { return byte_time_; }

private:
    bool begin(picoseconds& time, i2c_address address);

    display& display_;
    pin_port& port_;
    picoseconds byte_time_;
};

} // namespace oledsim
