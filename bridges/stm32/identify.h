#pragma once

#include "bridges/common/processor.h"
#include "bridges/stm32/family.h"

namespace oledsim::stm32 {

/// From the user's word, or else from the units that the firmware first touches. Throws input_error for a
/// family that is not emulated.
const family& identify(const bridge::job& code);

} // namespace oledsim::stm32
