#pragma once

#include "testbench/run/timeline.h"

namespace oledsim {

/// The glass as the viewer shows it, at 25 pictures a second. A run longer than a minute is sped up to fit
/// one.
std::string encode_gif(const timeline& run, const glass& panel);

} // namespace oledsim
