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
    picoseconds span_ = 60us;
    const finding* fitted_to_ = nullptr;
};

class command_pane {
public:
    void draw(playback& player);

private:
    std::size_t followed_ = 0;
};

void draw_registers(const playback& player);
void draw_findings(playback& player);
void draw_serial(const serial_log& log);
/// The buttons and the timeline. Returns what a button asked for.
std::optional<key_action> draw_transport(playback& player);

ImU32 colour_of(severity level);
/// Text as it stands, whatever % signs it has.
void wrapped_text(const std::string& text, ImU32 colour = ImGui::GetColorU32(ImGuiCol_Text));
void tooltip(const std::string& text);
/// "page 2, column 17, bit 3", with the bit's value.
std::string describe_cell(const controller& state, ram_cell cell);

} // namespace oledsim
