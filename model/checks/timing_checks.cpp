#include "model/checks/timing_checks.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace oledsim {
namespace {

/// Pairs of intervals that together fill one clock period, or its low half.
constexpr std::array<std::pair<interval, interval>, 7> halves_of_a_cycle{{
    {interval::i2c_low, interval::i2c_high},
    {interval::i2c_data_hold, interval::i2c_data_setup},
    {interval::spi_low, interval::spi_high},
    {interval::spi_data_setup, interval::spi_data_hold},
    {interval::par_write_pulse, interval::par_write_idle},
    {interval::par_read_pulse, interval::par_read_idle},
    {interval::par_data_setup, interval::par_data_hold},
}};

/// Of two verdicts on one limit, the graver stands.
int gravity(timing_verdict verdict) {
    switch (verdict) {
    case timing_verdict::unchecked: return 0;
    case timing_verdict::pass: return 1;
    case timing_verdict::undecidable: return 2;
    case timing_verdict::fail: break;
    }
    return 3;
}

} // namespace

void timing_checks::set_limits(const timing_table& table) {
    table_ = table;
    cycle_ = cycle_of(table.bus);
    min_cycle_ = table.limits[cycle_].min.value_or(picoseconds{});
    rates_pending_ = true;
    for (std::size_t i = 0; i < interval_count; ++i)
        set_quiet_range(static_cast<interval>(i));
}

void timing_checks::begin_input(picoseconds resolution, timing_scope scope) {
    resolution_ = resolution;
    rates_ = {};
    set_scope(scope);
}

void timing_checks::set_scope(timing_scope scope) {
    scope_ = scope;
    end_run();
    for (std::size_t i = 0; i < interval_count; ++i) {
        const auto which = static_cast<interval>(i);
        if (records_[which].failures == 0)
            records_[which] = {};
        set_quiet_range(which);
    }
}

void timing_checks::set_quiet_range(interval which) {
    record& known = records_[which];
    const time_limit& limit = table_.limits[which];
    const std::optional<picoseconds>& margin = known.result.margin;
    known.quiet_from = picoseconds::min();
    known.quiet_to = picoseconds::max();
    if (shown(which) && limit.min)
        known.quiet_from = margin ? *limit.min + std::max(*margin, -resolution_) : picoseconds::max();
    if (shown(which) && limit.max)
        known.quiet_to = margin ? *limit.max - std::max(*margin, -resolution_) : picoseconds::min();
    set_quiet_lengths(which);
}

void timing_checks::set_quiet_lengths(interval which) {
    const bool all_matter = !leeways_.is_empty() || (which == cycle_ && run_periods_ > 0);
    const record& known = records_[which];
    const picoseconds least = std::max(known.quiet_from, which == cycle_ ? min_cycle_ : picoseconds{});
    quiet_[which] = length_range::between(all_matter ? picoseconds::max() : least, known.quiet_to);
}

length_range timing_checks::known_failures(interval which) const {
    const record& known = records_[which];
    const std::optional<picoseconds>& least = table_.limits[which].min;
    if (known.result.verdict != timing_verdict::fail || !least || !shown(which) || !leeways_.is_empty() ||
        (which == cycle_ && run_periods_ > 0))
        return {};
    return length_range::between(*least + *known.result.margin, *least - doubt_of(*least));
}

void timing_checks::add_leeway(picoseconds time, picoseconds leeway) {
    if (leeways_.is_empty())
        quiet_.values.fill({picoseconds::max(), {}});
    leeways_.add(time, leeway);
}

void timing_checks::measure_closely(interval which, picoseconds end, picoseconds length, bounds against) {
    const picoseconds leeway = leeways_.within(end, length);
    if (stands_out(which, length, leeway, against))
        judge(which, {end, source_}, length, against, doubt_of(length) + leeway);
}

