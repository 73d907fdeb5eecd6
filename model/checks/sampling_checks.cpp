#include "model/checks/sampling_checks.h"

#include <fmt/format.h>

namespace oledsim {

void sampling_checks::on_steady_bits(source_line source, pin_levels before, const pin_change* first,
                                     const pin_change* end) {
    // The counts are the same as on_change() makes, but nothing branches on the data or the jitter.
    std::uint64_t bits = 0;
    std::array<std::uint64_t, 2> narrow{};
    std::uint64_t coarse = 0;
    picoseconds coarse_total{};
    std::uint64_t changes = 0;
    std::uint64_t ties = 0;
    pin_change last_rise{last_clock_, before};
    for (const pin_change* fall = first; fall != end; ++bits) {
        const pin_change* const rise = fall + 2 - static_cast<int>(fall[1].levels[pin::clock]);
        const picoseconds period = rise->time - last_rise.time;
        narrow[0] += static_cast<unsigned>(is_narrow(fall->time - last_rise.time));
        narrow[1] += static_cast<unsigned>(is_narrow(rise->time - fall->time));
        coarse += static_cast<unsigned>(is_coarse(period));
        coarse_total += is_coarse(period) ? period : picoseconds{};
        changes += static_cast<unsigned>((rise->levels ^ last_rise.levels)[pin::data]);
        ties += static_cast<unsigned>((fall->levels ^ last_rise.levels)[pin::data]);
        last_rise = *rise;
        fall = rise + 1;
    }
    const auto is_first = [](std::uint64_t so_far, std::uint64_t more) { return so_far == 0 && more > 0; };
    if (is_first(narrow_pulses_[0], narrow[0]) || is_first(narrow_pulses_[1], narrow[1]) ||
        is_first(coarse_clocks_, coarse) || before[pin::cs_n]) {
        for (const pin_change* edge = first; edge != end; before = (edge++)->levels)
            on_change(edge->time, {edge->time, source}, before ^ edge->levels, edge->levels);
        return;
    }
    clocks_ += bits;
    narrow_pulses_[0] += narrow[0];
    narrow_pulses_[1] += narrow[1];
    coarse_clocks_ += coarse;
    coarse_total_ += coarse_total;
    data_changes_[0] += changes - ties;
    ties_ += ties;
    last_edge_ = last_clock_ = last_rise.time;
}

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
