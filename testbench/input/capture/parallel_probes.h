// Which channels of a capture are a 6800 or 8080 bus.
#pragma once

#include "testbench/input/capture/probes.h"

namespace oledsim {

/// Whether the options rule the serial buses out.
bool asks_for_parallel(const input_options& wishes);

/// Nothing if the capture shows no such bus; but if the options ask for one, that is an input_error, without
/// a place. `moving` says which channels are worth a look.
std::optional<probe_choice> choose_parallel_probes(waveform& source, const input_options& wishes,
                                                   const std::vector<bool>& moving);

} // namespace oledsim
