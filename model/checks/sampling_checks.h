// Watches whether a capture was sampled fast enough to be believed: capture.undersampled.
#pragma once

#include "model/checks/finding.h"

#include <algorithm>
#include <utility>

namespace oledsim {

class sampling_checks {
public:
    /// `resolution` is 0 for an exact input.
    void begin_input(picoseconds resolution, bus_kind bus) {
        resolution_ = resolution;
        narrow_below_ = (resolution * 3 + picoseconds{1}) / 2;
        coarse_below_ = (resolution * 7 + picoseconds{1}) / 2;
        spi_ = bus != bus_kind::i2c;
    }

    bool is_needed() const { return resolution_ != picoseconds{}; }
    [[gnu::always_inline]] void on_change(picoseconds began, const origin& where, pin_levels changed,
                                          pin_levels levels) {
        if (levels[pin::cs_n])
            return;
        // Without branches, since the data is as good as random.
        const bool data_moved = changed[pin::data];
        changes_in_period_ += static_cast<int>(data_moved);
        data_changes_[levels[pin::clock] ? 1 : 0] +=
            static_cast<unsigned>(data_moved) & static_cast<unsigned>(!changed[pin::clock]);
        ties_ += static_cast<unsigned>(data_moved) & static_cast<unsigned>(changed[pin::clock]);
        if (!changed[pin::clock])
            return;
        if (is_narrow(began - std::exchange(last_edge_, where.time)))
            first_narrow_ = narrow_pulses_[levels[pin::clock] ? 1 : 0]++ == 0 ? where : first_narrow_;
        if (levels[pin::clock])
            count_clock(where);
    }

    /// The same for the edges of steady bits (model/bus/steady_bits.h), from the levels `before` them.
    void on_steady_bits(source_line source, pin_levels before, const pin_change* first,
                        const pin_change* end);

    /// True if it has raised the finding. `broken_words` says that transfers ended in mid-word.
    bool judge(finding_log& log, bool broken_words) const;
    /// Pulses that are shorter than a sample all look one sample long, and some are not seen at all.
    bool pulses_are_narrow() const {
        return clocks_ >= 8 && std::max(narrow_pulses_[0], narrow_pulses_[1]) * 5 >= clocks_ * 4;
    }
    /// Whether an edge of the data has shared its sample with one of the clock.
    bool any_tie() const { return ties_ > 0; }
    /// A master changes the data in one half of the clock; an aliased clock has it in both.
    bool data_ignores_clock() const {
        const auto [fewer, more] = std::minmax(data_changes_[0], data_changes_[1]);
        return spi_ && fewer > 0 && fewer * 6 >= more;
    }

private:
    bool is_narrow(picoseconds pulse) const { return pulse < narrow_below_; }
    bool is_coarse(picoseconds period) const { return period < coarse_below_; }
    void count_clock(const origin& where) {
        const picoseconds period = where.time - last_clock_;
        if (clocks_++ > 0 && is_coarse(period)) {
            first_coarse_ = coarse_clocks_++ == 0 ? where : first_coarse_;
            coarse_total_ += period;
        }
        if (changes_in_period_ > 1)
            first_crowded_ = crowded_clocks_++ == 0 ? where : first_crowded_;
        changes_in_period_ = 0;
        last_clock_ = where.time;
    }

    picoseconds resolution_{};
    picoseconds narrow_below_{};
    picoseconds coarse_below_{};
    bool spi_ = false;
    picoseconds last_clock_{};
    std::uint64_t clocks_ = 0;

    /// Periods of under 3.5 samples.
    std::uint64_t coarse_clocks_ = 0;
    picoseconds coarse_total_{};
    origin first_coarse_;

    /// High and low pulses of a single sample.
    std::array<std::uint64_t, 2> narrow_pulses_{};
    origin first_narrow_;
    picoseconds last_edge_{};
    std::uint64_t ties_ = 0;

    /// Periods in which the data changed more than once, and its changes while the clock was low and high.
    std::uint64_t crowded_clocks_ = 0;
    origin first_crowded_;
    int changes_in_period_ = 0;
    std::array<std::uint64_t, 2> data_changes_{};
};

} // namespace oledsim
