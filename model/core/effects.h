// What changes by itself from frame to frame: scrolling, fading and blinking.
#pragma once

#include "model/core/gddram.h"

namespace oledsim {

class frame_effects {
public:
    /// Call after `execute`.
    void on_command(const chip& part, const command& cmd);
    /// Lets any number of frames end, in constant time.
    void pass(const chip& part, const registers& regs, gddram& ram, std::int64_t frames);

    /// How far the vertical scroll area has moved up.
    int scrolled_rows() const { return scrolled_rows_; }
    /// 0 (dark) to 1.
    float fade_level(const registers& regs) const;
    /// A one-column scroll needs two frames before the next.
    bool one_column_scroll_busy() const { return frames_to_settle_ > 0; }

private:
    std::int64_t scroll_frames_ = 0;
    int scrolled_rows_ = 0;
    std::int64_t fade_frames_ = 0;
    std::optional<scroll_setup> pending_scroll_;
    std::int64_t frames_to_settle_ = 0;
};

} // namespace oledsim
