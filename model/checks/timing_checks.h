// Compares measured intervals with a table of limits, allowing for the sample period (docs/timing.md).
#pragma once

#include "model/checks/finding.h"
#include "model/checks/leeway_ledger.h"

namespace oledsim {

enum class timing_verdict : std::uint8_t { unchecked, pass, undecidable, fail };

constexpr std::string_view name_of(timing_verdict verdict) {
    constexpr std::array<std::string_view, 4> names{"unchecked", "pass", "undecidable", "fail"};
    return names[static_cast<std::size_t>(verdict)];
}

struct timing_result {
    interval which{};
    time_limit limit;
    timing_verdict verdict = timing_verdict::unchecked;
    /// The value closest to a limit, or furthest beyond one.
    std::optional<picoseconds> worst;
    /// Negative where the limit is broken.
    std::optional<picoseconds> margin;
};

struct bus_load_result {
    picofarads limit;
    timing_verdict verdict = timing_verdict::unchecked;
    std::optional<picofarads> stated;
};

/// Which intervals an input shows. The edges made for a byte log or a listing say nothing about the real bus.
enum class timing_scope : std::uint8_t { all, phases_and_reset, clock_and_reset, clock, none };
inline constexpr std::array all_timing_scopes{timing_scope::all, timing_scope::phases_and_reset,
                                              timing_scope::clock_and_reset, timing_scope::clock,
                                              timing_scope::none};

constexpr std::string_view name_of(timing_scope scope) {
    constexpr std::array<std::string_view, all_timing_scopes.size()> names{"all", "phases+reset",
                                                                           "clock+reset", "clock", "none"};
    return names[static_cast<std::size_t>(scope)];
}

/// Whether the pauses between transfers are the real ones.
constexpr bool shows_pauses(timing_scope scope) {
    return scope != timing_scope::clock && scope != timing_scope::none;
}

/// Which of an interval's limits a measurement is held against.
enum class bounds : std::uint8_t { both, minimum, maximum };

/// The lengths that are `from` or more, by less than `span`. Neither is negative.
struct length_range {
    picoseconds from{};
    picoseconds span{};

    static length_range between(picoseconds least, picoseconds too_long) {
        least = std::max(least, picoseconds{});
        return {least, std::max(too_long, least) - least};
    }
    bool holds(picoseconds length) const {
        return static_cast<std::uint64_t>(length.count()) - from.count() <
               static_cast<std::uint64_t>(span.count());
    }
};

class timing_checks {
public:
    explicit timing_checks(finding_log& log) : log_{&log} {}

    /// Holds from now on; what was measured before keeps its verdict.
    void set_limits(const timing_table& table);
    /// Begins a new input whose edges are known only to `resolution`. Of the last, only failures are kept.
    void begin_input(picoseconds resolution, timing_scope scope);
    /// For an input that turns out, before its first transfer, to show less than it began with.
    void set_scope(timing_scope scope);
    void set_source(source_line source) { source_ = source; }
    /// The edge at `time` may really come this much sooner or later after the one before.
    void add_leeway(picoseconds time, picoseconds leeway);

    /// An interval of `length` that ended at `end`.
    void measure(interval which, picoseconds end, picoseconds length, bounds against = bounds::minimum) {
        if (leeways_.has_any_after(end - length) || stands_out(which, length, {}, against))
            measure_closely(which, end, length, against);
    }
    /// False if measuring this against its minimum would change nothing, as with nearly all of a long input.
    bool may_matter(interval which, picoseconds length) const { return length < quiet_[which].from; }
    /// Those that would change nothing, against either limit.
    const length_range& quiet_lengths(interval which) const { return quiet_[which]; }
    /// Those that would change nothing or, if `length` may matter, only count as one more failure.
    length_range lengths_like(interval which, picoseconds length) const {
        return may_matter(which, length) ? known_failures(which) : quiet_[which];
    }
    /// Measures `count` of lengths_like().
    void repeat(interval which, picoseconds length, int count) {
        if (may_matter(which, length))
            records_[which].failures += count;
    }
    /// In a sampled input, a signal changed in the very sample of the clock edge. That may have been before
    /// the edge or after it, so it decides neither limit.
    void measure_tie(interval setup, interval hold, picoseconds now);
    /// I2C's longest hold, which applies only if the `low` time of SCL was not stretched.
    void measure_longest_hold(picoseconds end, picoseconds hold, picoseconds low);
    /// Takes back a verdict, for an input that turns out not to show that interval reliably.
    void withdraw(interval which, timing_verdict verdict);

