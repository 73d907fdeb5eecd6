// The buses of code that runs on the host. It hands over whole transfers, and no processor takes time.
#pragma once

#include "bridges/common/shifters.h"

namespace oledsim::bridge {

/// Each call begins at the agenda's time, and moves that on to its own end.
class host_bus : private bus_pins {
protected:
    host_bus(rig& board, mover kind, pin_number clock, pin_number data)
        : board_{board}, kind_{kind}, clock_{clock}, data_{data} {}

    bus_pins& lines() { return *this; }
    template <class Shifter>
    void wait_for(const Shifter& shifter) {
        while (shifter.busy())
            board_.time.run_until(board_.time.next());
    }

    rig& board_;

private:
    void put(picoseconds time, bool clock, bool data) override;
    std::optional<pin_number> pin_of(pin line) const override { return line == pin::clock ? clock_ : data_; }

    mover kind_;
    pin_number clock_;
    pin_number data_;
};

struct i2c_message {
    std::uint8_t address = 0;
    bool reads = false;
    /// In a read, only their number counts until it is over.
    std::string bytes{};
};

class host_i2c : private host_bus {
public:
    host_i2c(rig& board, pin_number scl, pin_number sda);

    /// Whether all of it was acknowledged. If not, a STOP follows in any case.
    bool transfer(i2c_message& message, hertz clock, bool stops, place_id from = {});

private:
    i2c_shifter shifter_;
    bool wants_more_ = false;
};

class host_spi : private host_bus {
public:
    host_spi(rig& board, pin_number sclk, pin_number mosi);

    /// `mode` has CPOL in bit 1 and CPHA in bit 0.
    static spi_format format_of(hertz clock, unsigned mode, bool lsb_first, int bits = 8);
    void rest(const spi_format& format);
    void send(const spi_format& format, outgoing word);

private:
    spi_shifter shifter_;
};

/// Drives a pin as the processor, and lets a moment pass.
void drive_pin(rig& board, pin_number which, drive how);

} // namespace oledsim::bridge