void timing_checks::judge(interval which, const origin& end, picoseconds length, bounds against,
                          picoseconds doubt) {
    time_limit limit = table_.limits[which];
    if (limit.min && table_.max_bus_load && rates_.bus_load &&
        (which == rise_of(table_.bus) || which == fall_of(table_.bus)))
        *limit.min += picoseconds{std::llround(std::min(rates_.bus_load->value, 1e9) * 100)};
    picoseconds margin = picoseconds::max();
    if (limit.min && against != bounds::maximum)
        margin = length - *limit.min;
    if (limit.max && against != bounds::minimum)
        margin = std::min(margin, *limit.max - length);
    if (margin == picoseconds::max())
        return;

    const timing_verdict verdict = margin < -doubt   ? timing_verdict::fail
                                   : margin >= doubt ? timing_verdict::pass
                                                     : timing_verdict::undecidable;
    record& known = records_[which];
    if (gravity(verdict) > gravity(known.result.verdict) ||
        (verdict == known.result.verdict && margin < *known.result.margin)) {
        known.result = {which, limit, verdict, length, margin};
        known.mean_of = 0;
        known.doubt = doubt;
        set_quiet_range(which);
    }
    if (verdict == timing_verdict::fail)
        count_failure(which, end, length);
}

void timing_checks::measure_tie(interval setup, interval hold, picoseconds now) {
    bool surely_broken = true;
    for (const interval which : {setup, hold}) {
        const picoseconds least = table_.limits[which].min.value_or(picoseconds{});
        surely_broken = surely_broken && shown(which) && doubt_of(least) < least;
        if (shown(which))
            judge(which, {now, source_}, {}, bounds::minimum, std::max(least, resolution_));
    }
    if (surely_broken)
        log_->add(code_of(setup),
                  {{now, source_},
                   fmt::format("a change comes within {} of the clock edge, which breaks either {} or {}",
                               to_text(resolution_), name_of(setup), name_of(hold)),
                   {}});
}

void timing_checks::measure_longest_hold(picoseconds end, picoseconds hold, picoseconds low) {
    const std::optional<picoseconds>& most = table_.limits[interval::i2c_data_hold].max;
    // The longest low time that a clock at full speed can have.
    const picoseconds plain_low = min_cycle_ - table_.limits[interval::i2c_high].min.value_or(picoseconds{});
    if (most && low - doubt_of(low) <= plain_low)
        measure(interval::i2c_data_hold, end, low + doubt_of(low) > plain_low ? std::min(hold, *most) : hold,
                bounds::maximum);
}

void timing_checks::withdraw(interval which, timing_verdict verdict) {
    if (records_[which].result.verdict == verdict)
        records_[which].result.verdict = timing_verdict::undecidable;
}

void timing_checks::count_failure(interval which, const origin& end, picoseconds length) {
    record& known = records_[which];
    if (known.failures++ > 0)
        return;
    known.first = end;
    known.first_length = length;
    log_->add(code_of(which), describe(which));
}

void timing_checks::measure_cycle(picoseconds end, picoseconds period) {
    measure(cycle_, end, period);
    if (period < min_cycle_ || run_periods_ > 0)
        follow_run(end, period);
}

void timing_checks::end_run() {
    if (std::exchange(run_periods_, 0) > 0)
        set_quiet_lengths(cycle_);
}

void timing_checks::follow_run(picoseconds end, picoseconds period) {
    // The span between any two edges is known to one sample, however many clocks lie between them. The run
    // grows for as long as it is short of its limit, which finds the worst stretch in one pass.
    if (period + doubt_of(period) < min_cycle_ || !shown(cycle_) ||
        leeways_.within(end, period) > picoseconds{}) {
        end_run(); // a period that failed by itself is counted already, and an estimate proves no more
        return;
    }
    run_length_ = run_periods_++ == 0 ? period : run_length_ + period;
    set_quiet_lengths(cycle_);
    const picoseconds shortfall = run_periods_ * min_cycle_ - run_length_ - drift_of(run_length_);
    if (shortfall > resolution_) {
        record& known = records_[cycle_];
        const picoseconds mean = run_length_ / run_periods_;
        if (known.failures == 0 || (known.mean_of > 0 && mean < *known.result.worst)) {
            known.result = {cycle_, table_.limits[cycle_], timing_verdict::fail, mean, mean - min_cycle_};
            known.mean_of = run_periods_;
            set_quiet_range(cycle_);
        }
        count_failure(cycle_, {end, source_}, run_length_);
    }
    if (shortfall > resolution_ || shortfall <= picoseconds{})
        end_run();
}

void timing_checks::state_edge_rates(const edge_rates& rates) {
    rates_ = rates;
    rates_pending_ = true;
}

