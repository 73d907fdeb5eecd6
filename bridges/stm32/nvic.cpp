#include "bridges/stm32/nvic.h"

#include <algorithm>

namespace oledsim::stm32 {
namespace {

std::size_t index_of(exception which) {
    return static_cast<std::size_t>(which) % exception_count;
}

} // namespace

void nvic::change_line(exception which, bool raised) {
    std::uint8_t& count = raised_lines_[index_of(which)];
    count = static_cast<std::uint8_t>(count + (raised ? 1 : -1));
    if (raised && count == 1)
        pending.set(index_of(which));
}

void nvic::set_pending(exception which, bool is_pending) {
    pending[index_of(which)] = is_pending || (raised_lines_[index_of(which)] > 0 && !active[index_of(which)]);
}

int nvic::group_of(std::size_t index) const {
    return index == index_of(exception::nmi) ? -2 : priorities[index] >> (grouping + 1);
}

std::optional<exception> nvic::next(interrupt_masks masks) const {
    int running = masks.all ? 0 : masks.from_priority != 0 ? masks.from_priority >> (grouping + 1) : 256;
    std::optional<std::size_t> best;
    const exception_set ready = pending & enabled;
    exception_set rest = ready | active;
    for (std::size_t index = 0; rest.any(); ++index) {
        if (!rest[index])
            continue;
        rest.reset(index);
        if (active[index])
            running = std::min(running, group_of(index));
        if (ready[index] &&
            (!best || (priorities[index] < priorities[*best] && *best != index_of(exception::nmi))))
            best = index;
    }
    return best && group_of(*best) < running ? std::optional{static_cast<exception>(*best)} : std::nullopt;
}

void nvic::enter(exception which) {
    pending.reset(index_of(which));
    active.set(index_of(which));
}

// A request that the handler has not dealt with comes again.
void nvic::leave(exception which) {
    active.reset(index_of(which));
    set_pending(which, pending[index_of(which)]);
}

} // namespace oledsim::stm32
