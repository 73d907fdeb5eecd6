// The intervals that a master keeps: its clock, whatever a script has bent, and for the rest values that
// meet the module's limits with room to spare, as far as that clock allows.
#pragma once

#include "model/chip/timing_table.h"

namespace oledsim {

struct timing_wishes {
    picoseconds period{};
    per_interval<std::optional<picoseconds>> bent;
    timing_table limits;
};

/// Rounded down to a whole nanosecond, so that a clock just over a limit stays over it.
picoseconds master_period(hertz clock);

/// A length for every interval of the bus.
per_interval<picoseconds> plan_timing(const timing_wishes& wishes);

} // namespace oledsim
