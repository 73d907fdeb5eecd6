#include "model/checks/sampling_checks.h"

#include <fmt/format.h>

namespace oledsim {

bool sampling_checks::judge(finding_log& log, bool broken_words) const {
    // A few short periods are glitches; a quarter of them is the clock itself.
    if (coarse_clocks_ >= 7 && coarse_clocks_ * 4 >= clocks_) {
        const double period = in_seconds(coarse_total_) / static_cast<double>(coarse_clocks_);
        log.add(finding_code::capture_undersampled,
                {first_coarse_,
                 fmt::format("a clock period is only {:.1f} samples of {}, so pulses may be missing and the "
                             "bytes cannot be trusted",
                             period / in_seconds(resolution_), to_text(resolution_)),
                 fmt::format("Capture at {} or more, or slow the bus down.", to_text(hertz{4 / period}))});
        return true;
    }
    if (broken_words && pulses_are_narrow()) {
        log.add(finding_code::capture_undersampled,
                {first_narrow_,
                 fmt::format(
                     "the clock's pulses are only one sample of {} long, so some are likely to be missing",
                     to_text(resolution_)),
                 fmt::format("Capture at {} or more.", to_text(hertz{4 / in_seconds(resolution_)}))});
        return true;
    }
    // A clock near the sample rate beats with it and looks slow, but the data then outruns it.
    if (crowded_clocks_ < 2 || crowded_clocks_ * 50 < clocks_ ||
        std::min(data_changes_[0], data_changes_[1]) < 3 || !data_ignores_clock())
        return false;
    log.add(finding_code::capture_undersampled,
            {first_crowded_,
             fmt::format("SDIN changes faster than SCLK seems to run, so the clock is aliased: samples of {} "
                         "miss most of its pulses",
                         to_text(resolution_)),
             fmt::format("Capture at well over {}, or slow the bus down.",
                         to_text(hertz{4 / in_seconds(resolution_)}))});
    return true;
}

} // namespace oledsim
