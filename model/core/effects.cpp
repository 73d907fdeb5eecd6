#include "model/core/effects.h"

#include <algorithm>

namespace oledsim {
namespace {

// An estimate: no datasheet gives the number of steps.
constexpr std::int64_t fade_steps = 16;

} // namespace

void frame_effects::on_command(const chip& part, const command& cmd) {
    if (cmd.what == op::scroll_start)
        scroll_frames_ = 0;
    if (cmd.what == op::scroll_stop)
        scrolled_rows_ = 0;
    if (cmd.what == op::fade)
        fade_frames_ = 0;
    if (cmd.what == op::scroll_one_column) {
        pending_scroll_ = decode_scroll(part, cmd);
        frames_to_settle_ = 2;
    }
}

void frame_effects::pass(const chip& part, const registers& regs, gddram& ram, std::int64_t frames) {
    fade_frames_ += frames;
    frames_to_settle_ = std::max<std::int64_t>(0, frames_to_settle_ - frames);
    if (pending_scroll_) {
        ram.scroll(part, regs, *pending_scroll_, pending_scroll_->columns_per_step);
        pending_scroll_.reset();
    }
    if (!regs.scrolling || !regs.scroll || regs.scroll->frames_per_step == 0)
        return;
    scroll_frames_ += frames;
    const std::int64_t steps = scroll_frames_ / regs.scroll->frames_per_step;
    scroll_frames_ %= regs.scroll->frames_per_step;
    if (steps == 0)
        return;
    ram.scroll(part, regs, *regs.scroll, steps * regs.scroll->columns_per_step);
    if (regs.scroll_rows > 0)
        scrolled_rows_ =
            static_cast<int>((scrolled_rows_ + steps * regs.scroll->rows_per_step) % regs.scroll_rows);
}

float frame_effects::fade_level(const registers& regs) const {
    if (regs.fade == fade_mode::off)
        return 1;
    const std::int64_t step = fade_frames_ / regs.fade_frames_per_step;
    std::int64_t level = std::abs(fade_steps - step % (2 * fade_steps));
    if (regs.fade == fade_mode::in)
        level = std::min(step, fade_steps);
    if (regs.fade == fade_mode::out)
        level = std::max<std::int64_t>(fade_steps - step, 0);
    return static_cast<float>(level) / static_cast<float>(fade_steps);
}

} // namespace oledsim
