#include "model/core/scan_clock.h"

#include <cmath>

namespace oledsim {
namespace {

constexpr std::int64_t million = 1'000'000;

std::int64_t cycles_per_row(const registers& regs) {
    return std::int64_t{regs.row_clocks()} * regs.divider;
}

picoseconds length_of(std::int64_t cycles, std::int64_t cycles_per_second) {
    // Whole seconds apart from the rest, so that the products fit in 64 bits.
    return std::chrono::seconds{cycles / cycles_per_second} +
           picoseconds{cycles % cycles_per_second * million * million / cycles_per_second};
}

} // namespace

hertz scan_clock::oscillator(const registers& regs) const {
    const double factor = speed_ == oscillator_speed::slow   ? part_->slow_oscillator
                          : speed_ == oscillator_speed::fast ? part_->fast_oscillator
                                                             : 1;
    return {std::round(part_->oscillator[regs.oscillator_code].value * factor)};
}

hertz scan_clock::frame_rate(const registers& regs) const {
    return {oscillator(regs).value / static_cast<double>(cycles_per_row(regs) * regs.mux)};
}

void scan_clock::start(picoseconds now, const registers& regs) {
    next_row_ = now;
    slot_.reset();
    oscillator_code_ = -1;
    follow_oscillator(regs);
}

void scan_clock::follow_oscillator(const registers& regs) {
    if (regs.oscillator_code == oscillator_code_)
        return;
    oscillator_code_ = regs.oscillator_code;
    cycles_per_second_ = std::llround(oscillator(regs).value);
    epoch_ = next_row_;
    cycles_ = 0;
}

picoseconds scan_clock::time_after(std::int64_t cycles) const {
    return epoch_ + length_of(cycles, cycles_per_second_);
}

picoseconds row_timing::edge(int half) const {
    return epoch_ + length_of(2 * cycles_ + std::int64_t{half} * divider_, 2 * cycles_per_second_);
}

int scan_clock::next_slot(const registers& regs) const {
    // The counter is compared for equality: if MUX drops below it, it runs on until it wraps.
    if (!slot_ || *slot_ + 1 == regs.mux || *slot_ + 1 == part_->coms)
        return 0;
    return *slot_ + 1;
}

void scan_clock::begin_row(const registers& regs) {
    follow_oscillator(regs);
    slot_ = next_slot(regs);
    row_.slot = *slot_;
    row_.phase1 = regs.phase1;
    row_.phase2 = regs.phase2;
    row_.clocks = regs.row_clocks();
    row_.epoch_ = epoch_;
    row_.cycles_ = cycles_;
    row_.cycles_per_second_ = cycles_per_second_;
    row_.divider_ = regs.divider;
    if (*slot_ == 0)
        pulse_end_ =
            time_after(cycles_ + std::int64_t{std::max(regs.phase1 + regs.phase2, 1)} * regs.divider);
    cycles_ += cycles_per_row(regs);
    next_row_ = time_after(cycles_);
}

std::int64_t scan_clock::skip_frames(picoseconds time, const registers& regs, std::int64_t keep) {
    const auto frames =
        static_cast<std::int64_t>(in_seconds(time - next_row_) * frame_rate(regs).value) - keep;
    if (frames <= 0)
        return 0;
    follow_oscillator(regs);
    cycles_ += frames * regs.mux * cycles_per_row(regs);
    next_row_ = time_after(cycles_);
    return frames;
}

picoseconds scan_clock::next_frame(const registers& regs) const {
    const int slot = next_slot(regs);
    if (!running() || slot == 0)
        return next_row_;
    scan_clock ahead = *this;
    ahead.follow_oscillator(regs);
    const int rows = (slot < regs.mux ? regs.mux : part_->coms) - slot;
    return ahead.time_after(ahead.cycles_ + rows * cycles_per_row(regs));
}

} // namespace oledsim
