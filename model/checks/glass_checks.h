// Watches whether the set-up suits the glass: most panel.* findings, ram.off_glass, ram.nibble_order and
// ram.unwritten_visible.
//
// A set-up is judged only when it was the last that the glass showed: as the display goes off, and at the
// end. Drivers pass through wrong combinations on their way from one right one to the next.
#pragma once

#include "model/checks/finding.h"
#include "model/core/controller.h"

namespace oledsim {

class glass_checks {
public:
    glass_checks(const controller& state, finding_log& log) : state_{&state}, log_{&log} {}

    void after_command(const origin& where, const command& cmd);
    void before_data(const origin& where, std::uint8_t value) {
        if (value != 0)
            note_drawing(where);
    }
    /// Call before AE, and before RES# falls or VDD goes off.
    void before_display_off();
    /// Call once the controller has settled.
    void finish();

    /// What the glass showed when the display last went off.
    const std::optional<picture>& last_shown() const { return last_shown_; }
    /// Whether any of the commands that every init has was seen.
    bool saw_init() const { return saw_init_; }

private:
    /// The settings under which the latest lit bits were written.
    struct drawing {
        bool seg_remap = false;
        bool transposed = false;
        bool vertical = false;
        bool nibble_remap = false;
        bool colour_swap = false;
    };

    drawing settings() const {
        const registers& regs = state_->regs();
        return {regs.seg_remap, regs.mode.transposed, regs.mode.order == address_order::vertical,
                regs.graded.nibble_remap, regs.graded.colour_swap};
    }
    void note_drawing(const origin& where) {
        if (!drawn_)
            first_drawn_ = where;
        drawn_ = settings();
    }

    void judge_setup();
    bool judge_pins();
    bool judge_rows();
    /// After how many electrodes the picture starts again from its other end, if by mistake it does.
    std::optional<int> wrap_of(const std::vector<std::optional<int>>& slots) const;
    void judge_mirror();
    void judge_placement();
    void judge_drive();
    void judge_noise();
    void judge_pixel_order();
    drawing last_drawing() const { return drawn_.value_or(settings()); }
    /// The registers, with the settings of the last drawing.
    registers as_drawn() const;
    /// The last command of this kind or, if there was none, the AF.
    origin set_at(op what) const;

    const controller* state_;
    finding_log* log_;
    std::array<std::optional<origin>, op_count> set_at_;
    std::optional<origin> switched_on_;
    std::optional<drawing> drawn_;
    origin first_drawn_;
    std::optional<picture> last_shown_;
    bool saw_init_ = false;
    bool scrolled_ = false;
    std::optional<int> first_offset_;
    std::optional<int> first_start_line_;
    bool rolled_ = false;
    bool noise_reported_ = false;
};

} // namespace oledsim
