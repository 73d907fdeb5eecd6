// Where the panes go in the window.
#pragma once

#include "viewer/panes.h"

namespace oledsim {

class layout {
public:
    explicit layout(const window& owner) : glass{owner}, ram_{owner} {}

    /// Lines above the glass.
    struct notices {
        std::string message;
        bool is_error = false;
        std::string keys;
    };
    /// What the user has asked for in this frame.
    struct wishes {
        std::optional<key_action> action;
        std::optional<run_options> options;
    };

    /// Without a `player`, it asks for an input.
    wishes draw(playback* player, const run_options& options, const notices& text);
    void toggle_panes() { panes_shown_ = !panes_shown_; }
    /// Call when another run comes on view.
    void forget() {
        glass.forget();
        source_.forget();
    }

    glass_pane glass;

private:
    void draw_main(playback& player, bool panes, wishes& wanted);
    void draw_side(playback& player, const run_options& options, wishes& wanted);

    ram_pane ram_;
    waveform_pane waveform_;
    command_pane commands_;
    source_pane source_;
    unsigned choices_seen_ = 0;
    bool panes_shown_ = true;

    // Of the room there is: the width of the side, the height of the tabs under the glass, and that of the
    // findings.
    float side_share_ = 0.35F;
    float below_share_ = 0.43F;
    std::optional<float> findings_share_;
    /// As they came out in the last frame.
    float controls_height_ = 0;
    float source_height_ = 0;
};

} // namespace oledsim
