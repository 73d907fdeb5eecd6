#include "viewer/panes.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

struct button {
    const char* label;
    key_action action;
    const char* help;
};

void draw_timeline(playback& player) {
    const double start = in_seconds(player.begin());
    const double end = in_seconds(player.end());
    double seconds = in_seconds(player.time());
    const std::string label = fmt::format("{} of {}", to_text(player.run().shown_time(player.time())),
                                          to_text(player.run().shown_time(player.end())));
    ImGui::SetNextItemWidth(-1);
    if (ImGui::SliderScalar("##time", ImGuiDataType_Double, &seconds, &start, &end, label.c_str(),
                            ImGuiSliderFlags_NoInput | ImGuiSliderFlags_NoRoundToFormat)) {
        player.pause();
        player.seek(from_seconds(seconds));
    }
    const ImVec2 corner = ImGui::GetItemRectMin();
    const ImVec2 size = ImGui::GetItemRectSize();
    const float inset = ImGui::GetStyle().GrabMinSize / 2 + 2;
    for (const finding& each : player.run().result().outcome.findings) {
        const double share =
            std::clamp((in_seconds(each.where.time) - start) / std::max(end - start, 1e-9), 0.0, 1.0);
        const float x = corner.x + inset + (size.x - 2 * inset) * static_cast<float>(share);
        ImGui::GetWindowDrawList()->AddRectFilled({x - 1, corner.y + size.y * 0.65F},
                                                  {x + 2, corner.y + size.y}, colour_of(each.level));
    }
}

} // namespace

std::optional<key_action> draw_transport(playback& player) {
    const std::array<button, 13> buttons{{
        {"|<", key_action::to_start, "To the start (Home)"},
        {"<frame", key_action::frame_back, "One frame back (,)"},
        {"<cmd", key_action::command_back, "One command back (Left)"},
        {player.playing() ? "pause###play" : "play ###play", key_action::play_pause, "Play or pause (Space)"},
        {"cmd>", key_action::command_forward, "One command on (Right)"},
        {"frame>", key_action::frame_forward, "One frame on (.)"},
        {">|", key_action::to_end, "To the end (End)"},
        {"slower", key_action::slower, "Slower (Down)"},
        {"faster", key_action::faster, "Faster (Up)"},
        {player.eye() ? "eye  ###eye" : "frame###eye", key_action::eye,
         "Average frames as the eye does, or show single frames (E)"},
        {"rotate", key_action::rotate, "Turn the glass (R)"},
        {"save", key_action::screenshot, "Save the glass as a PNG (S)"},
        {"panes", key_action::panes, "Show or hide the panes (P)"},
    }};
    draw_timeline(player);
    std::optional<key_action> pressed;
    for (const button& each : buttons) {
        // Each goes on the same line for as long as there is room.
        const auto make_room = [&](const char* text) {
            ImGui::SameLine();
            if (ImGui::GetContentRegionAvail().x <
                ImGui::CalcTextSize(text, nullptr, true).x + 2 * ImGui::GetStyle().FramePadding.x)
                ImGui::NewLine();
        };
        if (each.action == key_action::faster) {
            const std::string speed = fmt::format("{:g}x", player.speed());
            make_room(speed.c_str());
            ImGui::TextUnformatted(speed.c_str());
        }
        make_room(each.label);
        if (ImGui::Button(each.label))
            pressed = each.action;
        if (ImGui::IsItemHovered())
            tooltip(each.help);
    }
    return pressed;
}

} // namespace oledsim
