// Where in the run the viewer is, and how it moves. Knows no window.
#pragma once

#include "viewer/session.h"

namespace oledsim {

enum class direction : std::uint8_t { back, forward };

class playback {
public:
    /// `run` must outlive the playback, or last until the next show().
    explicit playback(const session& run) : run_{&run}, state_{run.history.state_at({})} { seek({}); }

    /// Changes to another run, at the same time, or at its end if the last one had reached its own.
    void show(const session& run);

    void seek(picoseconds time);
    /// Moves on by `elapsed` of real time, if playing.
    void tick(picoseconds elapsed);
    /// Whether playing has got to the end of a run that is still going on.
    bool wants_more() const { return playing_ && time_ + owed_ >= end(); }
    void toggle_playing();
    void pause() { playing_ = false; }
    void change_speed(direction faster);
    void toggle_eye();
    void step_command(direction way);
    void step_frame(direction way);
    /// To the end of an entry of the listing.
    void go_to_entry(std::size_t index);
    void go_to_finding(std::size_t index);
    void go_to_next_finding();

    const session& run() const { return *run_; }
    picoseconds time() const { return time_; }
    picoseconds begin() const { return run_->history.begin(); }
    picoseconds end() const { return run_->history.end(); }
    bool playing() const { return playing_; }
    double speed() const;
    /// Whether the glass is averaged over frames. Stepping by frame switches that off.
    bool eye() const { return eye_; }
    const controller& state() const { return state_; }
    const picture& glass() const { return glass_; }
    /// How many entries of the listing have begun.
    std::size_t entries_done() const;
    /// The finding that was gone to last, until the time moves again.
    const finding* selected() const {
        const std::vector<finding>& all = run_->result().outcome.findings;
        return selected_ && *selected_ < all.size() ? &all[*selected_] : nullptr;
    }

    /// Likewise.
    const listing_entry* chosen_entry() const {
        const std::vector<listing_entry>& all = run_->listing.entries();
        return chosen_entry_ && *chosen_entry_ < all.size() ? &all[*chosen_entry_] : nullptr;
    }
    /// Counts the findings and entries that were gone to.
    unsigned choices() const { return choices_; }

private:
    const session* run_;
    picoseconds time_{};
    /// How far the wall clock has got beyond the end of a run that is still going on.
    picoseconds owed_{};
    bool playing_ = false;
    int speed_step_ = 0;
    bool eye_ = true;
    std::optional<std::size_t> selected_;
    std::optional<std::size_t> chosen_entry_;
    unsigned choices_ = 0;
    controller state_;
    picture glass_;
};

} // namespace oledsim
