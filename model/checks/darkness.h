#pragma once

#include "model/core/controller.h"

namespace oledsim {

/// Why no pixel is lit, as a clause: "the display is off". Only meaningful while the glass is dark.
std::string why_dark(const controller& state);

} // namespace oledsim
