// The parts of the window. Each draws itself into the ImGui region that is open.
#pragma once

#include "viewer/playback.h"
#include "viewer/window.h"

#include <imgui.h>

namespace oledsim {

class glass_pane {
public:
    explicit glass_pane(const window& owner) : window_{owner}, texture_{owner} {}

    void draw(const controller& state, const picture& light);
    void rotate() { quarter_turns_ = (quarter_turns_ + 1) % 4; }
    /// What the pane shows, at the size of --png.
    rgb_image snapshot(const playback& player) const;
    /// The glass may have changed its colours or its shape.
    void forget() { loaded_ = {}; }

private:
    struct content {
        picture light;
        int cell_width = 0;
        int quarter_turns = 0;
    };

    const window& window_;
    texture texture_;
    int quarter_turns_ = 0;
    content loaded_;
};

class ram_pane {
public:
    explicit ram_pane(const window& owner) : texture_{owner} {}
    void draw(const playback& player);

private:
    texture texture_;
};

class waveform_pane {
public:
    void draw(const playback& player);

private:
    void follow(const playback& player);

    picoseconds span_ = 60us;
    /// From the present moment to the middle of the pane.
    picoseconds pan_{};
    picoseconds followed_time_{};
    unsigned followed_choice_ = 0;
};

class command_pane {
public:
    void draw(playback& player);

private:
    std::size_t followed_ = 0;
    /// Entries differ in height, so the list scrolls by whole entries.
    int first_ = 0;
    int in_view_ = 20;
};

/// The line of the input that the chosen finding, or else the last command, comes from.
class source_pane {
public:
    void draw(const playback& player);
    void forget() { loaded_.clear(); }

private:
    /// The place whose text that is.
    std::string loaded_;
    std::string text_;
};

/// Each returns what the user has just changed the options to.
std::optional<run_options> draw_settings(const run_options& options, const module_spec* in_use);
std::optional<run_options> draw_examples(const run_options& options);
/// The options for a file that takes the place of the input or, if it is a module file, of the module.
run_options options_for_file(const run_options& options, const std::string& path);

void draw_registers(const playback& player);
void draw_findings(playback& player);
void draw_timing(playback& player);
void draw_serial(const serial_log& log);
/// The buttons and the timeline. Returns what a button asked for.
std::optional<key_action> draw_transport(playback& player);

ImU32 colour_of(severity level);
/// Text as it stands, whatever % signs it has.
void wrapped_text(const std::string& text, ImU32 colour = ImGui::GetColorU32(ImGuiCol_Text));
/// Wrapped text that can be clicked. True if it was.
bool selectable_text(const std::string& text, bool selected, ImU32 colour);
void tooltip(const std::string& text);
/// "page 2, column 17, bit 3", with the bit's value.
std::string describe_cell(const controller& state, ram_cell cell);

} // namespace oledsim
