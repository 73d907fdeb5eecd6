// The traffic that running a listing has made so far. It can be taken back to an earlier point.
#pragma once

#include "testbench/input/source/c/tokens.h"
#include "testbench/input/source/traffic_tally.h"
#include "testbench/stimulus/program.h"

namespace oledsim::listing {

struct placed_byte {
    std::uint8_t value;
    place where;
};
using placed_bytes = std::vector<placed_byte>;

class transcript {
public:
    struct state {
        std::size_t events = 0;
        byte_tally transfers;
        pin_tally pins;
        bool in_transfer = false;
        bool wants_address = false;
        /// A name or a call has shown that whole transfers go by SPI.
        bool used_spi = false;
        /// Where an I2C transfer goes if the code does not say.
        i2c_address address = i2c_address::sa0_low;
    };

    explicit transcript(i2c_address display) { now_.address = display; }

    /// Whole transfers, on whichever bus.
    void send(byte_kind kind, const placed_bytes& bytes);
    void use_spi() { now_.used_spi = true; }

    // I2C, byte by byte. The first byte after begin_transfer() is the address byte.
    void begin_transfer(place where);
    void put(const placed_bytes& bytes);
    void end_transfer(bool stop, place where);
    void aim_at(i2c_address address) { now_.address = address; }
    void set_i2c_clock(hertz rate, place where) { add(step::set_bus{bus_kind::i2c, rate}, lane::i2c, where); }

    void set_pin(pin which, bool high, place where);
    void forget_pin(pin which) { now_.pins.forget(which); }
    void wait(picoseconds length, place where) { add(step::wait{length}, lane::any, where); }

    const state& now() const { return now_; }
    void go_back(const state& earlier);
    std::uint64_t sent() const { return now_.transfers.all + now_.pins.sent(); }

    /// Whether it is the pins that carry the display's traffic, and not whole transfers.
    bool by_pins() const;
    const byte_tally& traffic() const { return by_pins() ? now_.pins.bytes() : now_.transfers; }
    /// The bus that the code uses, if that shows.
    std::optional<bus_kind> bus() const;
    /// `state_bus` is false if the steps are to go over whichever bus the module has.
    std::vector<statement> statements(bool state_bus) const;

private:
    enum class lane : std::uint8_t { any, i2c, pins };
    struct event {
        step::any what;
        lane on;
        place where;
    };

    void add(step::any what, lane on, place where);

    std::vector<event> events_;
    state now_;
};

} // namespace oledsim::listing
