#pragma once

#include "testbench/run/plan.h"
#include "testbench/run/result.h"

namespace oledsim {

/// Is told now and then how much of the input has been played, from 0 to 1.
using progress_listener = std::function<void(double)>;

/// Plays the plan's inputs through the SystemC module, on a kernel of its own. Throws input_error.
run_result simulate(const run_plan& plan, const std::vector<observer*>& observers = {},
                    const progress_listener& on_progress = {});

} // namespace oledsim
