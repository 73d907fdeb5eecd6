#pragma once

#include "testbench/input/capture/probes.h"

namespace oledsim {

/// Plays a capture that has not been read from yet. `file` must outlive the result.
std::unique_ptr<stimulus> replay_waveform(std::unique_ptr<waveform> source, const input_file& file,
                                          const probe_choice& probes, const input_traits& traits,
                                          std::uint16_t file_index);

} // namespace oledsim
