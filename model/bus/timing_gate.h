#pragma once

#include "model/checks/timing_checks.h"

#include <utility>

namespace oledsim {

/// Holds measurements back until a slave knows that the traffic is the display's. Another device's timing,
/// and the chatter of a board that is powering up, are not the display's business.
class timing_gate {
public:
    explicit timing_gate(timing_checks& checks) : checks_{checks} {}

    [[gnu::always_inline]] void measure(interval which, picoseconds end, picoseconds length) {
        if (checks_.may_matter(which, length))
            pass_on(which, end, length);
    }
    /// A period that is held may matter by the time of its release, as part of a run.
    [[gnu::always_inline]] void measure_cycle(interval which, picoseconds end, picoseconds period) {
        if (!open_ || checks_.may_matter(which, period))
            pass_on(which, end, period);
    }

    /// See timing_checks::repeat(). Only while the gate is open.
    void repeat(interval which, picoseconds length, int count) { checks_.repeat(which, length, count); }
    const timing_checks& checks() const { return checks_; }
    bool is_open() const { return open_; }

    bool has_longest_hold() const { return checks_.limit(interval::i2c_data_hold).max.has_value(); }
    void measure_longest_hold(picoseconds end, picoseconds length, picoseconds low) {
        if (open_)
            checks_.measure_longest_hold(end, length, low);
        else
            hold({interval::i2c_data_hold, end, length, low});
    }
    void measure_tie(interval setup, interval hold, picoseconds now) {
        checks_.measure_tie(setup, hold, now);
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
    struct measurement {
        interval which;
        picoseconds end;
        picoseconds length;
        /// Only for a longest hold.
        std::optional<picoseconds> low{};
    };

    void pass_on(interval which, picoseconds end, picoseconds length);
    void hold(const measurement& m);
    void release();

    timing_checks& checks_;
    bool open_ = false;
    std::vector<measurement> held_;
};

} // namespace oledsim
