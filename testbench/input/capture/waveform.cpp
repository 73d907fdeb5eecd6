#include "testbench/input/capture/waveform.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

namespace oledsim {

sample_clock clock_for(std::string_view rate, const waveform_options& options, const std::string& file) {
    // Some writers leave the unit out, and mean hertz. WaveForms writes 4e+06Hz.
    const std::string text = lower(trim(rate));
    const auto plain =
        parse_decimal(trim(std::string_view{text}.substr(0, text.size() - (ends_with(text, "hz") ? 2 : 0))));
    const auto stated =
        plain && *plain >= 1 && *plain <= 1e12L ? hertz{static_cast<double>(*plain)} : parse_frequency(rate);
    if (stated)
        return {*stated, file};
    if (options.resolution && *options.resolution > picoseconds{})
        return {*options.resolution, file};
    throw input_error{file, (trim(rate).empty() ? "does not give its sample rate"
                                                : "has the sample rate " + in_quotes(rate)) +
                                "; give the sample period with --resolution, such as --resolution 500ns"};
}

} // namespace oledsim