void timing_checks::judge_edge_rates(picoseconds now) {
    rates_pending_ = false;
    const origin where{now, source_};
    const auto judge_edges = [&](interval which, std::optional<picoseconds> slowest,
                                 std::optional<picoseconds> fastest) {
        if (!slowest)
            return;
        judge(which, where, *slowest, bounds::maximum, rates_.doubt);
        judge(which, where, fastest.value_or(*slowest), bounds::minimum, rates_.doubt);
    };
    judge_edges(rise_of(table_.bus), rates_.rise, rates_.fastest_rise);
    judge_edges(fall_of(table_.bus), rates_.fall, rates_.fastest_fall);
    if (!rates_.bus_load || !table_.max_bus_load)
        return;
    worst_load_ = std::max(*rates_.bus_load, worst_load_.value_or(picofarads{}));
    if (*rates_.bus_load > *table_.max_bus_load)
        log_->add(finding_code::i2c_bus_load,
                  {where,
                   fmt::format("the bus load is {}; the maximum is {}", to_text(*rates_.bus_load),
                               to_text(*table_.max_bus_load)),
                   {}});
}

occurrence timing_checks::describe(interval which) const {
    const record& known = records_[which];
    const timing_result& result = known.result;
    const bool too_short = result.limit.min && *result.worst < *result.limit.min;
    std::string measured = to_text(*result.worst);
    if (known.mean_of > 0)
        measured += fmt::format(" on average over {} clocks", known.mean_of);
    else if (resolution_ > picoseconds{} && which != rise_of(table_.bus) && which != fall_of(table_.bus))
        measured += fmt::format(" (+/- {})", to_text(resolution_));
    else if (known.doubt > picoseconds{} && which != rise_of(table_.bus) && which != fall_of(table_.bus))
        measured += fmt::format(" (+/- {}, by an estimate of the processor's time)", to_text(known.doubt));
    occurrence text{known.first,
                    fmt::format("the {} is {}; the {} is {}", meaning_of(which), measured,
                                too_short ? "minimum" : "maximum",
                                to_text(too_short ? *result.limit.min : *result.limit.max)),
                    {}};
    if (which == cycle_ && too_short)
        text.fix =
            fmt::format("Lower the clock to {} or less.", to_text(hertz{1 / in_seconds(*result.limit.min)}));
    return text;
}

bool timing_checks::forced_by_clock(interval which) const {
    const record& cycle = records_[cycle_];
    if (cycle.failures == 0)
        return false;
    for (const auto& [first, second] : halves_of_a_cycle) {
        if (which != first && which != second)
            continue;
        // A clock of even duty breaks this limit at that speed, whatever else the master does.
        const picoseconds own = table_.limits[which].min.value_or(picoseconds{});
        const picoseconds both = table_.limits[first].min.value_or(picoseconds{}) +
                                 table_.limits[second].min.value_or(picoseconds{});
        return *cycle.result.worst < std::max(first == interval::i2c_data_hold ? 2 * both : both, 2 * own);
    }
    return false;
}

void timing_checks::finish() {
    for (std::size_t i = 0; i < interval_count; ++i) {
        const auto which = static_cast<interval>(i);
        finding* found = log_->find(code_of(which));
        if (found == nullptr || records_[which].failures == 0)
            continue;
        found->message = describe(which).message;
        found->count = records_[which].failures;
        found->measured = records_[which].first_length;
        if (forced_by_clock(which))
            found->follows_from = code_of(cycle_);
    }
}

std::vector<timing_result> timing_checks::results() const {
    std::vector<interval> rows = intervals_of(table_.bus);
    rows.push_back(interval::reset_low);
    std::vector<timing_result> found;
    for (const interval which : rows) {
        if (records_[which].result.worst)
            found.push_back(records_[which].result);
        else if (table_.limits[which].exists() || which == cycle_)
            found.push_back({which, table_.limits[which], timing_verdict::unchecked, {}, {}});
    }
    return found;
}

std::optional<bus_load_result> timing_checks::bus_load() const {
    if (!table_.max_bus_load)
        return std::nullopt;
    bus_load_result result{*table_.max_bus_load, timing_verdict::unchecked, worst_load_};
    if (worst_load_)
        result.verdict = *worst_load_ > result.limit ? timing_verdict::fail : timing_verdict::pass;
    return result;
}

} // namespace oledsim
