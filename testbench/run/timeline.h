// A run, kept so that the controller's state at any moment can be had again. For --gif and the
// viewer.
#pragma once

#include "model/bus/observer.h"

namespace oledsim {

class timeline : public observer {
public:
    /// `spec` must outlive the timeline. The wires are kept only if asked for, and only the first 16 million
    /// edges.
    timeline(const module_spec& spec, oscillator_speed speed, bool keep_wires);

    /// For a run that is still going on at `now`. It lets go of the oldest part once there is too much.
    void keep_up(picoseconds now);
    /// Nothing is known of the time before this.
    picoseconds begin() const { return checkpoints_.front().state.now(); }
    /// Call once the run is over.
    void finish(const controller& final_state);
    /// A little after the final picture, or some seconds after if the glass is still scrolling or fading
    /// then.
    picoseconds end() const { return end_; }

    controller state_at(picoseconds time) const;
    /// The glass as the eye sees it: the mean of the frames of about the last 50 ms.
    picture perceived_at(picoseconds time) const;
    /// The frame boundary after `time`, or before it; nothing while the display is off.
    std::optional<picoseconds> frame_after(picoseconds time) const;
    std::optional<picoseconds> frame_before(picoseconds time) const;

    const std::vector<pin_change>& wires() const { return wires_; }
    bool wires_cut_short() const;
    std::vector<pin_change>::const_iterator edge_after(picoseconds time) const;
    /// Those that the display took, with both ends included.
    void each_byte(picoseconds from, picoseconds to,
                   const std::function<void(picoseconds, byte_kind, std::uint8_t)>& visit) const;

    bool wants_pins() const override { return keep_wires_; }
    void on_pins(picoseconds time, pin_levels levels) override;
    void on_rails(const origin& where, const controller& state) override;
    void on_reset(const origin& where, const controller& state) override;
    void on_byte(const origin& where, byte_kind kind, std::uint8_t value, const controller& state) override;
    void on_read(const origin& where, byte_kind kind, std::uint8_t value) override;

private:
    enum class action : std::uint8_t { command, data, read_status, read_ram, reset, rails };
    struct event {
        picoseconds time;
        action what;
        /// The byte, the level of RES#, or an index into rails_.
        std::uint32_t value;
    };
    struct position {
        controller state;
        std::size_t next_event = 0;
    };

    void add(const event& happened, const controller& state);
    position seek(picoseconds time) const;
    void apply_next(position& at) const;
    /// Plays on to `until`, and calls `on_frame` at each frame boundary on the way.
    void each_frame(position& at, picoseconds until,
                    const std::function<void(const controller&)>& on_frame) const;

    std::vector<event> events_;
    std::vector<rail_levels> rails_;
    std::vector<position> checkpoints_;
    bool keep_wires_;
    std::vector<pin_change> wires_;
    picoseconds end_{};
};

} // namespace oledsim