    /// One period of a running clock. A run whose mean is too short fails even if no single period can.
    void measure_cycle(picoseconds end, picoseconds period);
    /// The next period does not follow on from the last.
    void end_run();

    /// Edge rates come apart from the edges, and are judged at the next note_traffic().
    void state_edge_rates(const edge_rates& rates);
    void note_traffic(picoseconds now) {
        if (rates_pending_)
            judge_edge_rates(now);
    }

    /// Brings the findings' counts and worst values up to date.
    void finish();
    /// The limits of the bus and the reset pulse, in table order.
    std::vector<timing_result> results() const;
    std::optional<bus_load_result> bus_load() const;
    const time_limit& limit(interval which) const { return table_.limits[which]; }
    picoseconds resolution() const { return resolution_; }

private:
    struct record {
        timing_result result;
        /// Lengths within these change nothing, which makes measure() two comparisons.
        picoseconds quiet_from = picoseconds::min();
        picoseconds quiet_to = picoseconds::max();
        std::uint64_t failures = 0;
        /// Of the first failure.
        origin first;
        picoseconds first_length{};
        /// Over how many clocks the worst value is a mean; 0 if it is a single measurement.
        std::int64_t mean_of = 0;
        /// How far off the worst value may be.
        picoseconds doubt{};
    };

    bool stands_out(interval which, picoseconds length, picoseconds leeway, bounds against) const {
        return (against != bounds::maximum && length - leeway < records_[which].quiet_from) ||
               (against != bounds::minimum && length + leeway > records_[which].quiet_to);
    }
    void measure_closely(interval which, picoseconds end, picoseconds length, bounds against);
    void judge(interval which, const origin& end, picoseconds length, bounds against, picoseconds doubt);
    void count_failure(interval which, const origin& end, picoseconds length);
    bool shown(interval which) const {
        const bool is_phase = which == interval::i2c_low || which == interval::i2c_high;
        return scope_ == timing_scope::all || (is_phase && scope_ == timing_scope::phases_and_reset) ||
               (which == cycle_ && scope_ != timing_scope::none) ||
               (which == interval::reset_low && shows_pauses(scope_));
    }
    /// An analyser's crystal is good to about 200 ppm.
    picoseconds drift_of(picoseconds length) const {
        return resolution_ > picoseconds{} ? std::chrono::abs(length) / 5000 : picoseconds{};
    }
    picoseconds doubt_of(picoseconds length) const { return resolution_ + drift_of(length); }
    void set_quiet_range(interval which);
    void set_quiet_lengths(interval which);
    length_range known_failures(interval which) const;
    void follow_run(picoseconds end, picoseconds period);
    void judge_edge_rates(picoseconds now);
    occurrence describe(interval which) const;
    bool forced_by_clock(interval which) const;

    finding_log* log_;
    timing_table table_;
    per_interval<record> records_;
    /// The records' quiet ranges, less what a leeway or a run of short periods makes matter.
    per_interval<length_range> quiet_;
    picoseconds resolution_{};
    timing_scope scope_ = timing_scope::all;
    source_line source_;
    leeway_ledger leeways_;

    interval cycle_ = interval::i2c_cycle;
    picoseconds min_cycle_{};
    std::int64_t run_periods_ = 0;
    picoseconds run_length_{};

    edge_rates rates_;
    bool rates_pending_ = false;
    std::optional<picofarads> worst_load_;
};

} // namespace oledsim
