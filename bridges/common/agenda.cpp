#include "bridges/common/agenda.h"

#include <algorithm>

namespace oledsim::bridge {

picoseconds agenda::next_noticed() const {
    picoseconds first = never;
    for (const timer* each : set_)
        first = std::min(first, each->noticed_at_);
    return first;
}

void agenda::run_next() {
    timer& due = *first_;
    now_ = std::max(now_, next_);
    due.cancel();
    due.action_();
}

// Only a handful are ever set at once.
void agenda::find_next() {
    next_ = never;
    first_ = nullptr;
    for (timer* each : set_)
        if (each->due_ < next_) {
            next_ = each->due_;
            first_ = each;
        }
}

void timer::set(picoseconds time, picoseconds noticed_at) {
    if (time == never)
        return cancel();
    if (!is_set())
        agenda_.set_.push_back(this);
    due_ = time;
    noticed_at_ = noticed_at;
    agenda_.find_next();
}

void timer::cancel() {
    if (!is_set())
        return;
    due_ = never;
    agenda_.set_.erase(std::find(agenda_.set_.begin(), agenda_.set_.end(), this));
    agenda_.find_next();
}

} // namespace oledsim::bridge
