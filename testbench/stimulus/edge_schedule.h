#pragma once

#include "model/base/signals.h"

#include <algorithm>

namespace oledsim {

/// Puts the pin changes that a master plans into time order, and joins those of one instant.
class edge_schedule {
public:
    explicit edge_schedule(pin_levels initial) : planned_{initial}, released_{initial} {}

    /// Each pin's own changes must come in time order.
    void set(picoseconds time, pin which, bool high) {
        if (planned_[which] == high)
            return;
        planned_ = planned_.with(which, high);
        last_ = std::max(last_, time);
        auto place = pending_.end();
        while (place != pending_.begin() && (place - 1)->time > time)
            --place;
        pending_.insert(place, {time, which, high});
    }

    void set_byte(picoseconds time, std::uint8_t value) {
        for (const pin which : data_pins)
            set(time, which, pin_levels{}.with_byte(value)[which]);
    }

    /// The levels once everything planned has happened.
    pin_levels planned() const { return planned_; }
    /// The time of the latest change.
    picoseconds last() const { return last_; }
    std::size_t size() const { return pending_.size(); }

    /// Appends the changes up to `until` to `out`, none of them before `earliest`.
    void release(picoseconds earliest, picoseconds until, std::vector<pin_change>& out) {
        auto next = pending_.begin();
        for (; next != pending_.end() && next->time <= until; ++next) {
            const picoseconds time = std::max(next->time, earliest);
            released_ = released_.with(next->which, next->high);
            if (out.empty() || out.back().time != time)
                out.push_back({time, released_});
            else
                out.back().levels = released_;
        }
        pending_.erase(pending_.begin(), next);
    }

private:
    struct change {
        picoseconds time;
        pin which;
        bool high;
    };

    std::vector<change> pending_;
    pin_levels planned_;
    pin_levels released_;
    picoseconds last_{};
};

} // namespace oledsim
