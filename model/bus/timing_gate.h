#pragma once

#include "model/checks/timing_checks.h"

#include <utility>

namespace oledsim {

/// Holds measurements back until a slave knows that the traffic is the display's. Another device's timing,
/// and the chatter of a board that is powering up, are not the display's business.
class timing_gate {
public:
    explicit timing_gate(timing_checks& checks) : checks_{checks} {}

    [[gnu::always_inline]] void measure(interval which, picoseconds end, picoseconds length,
                                        bounds against = bounds::minimum) {
        if (open_)
            checks_.measure(which, end, length, against);
        else
            hold({which, end, length, against});
    }
    void measure_cycle(interval which, picoseconds end, picoseconds period) {
        if (open_)
            checks_.measure_cycle(end, period);
        else
            hold({which, end, period, bounds::minimum});
    }

    void measure_longest_hold(picoseconds end, picoseconds length, picoseconds low) {
        if (open_)
            checks_.measure_longest_hold(end, length, low);
        else
            hold({interval::i2c_data_hold, end, length, bounds::maximum, low});
    }
    void measure_tie(interval setup, interval hold, picoseconds now) {
        checks_.measure_tie(setup, hold, now);
    }

    picoseconds quiet_from(interval which, picoseconds since) const {
        return open_ ? checks_.quiet_from(which, since) : picoseconds::max();
    }

    /// A transfer begins. Forgets what is held.
    void close() {
        open_ = false;
        held_.clear();
        checks_.end_run();
    }
    /// The transfer is the display's.
    void open(picoseconds now) {
        checks_.note_traffic(now);
        if (!std::exchange(open_, true))
            release();
    }

private:
    [[gnu::noinline]] void release() {
        for (const measurement& m : held_) {
            if (m.which == interval::i2c_cycle || m.which == interval::spi_cycle ||
                m.which == interval::par_cycle)
                checks_.measure_cycle(m.end, m.length);
            else if (m.against == bounds::maximum)
                checks_.measure_longest_hold(m.end, m.length, m.low);
            else
                checks_.measure(m.which, m.end, m.length, m.against);
        }
        held_.clear();
    }

    struct measurement {
        interval which;
        picoseconds end;
        picoseconds length;
        bounds against;
        picoseconds low{};
    };

    [[gnu::noinline]] void hold(const measurement& m) {
        constexpr std::size_t most_held = 128; // a word needs half of this
        if (held_.size() < most_held)
            held_.push_back(m);
    }

    timing_checks& checks_;
    bool open_ = false;
    std::vector<measurement> held_;
};

} // namespace oledsim
