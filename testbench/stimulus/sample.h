#pragma once

#include "model/base/signals.h"

namespace oledsim {

/// Bit n is the level of the n-th selected channel.
using channel_levels = std::uint64_t;
inline constexpr std::size_t most_selected_channels = 64;

/// All levels after the changes of one instant, on the input's own clock. It has no initialisers, so that
/// many are copied at once.
struct sample {
    picoseconds time;
    channel_levels levels;
};

} // namespace oledsim
