// Pictures whose pixels or colours have changed places on their way into RAM.
#pragma once

#include "model/checks/finding.h"
#include "model/core/controller.h"

namespace oledsim {

// `as_drawn` are the registers under which the picture was written.

/// For panel.colour_order. It has no place yet.
std::optional<occurrence> judge_colour_order(const controller& state, registers as_drawn);
/// Likewise, for ram.nibble_order.
std::optional<occurrence> judge_nibble_order(const controller& state, registers as_drawn);

/// The exchange of colours or of neighbours that would make two pictures equal, in words.
std::optional<std::string> misorder_between(const picture& seen, const picture& wanted);

} // namespace oledsim
