// What the masters of the buses with CS# share: they select the display for each run of commands or of data.
#pragma once

#include "model/bus/i2c_target.h"
#include "testbench/stimulus/bus_master.h"

namespace oledsim {

class selecting_master : public bus_master {
public:
    void set_pin(pin which, bool high) override {
        if (which == pin::cs_n)
            cs_tied_low_ = !high;
        bus_master::set_pin(which, high);
    }

    void open(byte_kind kind) override {
        route_ = route::direct;
        kind_ = kind;
    }

    void open_i2c(const step::open_i2c& transfer) override {
        route_ = transfer.address == display_ && !transfer.read ? route::by_control_bytes : route::nowhere;
        control_.restart();
    }

    void send(std::uint8_t value) override {
        if (route_ == route::nowhere || (route_ == route::by_control_bytes && !control_.take(value)))
            return;
        if (route_ == route::by_control_bytes && control_.kind() != kind_) {
            close(true);
            kind_ = control_.kind();
        }
        write(value);
    }

    void receive(bool /*last*/) override {
        if (route_ == route::direct)
            read();
    }

protected:
    selecting_master(pin_levels idle, i2c_address display) : bus_master{idle}, display_{display} {}

    /// Each selects the display first, if it is not yet.
    virtual void write(std::uint8_t value) = 0;
    virtual void read() {}

    byte_kind kind_ = byte_kind::command;
    bool cs_tied_low_ = false;
    bool selected_ = false;

private:
    enum class route : std::uint8_t { direct, by_control_bytes, nowhere };

    i2c_address display_;
    route route_ = route::direct;
    control_byte_decoder control_;
};

std::unique_ptr<bus_master> make_parallel_master(bus_kind bus, i2c_address display, bus_mode mode);

} // namespace oledsim
