#pragma once

#include "model/base/units.h"

#include <algorithm>
#include <array>

namespace oledsim {

/// The leeway of the latest edges whose times are estimates. It makes a fastest and a slowest count of any
/// interval between them.
class leeway_ledger {
public:
    void add(picoseconds time, picoseconds leeway) {
        entries_[count_++ % entries_.size()] = {time, leeway};
        latest_ = time;
    }

    bool is_empty() const { return count_ == 0; }
    bool has_any_after(picoseconds time) const { return latest_ > time; }
    /// By how much the interval of `length` that ended at `end` may be off, either way.
    picoseconds within(picoseconds end, picoseconds length) const {
        picoseconds sum{};
        for (std::size_t back = 1; back <= std::min(count_, entries_.size()); ++back) {
            const entry& each = entries_[(count_ - back) % entries_.size()];
            if (each.time <= end - length)
                break;
            sum += each.time <= end ? each.leeway : picoseconds{};
        }
        return sum;
    }

private:
    struct entry {
        picoseconds time{};
        picoseconds leeway{};
    };

    /// An interval with more edges than this in it is far from any limit.
    std::array<entry, 64> entries_{};
    std::size_t count_ = 0;
    picoseconds latest_ = picoseconds::min();
};

} // namespace oledsim
