#include "bridges/stm32/idle_watch.h"

namespace oledsim::stm32 {

void idle_watch::begin(address at, cycle_range spent) {
    watching_ = true;
    start_ = at;
    registers_ = cpu_.registers();
    began_ = spent;
    blocks_ = misses_ = 0;
    disturbed_ = loads_ = stores_ = ram_remembered_ = false;
    polled_.reset();
}

idle_watch::verdict idle_watch::follow(const block& last, address next, cycle_range spent) {
    constexpr int most_blocks = 80;
    // A function that the loop calls twice is passed twice in a lap.
    constexpr int most_misses = 2;
    if (spent.mean == began_.mean)
        return verdict::undecided; // it has only been paused
    loads_ = loads_ || last.loads;
    stores_ = stores_ || last.stores;
    const bool is_back = next == start_ && cpu_.registers() == registers_;
    misses_ += next == start_ && !is_back ? 1 : 0;
    watching_ = !disturbed_ && !last.uses_fpu && ++blocks_ < most_blocks && misses_ <= most_misses;
    if (!watching_)
        return verdict::busy;
    if (!is_back)
        return verdict::undecided;
    // To compare the RAM takes long, so that is left for a second lap.
    if (stores_ && !ram_remembered_) {
        memories_.remember_ram();
        ram_remembered_ = true;
        began_ = spent;
        misses_ = 0;
        return verdict::undecided;
    }
    watching_ = false;
    lap_ = spent - began_;
    return !stores_ || memories_.ram_is_unchanged() ? verdict::idle : verdict::busy;
}

} // namespace oledsim::stm32
