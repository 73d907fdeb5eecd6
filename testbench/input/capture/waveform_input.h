// An input that is read as a waveform.
#pragma once

#include "testbench/input/capture/readers.h"
#include "testbench/stimulus/input_format.h"

namespace oledsim {

std::unique_ptr<opened_input> open_waveform(input_request request, waveform_reader reader);

/// The same, in the form that an input_format takes.
template <waveform_reader Reader>
std::unique_ptr<opened_input> open_with(input_request request) {
    return open_waveform(std::move(request), Reader);
}

} // namespace oledsim
