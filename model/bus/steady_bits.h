// A short cut through the bits of a serial word, which changes no result. It takes bits for as long as each
// is a fall of the clock, perhaps a change of the data, and a rise, and their timing is no news.
#pragma once

#include "model/bus/timing_gate.h"

#include <cstddef>
#include <cstring>

namespace oledsim {

/// What a bus calls the intervals of one bit.
struct bit_intervals {
    interval high;
    interval low;
    interval cycle;
    interval setup;
    interval hold;
    /// The hold time counts from the rise of the clock, and not from its fall.
    bool held_from_rise;
};

/// Edges that are still to be driven, and the levels before the first of them.
struct edge_cursor {
    const pin_change* next;
    const pin_change* end;
    pin_levels wires;
};

struct steady_bits {
    int count = 0;
    /// The last bit is the lowest. Above the first stands the level that the data had before.
    unsigned values = 0;
    /// Of the last bit.
    picoseconds fell_at{};
    picoseconds set_at{};
    picoseconds rose_at{};

    /// Set for each bit that changed the data.
    unsigned changes() const { return (values ^ values >> 1) & ((1U << count) - 1); }
    unsigned shifted_into(unsigned shift) const { return shift << count | (values & ((1U << count) - 1)); }
};

/// All of an edge but its time, to be compared at once.
inline std::uint64_t shape_of(const pin_change& edge) {
    std::uint64_t shape = 0;
    static_assert(sizeof edge == sizeof edge.time + sizeof shape && offsetof(pin_change, time) == 0 &&
                  std::has_unique_object_representations_v<pin_change>);
    std::memcpy(&shape, reinterpret_cast<const char*>(&edge) + sizeof edge.time, sizeof shape);
    return shape;
}

/// Takes up to `most` bits, and counts their failures. The clock is high, since `rose_at`. A change of the
/// data with less than `least_setup` is left to the caller.
[[gnu::always_inline]] inline steady_bits take_steady_bits(edge_cursor& edges, timing_gate& timing,
                                                           const bit_intervals& names, picoseconds rose_at,
                                                           int most, picoseconds least_setup = {}) {
    const pin_change* at = edges.next;
    most = static_cast<int>(std::min<std::ptrdiff_t>(most, (edges.end - at) / 3));
    if (most == 0 || !timing.is_open())
        return {};
    // The first bit shows whether this is a clock that passes, or one that fails again and again.
    const picoseconds first_high = at->time - rose_at;
    const picoseconds first_low = at[at[1].levels[pin::clock] ? 1 : 2].time - at->time;
    const timing_checks& checks = timing.checks();
    const length_range high = checks.lengths_like(names.high, first_high);
    const length_range low = checks.lengths_like(names.low, first_low);
    const length_range cycle = checks.lengths_like(names.cycle, first_high + first_low);
    const length_range hold = checks.quiet_lengths(names.hold);
    least_setup = std::max(least_setup, checks.quiet_lengths(names.setup).from);

    const std::uint64_t clock = shape_of({{}, pin_levels{}.with(pin::clock, true)});
    const std::uint64_t data = shape_of({{}, pin_levels{}.with(pin::data, true)});
    std::uint64_t wires = shape_of({{}, edges.wires});
    steady_bits taken{0, edges.wires[pin::data] ? 1U : 0U, {}, {}, rose_at};
    // The data is as good as random, so nothing that depends on it may branch.
    for (; taken.count < most; ++taken.count) {
        const std::uint64_t apart = (shape_of(at[1]) & clock) == 0 ? 1 : 0;
        const pin_change* const set = at + apart;
        const std::uint64_t after = shape_of(set[1]);
        const std::uint64_t irregular = ((after ^ wires) & ~data) | (shape_of(*set) ^ clock ^ after) |
                                        ((shape_of(*at) ^ clock ^ wires) & (0 - apart));
        const picoseconds held = set->time - (names.held_from_rise ? taken.rose_at : at->time);
        const std::int64_t margins = (held - hold.from).count() |
                                     (hold.from + hold.span - picoseconds{1} - held).count() |
                                     (set[1].time - set->time - least_setup).count();
        const std::uint64_t data_is_news = static_cast<std::uint64_t>(margins >> 63) & (after ^ wires);
        if ((irregular | data_is_news) != 0 || !high.holds(at->time - taken.rose_at) ||
            !low.holds(set[1].time - at->time) || !cycle.holds(set[1].time - taken.rose_at))
            break;
        taken.values = taken.values << 1 | ((after & data) != 0 ? 1U : 0U);
        taken.fell_at = at->time;
        taken.rose_at = set[1].time;
        wires = after;
        at = set + 2;
    }
    if (taken.count == 0)
        return taken;
    taken.set_at = at[-2].time;
    edges.next = at;
    edges.wires = at[-1].levels;
    timing.repeat(names.high, first_high, taken.count);
    timing.repeat(names.low, first_low, taken.count);
    timing.repeat(names.cycle, first_high + first_low, taken.count);
    return taken;
}

} // namespace oledsim
