// What the units of a processor have planned, in time order.
#pragma once

#include "model/base/units.h"

#include <functional>
#include <vector>

namespace oledsim::bridge {

class timer;

class agenda {
public:
    /// While a timer's action runs, the time that it was set for.
    picoseconds now() const { return now_; }
    picoseconds next() const { return next_; }
    /// Of what is planned so far, the first thing that the processor can notice.
    picoseconds next_noticed() const;

    void run_until(picoseconds time) {
        while (next_ <= time)
            run_next();
        now_ = std::max(now_, time);
    }

private:
    friend class timer;

    void run_next();
    void find_next();

    std::vector<timer*> set_;
    timer* first_ = nullptr;
    picoseconds next_ = never;
    picoseconds now_{};
};

class timer {
public:
    timer(agenda& owner, std::function<void()> action) : agenda_{owner}, action_{std::move(action)} {}
    timer(const timer&) = delete;
    timer& operator=(const timer&) = delete;
    ~timer() { cancel(); }

    /// In place of any time that it was set for.
    void set(picoseconds time) { set(time, time); }
    /// For one of a series of actions, of which the processor can notice none before `noticed_at`.
    void set(picoseconds time, picoseconds noticed_at);
    void cancel();
    bool is_set() const { return due_ != never; }

private:
    friend class agenda;

    agenda& agenda_;
    std::function<void()> action_;
    picoseconds due_ = never;
    picoseconds noticed_at_ = never;
};

} // namespace oledsim::bridge
