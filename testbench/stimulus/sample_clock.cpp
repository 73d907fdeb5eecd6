#include "testbench/stimulus/sample_clock.h"

#include "model/base/input_error.h"

#include <cmath>

namespace oledsim {

sample_clock::sample_clock(long double period, std::string file)
    : period_{period}, last_index_{static_cast<std::uint64_t>(static_cast<long double>(longest_time.count()) /
                                                              period)},
      file_{std::move(file)} {
    if (std::abs(period - std::round(period)) < 1e-9L)
        whole_ = std::llround(period);
}

sample_clock::sample_clock(hertz rate, std::string file)
    : sample_clock{1e12L / rate.value, std::move(file)} {}

sample_clock::sample_clock(picoseconds period, std::string file)
    : sample_clock{static_cast<long double>(period.count()), std::move(file)} {}

picoseconds sample_clock::period() const {
    return picoseconds{whole_.value_or(std::llround(std::ceil(period_)) + 1)};
}

void sample_clock::refuse_length() const {
    throw input_error{file_, "the capture lasts longer than the limit of 100 days"};
}

} // namespace oledsim
