// Reads straight runs of Thumb code for what they cost and what they touch. Unicorn executes them.
#pragma once

#include "bridges/stm32/family.h"

namespace oledsim::stm32 {

/// Between a fastest and a slowest count of cycles. The run's time is their mean, so it is kept in the form
/// from which that and its leeway come quickest: both in half cycles.
struct cycle_range {
    std::uint64_t mean = 0;
    std::uint64_t leeway = 0;

    static constexpr cycle_range between(unsigned fastest, unsigned slowest) {
        return {fastest + slowest, slowest - fastest};
    }
    cycle_range& operator+=(cycle_range more) {
        mean += more.mean;
        leeway += more.leeway;
        return *this;
    }
    cycle_range operator-(cycle_range less) const { return {mean - less.mean, leeway - less.leeway}; }
};

struct core_pace {
    core_model core = core_model::m3;
    unsigned flash_line = 8;
    unsigned wait_states = 0;

    /// Besides the instruction's own cycle.
    cycle_range taken_branch() const;
};

/// A load or a store that may reach a unit.
struct data_access {
    address at = 0;
    bool stores = false;
    /// Its address is base + (index << shift) + offset, or up to `span` bytes beyond.
    unsigned base = 0;
    std::optional<unsigned> index;
    unsigned shift = 0;
    std::uint32_t offset = 0;
    std::uint32_t span = 1;
    /// From the start of its block to its own end.
    cycle_range done;
};

enum class block_exit : std::uint8_t { plain, call, computed_jump, wait_for_event, yield };

/// Instructions that run one after the other.
struct block {
    address start = 0;
    address end = 0;
    /// Of its last instruction.
    address last = 0;
    cycle_range cost;
    block_exit exit = block_exit::plain;
    bool changes_masks = false;
    bool loads = false;
    bool stores = false;
    bool uses_fpu = false;
    bool sends_event = false;
    std::vector<data_access> accesses;
};

block read_block(address start, const std::uint8_t* code, std::uint32_t size, const core_pace& pace);

} // namespace oledsim::stm32
