#include "testbench/input/capture/schmitt_input.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace oledsim {

std::optional<analog_edge> schmitt_input::feed(picoseconds time, double level) {
    const std::optional<point> before = std::exchange(last_, point{time, level});
    if (!before) {
        is_high_ = level > vdd_ / 2;
        return std::nullopt;
    }
    peak_ = std::max(peak_, level);
    if (level >= high_threshold().value)
        ++samples_by_tenths_[std::min(static_cast<std::size_t>(std::lround(level * 10)),
                                      samples_by_tenths_.size() - 1)];
    // In tenths of VDD from the present level's rail, so that the marks are at 2 to 8.
    const auto way = [&](double value) { return (is_high_ ? vdd_ - value : value) / vdd_ * 10; };
    const double from = way(before->level);
    const double to = way(level);
    for (int mark = 0; mark < marks && mark + 2 <= to; ++mark)
        if (from < mark + 2)
            passed_[mark] = before->time +
                            from_seconds(in_seconds(time - before->time) * (mark + 2 - from) / (to - from));
    if (to < marks + 1)
        return std::nullopt;
    const analog_edge edge = measure(*before, *last_);
    is_high_ = !is_high_;
    passed_ = {};
    return edge;
}

analog_edge schmitt_input::measure(const point& before, const point& now) const {
    const picoseconds step = now.time - before.time;
    const picoseconds ends = passed_.back().value_or(now.time);
    if (!std::all_of(passed_.begin(), passed_.end(), [](const auto& time) { return time.has_value(); }))
        return {ends, {}, {}, {}};
    const picoseconds whole = ends - *passed_.front();
    const analog_edge plain{ends, whole, whole, *passed_[marks - 2] - *passed_[1]};
    // An edge within one step can lie anywhere in it.
    if (*passed_.front() >= before.time)
        return {before.time + step / 2, {}, plain.outer_time, plain.inner_time};
    // With only one sample on the edge, its slope is unknown, and each end can lie anywhere in its step.
    if (*passed_.front() >= before.time - step)
        return {before.time + step / 2, step, plain.outer_time, plain.inner_time};
    // A trace that rests on its way, as under a weak acknowledge, makes its edge only from there on.
    for (int mark = marks - 1; mark > 0; --mark)
        if (const picoseconds rest = *passed_[mark] - *passed_[mark - 1];
            rest * 5 > whole * 3 && rest > 8 * step)
            return {ends, ends - *passed_[mark], {}, {}};
    return plain;
}

volts schmitt_input::high_level() const {
    return {static_cast<double>(std::max_element(samples_by_tenths_.begin(), samples_by_tenths_.end()) -
                                samples_by_tenths_.begin()) /
            10};
}

} // namespace oledsim
