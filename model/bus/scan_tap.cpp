#include "model/bus/scan_tap.h"

namespace oledsim {

void scan_tap::on_fr(const controller& state) {
    if (wants_fr() && state.fr())
        add_row(state);
}

void scan_tap::on_row(const controller& state) {
    if (wants_rows())
        add_row(state);
}

void scan_tap::follow_switch(const controller& state) {
    if (running_ == state.regs().display_on)
        return;
    running_ = !running_;
    if (running_)
        add_row(state);
    else
        queue_.push_back({state.now(), std::nullopt, {}});
}

void scan_tap::add_row(const controller& state) {
    const registers& regs = state.regs();
    entry& added = queue_.emplace_back(entry{state.now(), state.row(), {}});
    added.levels.com = com_pad(state.part(), regs.pins, line_of_slot(state.part(), regs, state.row().slot));
    // The drivers start only when tAF is over.
    if (!wants_rows() || state.now() < state.lights_at())
        return;
    const int row = row_in_slot(state.part(), regs, state.row().slot, state.effects().scrolled_rows());
    for (int seg = 0; seg < state.part().segs; ++seg)
        added.levels.seg[seg_pad(state.part(), regs.pins, seg)] =
            state.part().graded ? shown_levels(state.part(), regs, row,
                                               state.ram().levels()[{row, seg}].levels) != pad_levels{}
                                : regs.entire_on || state.ram().bit({row, seg}) != regs.inverted;
}

picoseconds scan_tap::next_in_row() const {
    return row_ && half_ < 2 * row_->clocks ? row_->edge(half_) : never;
}

picoseconds scan_tap::next_change() const {
    return std::min(next_in_row(), queue_.empty() ? never : queue_.front().begins);
}

void scan_tap::take() {
    if (!queue_.empty() && queue_.front().begins <= next_in_row()) {
        row_ = queue_.front().timing;
        levels_ = queue_.front().levels;
        half_ = 0;
        queue_.pop_front();
    }
    if (!row_)
        return;
    const int clock = half_ / 2;
    const int drive_begins = row_->phase1 + row_->phase2;
    const int fr_ends = row_->slot == 0 ? std::max(drive_begins, 1) : 0;
    levels_.dclk = half_ % 2 == 0;
    levels_.fr = clock < fr_ends;
    levels_.phase = clock < row_->phase1   ? drive_phase::discharge
                    : clock < drive_begins ? drive_phase::precharge
                                           : drive_phase::current;
    int next = row_->clocks;
    for (const int boundary : {row_->phase1, drive_begins, fr_ends})
        next = boundary > clock ? std::min(next, boundary) : next;
    half_ = detail_ == scan_detail::clocks ? half_ + 1 : 2 * next;
}

} // namespace oledsim
