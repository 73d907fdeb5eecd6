// Masters that turn transfers into timed edges.
#pragma once

#include "testbench/stimulus/edge_schedule.h"
#include "testbench/stimulus/master_timing.h"
#include "testbench/stimulus/program.h"

#include <memory>

namespace oledsim {

class bus_master {
public:
    /// `display` is where open() sends on I2C.
    static std::unique_ptr<bus_master> create(bus_kind bus, i2c_address display, bus_mode mode);

    bus_master(const bus_master&) = delete;
    bus_master& operator=(const bus_master&) = delete;
    virtual ~bus_master() = default;

    void begin_at(picoseconds time) { now_ = last_own_instant_ = time; }
    void set_timing(const timing_wishes& wishes) {
        wishes_ = wishes;
        timing_ = plan_timing(wishes);
    }
    virtual void set_mode(bus_mode /*mode*/) {}
    /// Also drives the acknowledges, for a log that stands in for a recording.
    virtual void replay_answers() {}

    virtual void open(byte_kind kind) = 0;
    /// On another bus, the payload of a write to the display is sent, and everything else is left out.
    virtual void open_i2c(const step::open_i2c& transfer) = 0;
    virtual void send(std::uint8_t value) = 0;
    virtual void receive(bool last) = 0;
    virtual void close(bool stop) = 0;

    virtual void set_pin(pin which, bool high) { edges_.set(own_instant(), which, high); }
    /// A moment that no other change shares, so that statements keep their order.
    picoseconds own_instant();
    void pulse_reset(picoseconds length);
    void wait_until(picoseconds time) { now_ = std::max(now_, time); }

    /// Nothing will be planned before this.
    picoseconds now() const { return now_; }
    edge_schedule& edges() { return edges_; }

protected:
    explicit bus_master(pin_levels idle) : edges_{idle} {}

    bool bent(interval which) const { return wishes_.bent[which].has_value(); }
    /// The earliest start for a transfer.
    picoseconds free_at() const;

    edge_schedule edges_;
    timing_wishes wishes_;
    per_interval<picoseconds> timing_;
    picoseconds now_{};

private:
    picoseconds last_own_instant_{};
};

} // namespace oledsim
