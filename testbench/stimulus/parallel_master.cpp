#include "testbench/stimulus/selecting_master.h"

#include <utility>

namespace oledsim {
namespace {

/// One line makes the pulses, and the other frames the transfer: usually the strobe and CS#, or else the
/// reverse. Inside a transfer, now() is the end of the last pulse.
class parallel_master : public selecting_master {
public:
    parallel_master(bus_kind bus, i2c_address display, bus_mode mode)
        : selecting_master{pin_levels::idle(bus), display}, bus_{bus}, mode_{mode} {}

    void set_mode(bus_mode mode) override { mode_ = mode; }

    void close(bool /*stop*/) override {
        if (!std::exchange(selected_, false))
            return;
        const picoseconds released = now_ + timing_[interval::par_cs_hold];
        set_frame(released, false);
        if (bent(interval::par_dc_hold))
            edges_.set(now_ + timing_[interval::par_dc_hold], pin::dc, kind_ != byte_kind::data);
        if (reading_ && bent(interval::par_release))
            turn_data_over(now_ + timing_[interval::par_release]);
        // A bent t_csf needs a write to another device.
        if (!reading_ && bent(interval::par_cs_free) && !cs_tied_low_) {
            set_pulse(released + timing_[interval::par_cs_free], true);
            set_pulse(released + timing_[interval::par_cs_free] + timing_[interval::par_write_pulse], false);
        }
        now_ = std::max({edges_.last(), opens_at_, now_ + timing_[interval::par_dc_hold],
                         now_ + timing_[reading_ ? interval::par_release : interval::par_data_hold]});
    }

private:
    void write(std::uint8_t value) override {
        const picoseconds previous_close = now_;
        pulse(false);
        edges_.set_byte(
            std::max(now_ - timing_[interval::par_data_setup], std::max(previous_close, data_free_at_)),
            value);
        // One edge fixes both hold and setup, so a bent hold needs an edge of its own.
        if (bent(interval::par_data_hold) || bent(interval::par_data_width))
            turn_data_over(data_free_at_ = now_ + timing_[interval::par_data_hold]);
    }

    void read() override { pulse(true); }

    void pulse(bool reading) {
        if (!selected_)
            select(reading);
        set_pulse(opens_at_, true);
        now_ = opens_at_ + timing_[reading ? interval::par_read_pulse : interval::par_write_pulse];
        set_pulse(now_, false);
        opens_at_ = now_ + timing_[reading ? interval::par_read_idle : interval::par_write_idle];
    }

    void select(bool reading) {
        selected_ = true;
        reading_ = reading;
        const picoseconds period = timing_[interval::par_cycle];
        const picoseconds begin = free_at() + period;
        opens_at_ =
            begin + std::max({period, timing_[interval::par_cs_setup], timing_[interval::par_dc_setup]});
        // A bent t_as needs D/C# to be wrong until then.
        const bool data = kind_ == byte_kind::data;
        if (bent(interval::par_dc_setup))
            edges_.set(begin, pin::dc, !data);
        edges_.set(opens_at_ - timing_[interval::par_dc_setup], pin::dc, data);
        if (bus_ == bus_kind::m6800)
            edges_.set(begin, pin::read, reading);
        set_frame(opens_at_ - timing_[interval::par_cs_setup], true);
    }

    void set_strobe(picoseconds time, bool asserted) {
        if (bus_ == bus_kind::m6800)
            edges_.set(time, pin::clock, asserted);
        else
            edges_.set(time, reading_ ? pin::read : pin::clock, !asserted);
    }
    void set_pulse(picoseconds time, bool asserted) {
        mode_ == bus_mode::cs_strobe ? edges_.set(time, pin::cs_n, !asserted) : set_strobe(time, asserted);
    }
    void set_frame(picoseconds time, bool asserted) {
        mode_ == bus_mode::cs_strobe ? set_strobe(time, asserted)
                                     : edges_.set(time, pin::cs_n, !asserted && !cs_tied_low_);
    }
    void turn_data_over(picoseconds time) {
        edges_.set_byte(time, static_cast<std::uint8_t>(~edges_.planned().byte()));
    }

    bus_kind bus_;
    bus_mode mode_;
    bool reading_ = false;
    picoseconds opens_at_{};
    picoseconds data_free_at_{};
};

} // namespace

std::unique_ptr<bus_master> make_parallel_master(bus_kind bus, i2c_address display, bus_mode mode) {
    return std::make_unique<parallel_master>(bus, display, mode);
}

} // namespace oledsim
