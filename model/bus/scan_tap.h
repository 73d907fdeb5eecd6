// The row scan as signals: FR, the display clock, the selected COM pad, the drive phase and the SEG pattern.
//
// The controller computes its scan and may run ahead of whoever wants these, as it does for a TLM transfer.
// So the tap queues rows, and turns them into edges as they are taken.
#pragma once

#include "model/bus/observer.h"

#include <bitset>
#include <deque>

namespace oledsim {

/// SSD1306 8.6. The values are those of the `phase` output.
enum class drive_phase : std::uint8_t { off = 0, discharge = 1, precharge = 2, current = 3 };

struct scan_levels {
    bool fr = false;
    bool dclk = false;
    /// -1 while the display is off.
    int com = -1;
    drive_phase phase = drive_phase::off;
    /// By pad: those that this row lights.
    std::bitset<most_segs> seg;
};

/// The finest signal that is wanted. Coarser ones cost fewer events.
enum class scan_detail : std::uint8_t { frames, phases, clocks };

class scan_tap : public observer {
public:
    explicit scan_tap(scan_detail detail) : detail_{detail} {}

    /// The next change among those that the controller has got to; `never` if there is none.
    picoseconds next_change() const;
    /// Makes that change.
    void take();
    const scan_levels& levels() const { return levels_; }
    /// When the controller must be advanced for there to be more.
    picoseconds next_due(const controller& state) const {
        return detail_ == scan_detail::frames ? state.next_frame() : state.next_row();
    }

    bool wants_fr() const override { return detail_ == scan_detail::frames; }
    bool wants_rows() const override { return detail_ != scan_detail::frames; }
    void on_fr(const controller& state) override;
    void on_row(const controller& state) override;
    void on_rails(const origin& /*where*/, const controller& state) override { follow_switch(state); }
    void on_reset(const origin& /*where*/, const controller& state) override { follow_switch(state); }
    void on_command(const origin& /*where*/, const command& /*cmd*/, const controller& state) override {
        follow_switch(state);
    }

private:
    /// A row or, without `timing`, the display going off.
    struct entry {
        picoseconds begins{};
        std::optional<row_timing> timing;
        scan_levels levels;
    };

    void follow_switch(const controller& state);
    void add_row(const controller& state);
    picoseconds next_in_row() const;

    scan_detail detail_;
    std::deque<entry> queue_;
    bool running_ = false;
    std::optional<row_timing> row_;
    /// The next edge of the display clock in that row at which something changes.
    int half_ = 0;
    scan_levels levels_;
};

} // namespace oledsim
