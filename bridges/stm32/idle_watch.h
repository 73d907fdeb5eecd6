#pragma once

#include "bridges/stm32/engine.h"
#include "bridges/stm32/thumb.h"

namespace oledsim::stm32 {

/// Follows the processor for a few blocks, to see whether it comes back to the very same state. Then it will
/// go round and round until something else happens, and that time need not be run.
class idle_watch {
public:
    idle_watch(const engine& cpu, memory& memories) : cpu_{cpu}, memories_{memories} {}

    enum class verdict : std::uint8_t { undecided, busy, idle };

    void begin(address at, cycle_range spent);
    void cancel() { watching_ = false; }
    bool is_watching() const { return watching_; }
    /// `last` has run, and the block at `next` is about to. The watch ends with any verdict but `undecided`.
    verdict follow(const block& last, address next, cycle_range spent);

    /// Something was done that the registers and the RAM do not show.
    void disturb() { disturbed_ = true; }
    void note_read(address at) { polled_ = at; }

    // Of the idle loop.
    cycle_range lap() const { return lap_; }
    bool loads() const { return loads_; }
    /// The unit's register that it reads, if any.
    std::optional<address> polled() const { return polled_; }

private:
    const engine& cpu_;
    memory& memories_;
    bool watching_ = false;
    address start_ = 0;
    register_file registers_{};
    cycle_range began_;
    cycle_range lap_;
    int blocks_ = 0;
    int misses_ = 0;
    bool disturbed_ = false;
    bool loads_ = false;
    bool stores_ = false;
    bool ram_remembered_ = false;
    std::optional<address> polled_;
};

} // namespace oledsim::stm32
