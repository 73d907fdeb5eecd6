#pragma once

#include "cli/arguments.h"

namespace oledsim {

enum class exit_status : std::uint8_t { passed = 0, failed = 1, could_not_run = 2 };

/// Throws input_error.
exit_status carry_out(const arguments& given);

} // namespace oledsim
