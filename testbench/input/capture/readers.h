// One function for each waveform format (docs/inputs.md). The file must outlive the reader.
#pragma once

#include "testbench/input/capture/waveform.h"

namespace oledsim {

using waveform_reader = std::unique_ptr<waveform> (*)(const input_file& file,
                                                      const waveform_options& options);

std::unique_ptr<waveform> read_vcd(const input_file& file, const waveform_options& options);
std::unique_ptr<waveform> read_sigrok(const input_file& file, const waveform_options& options);
std::unique_ptr<waveform> read_dsview(const input_file& file, const waveform_options& options);
std::unique_ptr<waveform> read_saleae(const input_file& file, const waveform_options& options);
/// Logic levels from sigrok, DSView or Saleae, or volts from an oscilloscope.
std::unique_ptr<waveform> read_waveform_csv(const input_file& file, const waveform_options& options);

} // namespace oledsim
