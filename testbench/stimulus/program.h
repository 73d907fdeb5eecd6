// What a master is to do, step by step. Scripts, C listings and decoded logs are all read into this form.
#pragma once

#include "testbench/stimulus/stimulus.h"

#include <memory>
#include <variant>

namespace oledsim {

/// SCLK idles low in mode 0 and high in mode 3. On a parallel bus, CS# may be the strobe.
enum class bus_mode : std::uint8_t { mode0, mode3, cs_strobe };

namespace step {

// Declarations: they hold for the whole input.
struct use_module {
    std::string name;
};
struct use_address {
    i2c_address address;
};
struct use_supply {
    supply_kind supply;
};

struct set_bus {
    bus_kind bus;
    std::optional<hertz> clock;
    bus_mode mode = bus_mode::mode0;
};
struct bend {
    /// "t_hd"; which interval that is depends on the bus.
    std::string symbol;
    picoseconds length;
};
struct set_bus_load {
    picofarads load;
};
struct set_power {
    rail which;
    volts level;
};
struct set_pin {
    pin which;
    bool high;
};
/// D7 to D0.
struct set_data_pins {
    std::uint8_t value;
};
struct pulse_reset {
    picoseconds length;
};
struct wait {
    picoseconds length;
};
/// On the input's own clock. Does nothing if that moment has passed.
struct wait_until {
    picoseconds time;
};

/// Begins a transfer of commands or data to the display, on whichever bus.
struct open {
    byte_kind kind;
};
/// Begins a read of the display's status or RAM.
struct open_read {
    byte_kind kind;
};
/// Begins a raw I2C transfer.
struct open_i2c {
    i2c_address address;
    bool read = false;
    /// False where a log shows that nobody answered.
    bool acknowledged = true;
};
struct send {
    std::uint8_t value;
    std::uint32_t count = 1;
};
struct receive {
    std::uint32_t count;
};
struct close {
    /// Without a STOP, the next transfer begins with a repeated START.
    bool stop = true;
};

struct draw {
    std::string path;
};
struct expect {
    std::string path;
};

using any = std::variant<use_module, use_address, use_supply, set_bus, bend, set_bus_load, set_power, set_pin,
                         set_data_pins, pulse_reset, wait, wait_until, open, open_read, open_i2c, send,
                         receive, close, draw, expect, outside_finding>;

} // namespace step

inline void add_transfer(std::vector<step::any>& steps, step::any opening,
                         const std::vector<std::uint8_t>& bytes) {
    steps.push_back(std::move(opening));
    for (const std::uint8_t value : bytes)
        steps.emplace_back(step::send{value});
    steps.emplace_back(step::close{});
}

/// The steps that one line of the input stands for.
struct statement {
    std::uint64_t line = 0;
    std::vector<step::any> steps;
    /// The simulated time, for a program that is made up as it is played.
    picoseconds begins{};
    /// As in source_line.
    std::uint16_t part = 0;
};

class program {
public:
    program() = default;
    program(const program&) = delete;
    program& operator=(const program&) = delete;
    virtual ~program() = default;

    /// Fills `out`, which comes empty. False at the end. Throws input_error.
    virtual bool next(statement& out) = 0;
    /// What the reader did that the user should know, once it has reached the end.
    virtual std::vector<std::string> remarks() const { return {}; }
};

/// A program whose steps are all known beforehand.
class stored_program : public program {
public:
    stored_program(std::vector<statement> statements, std::vector<std::string> remarks)
        : statements_{std::move(statements)}, remarks_{std::move(remarks)} {}

    bool next(statement& out) override {
        if (next_ == statements_.size())
            return false;
        out = std::move(statements_[next_++]);
        return true;
    }
    std::vector<std::string> remarks() const override { return remarks_; }

private:
    std::vector<statement> statements_;
    std::vector<std::string> remarks_;
    std::size_t next_ = 0;
};

} // namespace oledsim
