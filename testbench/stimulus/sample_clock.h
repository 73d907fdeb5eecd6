#pragma once

#include "model/base/units.h"

namespace oledsim {

/// Turns the index of a sample into its time, without adding up rounding errors.
class sample_clock {
public:
    sample_clock(hertz rate, std::string file);
    sample_clock(picoseconds period, std::string file);

    /// Rounded up.
    picoseconds period() const;
    /// Throws input_error beyond the longest input.
    picoseconds time_of(std::uint64_t index) const {
        if (index > last_index_)
            refuse_length();
        return whole_
                   ? picoseconds{static_cast<std::int64_t>(index) * *whole_}
                   : picoseconds{static_cast<std::int64_t>(static_cast<long double>(index) * period_ + 0.5L)};
    }

private:
    sample_clock(long double period, std::string file);
    [[noreturn]] void refuse_length() const;

    long double period_;
    std::optional<std::int64_t> whole_;
    std::uint64_t last_index_;
    std::string file_;
};

} // namespace oledsim
