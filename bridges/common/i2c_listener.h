#pragma once

#include "bridges/common/reporter.h"

#include <map>

namespace oledsim::bridge {

/// What oledsim has said to each address, on the display's wires and off them.
using known_answers = std::map<std::pair<unsigned, bool>, bool>;

/// Follows I2C on two pins, and puts on SDA what oledsim says that the addressed device answers.
class i2c_listener {
public:
    i2c_listener(pin_number scl, pin_number sda, bool reaches_display)
        : scl{scl}, sda{sda}, reaches_display_{reaches_display} {}

    /// For a listener that is made just as the START ends.
    void assume_start();
    /// Call after anything has happened to either pin. `sda_free` is whether the master has let go of SDA.
    void follow(bool clock, bool data, bool sda_free, reporter& out, known_answers& known);
    bool pulls_low() const;
    void set_reaches_display(bool reaches) { reaches_display_ = reaches; }
    /// Whether a master has ever waited for an answer here, which on SPI none does.
    bool is_proven() const { return proven_; }

    pin_number scl;
    pin_number sda;

private:
    enum class phase : std::uint8_t { idle, address, writing, reading };

    void clock_fell(reporter& out);

    bool reaches_display_;
    bool proven_ = false;
    bool clock_ = true;
    bool data_ = true;
    phase phase_ = phase::idle;
    /// Rising clock edges of this byte, and the bit that is on the wire; 8 is the acknowledge.
    int clocks_ = 0;
    int slot_ = 0;
    unsigned shift_ = 0;
    unsigned address_ = 0;
    std::optional<bool> acknowledged_;
    bool master_wants_more_ = false;
};

} // namespace oledsim::bridge
