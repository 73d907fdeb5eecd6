#include "testbench/run/timeline.h"

#include <algorithm>
#include <cmath>
#include <deque>

namespace oledsim {
namespace {

constexpr std::size_t most_edges_kept = 16'000'000;
// A live run keeps between half of each of these and all.
constexpr picoseconds longest_live_history = 2min;
constexpr std::size_t most_live_events = 2'000'000;
constexpr std::size_t most_live_edges = 4'000'000;
constexpr picoseconds eye_time = 50ms;
constexpr picoseconds look_back = 160ms;

/// A multiple of six, so that greys made of two or of three frames come out steady. Slower flicker is seen.
std::size_t frames_in_the_eye(hertz frame_rate) {
    const double frames = frame_rate.value * in_seconds(eye_time);
    return frames < 2 ? 1 : 6 * static_cast<std::size_t>(std::max(1.0, std::round(frames / 6)));
}

} // namespace

timeline::timeline(const module_spec& spec, oscillator_speed speed, bool keep_wires)
    : keep_wires_{keep_wires} {
    checkpoints_.push_back({controller{spec, spec.usual_rails(spec.supplies.front()), speed}});
}

void timeline::keep_up(picoseconds now) {
    end_ = now;
    if (wires_.size() > most_live_edges)
        wires_.erase(wires_.begin(), wires_.end() - most_live_edges / 2);
    if (events_.size() <= most_live_events && now - begin() <= longest_live_history)
        return;
    const picoseconds from = std::max(
        now - longest_live_history / 2,
        events_.size() > most_live_events ? events_[events_.size() - most_live_events / 2].time : begin());
    const position first = seek(from);
    const auto is_older = [&](const position& each) { return each.state.now() <= from; };
    checkpoints_.erase(checkpoints_.begin() + 1,
                       std::partition_point(checkpoints_.begin() + 1, checkpoints_.end(), is_older));
    checkpoints_.front() = first;
    events_.erase(events_.begin(), events_.begin() + static_cast<std::ptrdiff_t>(first.next_event));
    for (position& each : checkpoints_)
        each.next_event -= first.next_event;
}

void timeline::finish(const controller& final_state) {
    const registers& regs = final_state.regs();
    const bool moving = regs.display_on && (regs.scrolling || regs.fade != fade_mode::off);
    end_ = final_state.now() + (moving ? 8s : look_back);
}

void timeline::add(const event& happened, const controller& state) {
    events_.push_back(happened);
    // A graded chip's state is up to 300 kB.
    const std::size_t events_per_checkpoint = state.part().graded ? 65536 : 4096;
    if (events_.size() >= checkpoints_.back().next_event + events_per_checkpoint)
        checkpoints_.push_back({state, events_.size()});
}

bool timeline::wires_cut_short() const {
    return wires_.size() == most_edges_kept;
}

std::vector<pin_change>::const_iterator timeline::edge_after(picoseconds time) const {
    return std::partition_point(wires_.begin(), wires_.end(),
                                [&](const pin_change& each) { return each.time <= time; });
}

void timeline::each_byte(picoseconds from, picoseconds to,
                         const std::function<void(picoseconds, byte_kind, std::uint8_t)>& visit) const {
    for (auto at = std::partition_point(events_.begin(), events_.end(),
                                        [&](const event& each) { return each.time < from; });
         at != events_.end() && at->time <= to; ++at)
        if (at->what == action::command || at->what == action::data)
            visit(at->time, at->what == action::data ? byte_kind::data : byte_kind::command,
                  static_cast<std::uint8_t>(at->value));
}

void timeline::on_pins(picoseconds time, pin_levels levels) {
    if (keep_wires_ && !wires_cut_short())
        wires_.push_back({time, levels});
}

void timeline::on_rails(const origin& where, const controller& state) {
    rails_.push_back(state.rails());
    add({where.time, action::rails, static_cast<std::uint32_t>(rails_.size() - 1)}, state);
}

void timeline::on_reset(const origin& where, const controller& state) {
    add({where.time, action::reset, state.in_reset() ? 1U : 0U}, state);
}

void timeline::on_byte(const origin& where, byte_kind kind, std::uint8_t value, const controller& state) {
    add({where.time, kind == byte_kind::data ? action::data : action::command, value}, state);
}

void timeline::on_read(const origin& where, byte_kind kind, std::uint8_t /*value*/) {
    events_.push_back({where.time, kind == byte_kind::data ? action::read_ram : action::read_status, 0});
}

void timeline::apply_next(position& at) const {
    const event& next = events_[at.next_event++];
    const auto byte = static_cast<std::uint8_t>(next.value);
    at.state.advance(next.time);
    switch (next.what) {
    case action::command: at.state.write_command(byte); break;
    case action::data: at.state.write(byte_kind::data, byte); break;
    case action::read_status: break;
    case action::read_ram: at.state.read(byte_kind::data); break;
    case action::reset: at.state.set_reset(next.value != 0); break;
    case action::rails: at.state.set_rails(rails_[next.value]); break;
    }
}

timeline::position timeline::seek(picoseconds time) const {
    const auto later = std::upper_bound(checkpoints_.begin() + 1, checkpoints_.end(), time,
                                        [](picoseconds t, const position& p) { return t < p.state.now(); });
    position at = *(later - 1);
    while (at.next_event < events_.size() && events_[at.next_event].time <= time)
        apply_next(at);
    at.state.advance(time);
    return at;
}

controller timeline::state_at(picoseconds time) const {
    return seek(time).state;
}

void timeline::each_frame(position& at, picoseconds until,
                          const std::function<void(const controller&)>& on_frame) const {
    for (;;) {
        const picoseconds next_event = at.next_event < events_.size() ? events_[at.next_event].time : never;
        const picoseconds next_frame = at.state.next_frame();
        if (std::min(next_event, next_frame) > until)
            return;
        if (next_frame <= next_event) {
            at.state.advance(next_frame);
            on_frame(at.state);
        } else {
            apply_next(at);
        }
    }
}

picture timeline::perceived_at(picoseconds time) const {
    const controller now = state_at(time);
    const std::size_t wanted = frames_in_the_eye(now.frame_rate());
    if (!now.regs().display_on || wanted == 1)
        return now.last_frame();
    const picoseconds needed = period_of(now.frame_rate()) * static_cast<std::int64_t>(wanted + 1);
    position at = seek(std::max(time - std::min(needed, look_back), picoseconds{}));
    std::deque<picture> frames;
    each_frame(at, time, [&](const controller& state) {
        frames.push_back(state.last_frame());
        if (frames.size() > wanted)
            frames.pop_front();
    });
    picture mean{now.spec().panel.width(), now.spec().panel.height(), now.part().depth()};
    for (const picture& each : frames)
        mean.add_light(each, 1 / static_cast<float>(frames.size()));
    return mean;
}

std::optional<picoseconds> timeline::frame_after(picoseconds time) const {
    position at = seek(time);
    std::optional<picoseconds> found;
    // A command on the way can move the boundary, so look twice as far as it seems to be.
    if (const picoseconds guess = at.state.next_frame(); guess != never)
        each_frame(at, guess + 2 * period_of(at.state.frame_rate()),
                   [&](const controller& state) { found = found.value_or(state.now()); });
    return found;
}

std::optional<picoseconds> timeline::frame_before(picoseconds time) const {
    position at = seek(std::max(time - 3 * period_of(state_at(time).frame_rate()), picoseconds{}));
    std::optional<picoseconds> found;
    each_frame(at, time - picoseconds{1}, [&](const controller& state) { found = state.now(); });
    return found;
}

} // namespace oledsim
