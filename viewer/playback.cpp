#include "viewer/playback.h"

#include <algorithm>

namespace oledsim {
namespace {

constexpr std::array<double, 11> speeds{0.0001, 0.001, 0.01, 0.03, 0.1, 0.25, 0.5, 1, 2, 10, 100};
constexpr int real_time_step = 7;

} // namespace

void playback::show(const session& run) {
    const bool was_at_end = time_ == end();
    run_ = &run;
    seek(run.is_firmware() ? begin() : was_at_end ? end() : time_);
}

void playback::seek(picoseconds time) {
    time_ = std::clamp(time, begin(), std::max(begin(), end()));
    owed_ = {};
    selected_ = chosen_entry_ = std::nullopt;
    state_ = run_->history.state_at(time_);
    glass_ = eye_ ? run_->history.perceived_at(time_) : state_.last_frame();
}

void playback::tick(picoseconds elapsed) {
    if (!playing_)
        return;
    constexpr picoseconds most_owed = 200ms;
    const picoseconds wanted =
        time_ + owed_ + from_seconds(in_seconds(std::min<picoseconds>(elapsed, 1s)) * speed());
    seek(run_->is_running() && !run_->is_firmware() ? end() : wanted);
    if (run_->is_running())
        owed_ = std::clamp(wanted - time_, picoseconds{}, most_owed);
    playing_ = time_ < end() || run_->is_running();
}

void playback::toggle_playing() {
    playing_ = !playing_;
    eye_ = eye_ || (playing_ && speed() >= 1);
    if (playing_ && time_ == end() && !run_->is_running())
        seek({});
}

double playback::speed() const {
    return speeds[real_time_step + speed_step_];
}

void playback::change_speed(direction faster) {
    speed_step_ = std::clamp(speed_step_ + (faster == direction::forward ? 1 : -1), -real_time_step,
                             static_cast<int>(speeds.size()) - 1 - real_time_step);
}

void playback::toggle_eye() {
    eye_ = !eye_;
    seek(time_);
}

std::size_t playback::entries_done() const {
    const auto& entries = run_->listing.entries();
    const auto begun = std::partition_point(entries.begin(), entries.end(),
                                            [&](const listing_entry& e) { return e.where.time <= time_; });
    return static_cast<std::size_t>(begun - entries.begin());
}

void playback::step_command(direction way) {
    pause();
    const auto& entries = run_->listing.entries();
    std::size_t index = entries_done();
    if (way == direction::back) {
        while (index > 0 && entries[index - 1].done >= time_)
            --index;
        seek(index > 0 ? entries[index - 1].done : picoseconds{});
        return;
    }
    if (index > 0 && entries[index - 1].done > time_)
        --index;
    seek(index < entries.size() ? entries[index].done : end());
}

void playback::step_frame(direction way) {
    pause();
    eye_ = false;
    const bool forward = way == direction::forward;
    const auto boundary = forward ? run_->history.frame_after(time_) : run_->history.frame_before(time_);
    // While the display is off there are no frames, so the step is as long as one would be.
    seek(boundary.value_or(time_ + (forward ? 1 : -1) * period_of(state_.frame_rate())));
}

void playback::go_to_entry(std::size_t index) {
    pause();
    seek(run_->listing.entries()[index].done);
    chosen_entry_ = index;
    ++choices_;
}

void playback::go_to_finding(std::size_t index) {
    pause();
    seek(run_->result().outcome.findings[index].where.time);
    selected_ = index;
    ++choices_;
}

void playback::go_to_next_finding() {
    if (const std::size_t count = run_->result().outcome.findings.size(); count > 0)
        go_to_finding(selected_ ? (*selected_ + 1) % count : 0);
}

} // namespace oledsim
