#include "viewer/layout.h"

#include "testbench/report/terminal.h"

#include <utility>

namespace oledsim {
namespace {

constexpr ImGuiWindowFlags fixed = ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse;

template <class Draw>
void region(const char* name, ImVec2 size, ImGuiWindowFlags flags, const Draw& draw_inside) {
    if (ImGui::BeginChild(name, size, false, flags))
        draw_inside();
    ImGui::EndChild();
}

template <class Draw>
void tab(const char* name, bool bring_forward, ImGuiWindowFlags flags, const Draw& draw_inside) {
    if (!ImGui::BeginTabItem(name, nullptr,
                             bring_forward ? ImGuiTabItemFlags_SetSelected : ImGuiTabItemFlags_None))
        return;
    region(name, {0, 0}, flags, draw_inside);
    ImGui::EndTabItem();
}

/// A bar between two panes. Returns `share` of `room` as dragging has left it; a negative `room` is for the
/// later pane.
float splitter(const char* name, bool is_upright, float share, float room) {
    const ImVec2 left = ImGui::GetContentRegionAvail();
    const float thickness = ImGui::GetStyle().ItemSpacing.x;
    ImGui::InvisibleButton(name, {std::max(is_upright ? thickness : left.x, 1.0F),
                                  std::max(is_upright ? left.y : thickness / 2, 1.0F)});
    const bool is_touched = ImGui::IsItemHovered() || ImGui::IsItemActive();
    if (is_touched)
        ImGui::SetMouseCursor(is_upright ? ImGuiMouseCursor_ResizeEW : ImGuiMouseCursor_ResizeNS);
    const ImVec2 low = ImGui::GetItemRectMin();
    const ImVec2 high = ImGui::GetItemRectMax();
    const ImVec2 middle{(low.x + high.x) / 2, (low.y + high.y) / 2};
    ImGui::GetWindowDrawList()->AddLine(
        is_upright ? ImVec2{middle.x, low.y} : ImVec2{low.x, middle.y},
        is_upright ? ImVec2{middle.x, high.y} : ImVec2{high.x, middle.y},
        ImGui::GetColorU32(is_touched ? ImGuiCol_SeparatorActive : ImGuiCol_Separator));
    const ImVec2 moved = ImGui::GetIO().MouseDelta;
    return ImGui::IsItemActive() ? std::clamp(share + (is_upright ? moved.x : moved.y) / room, 0.05F, 0.85F)
                                 : share;
}

void draw_notices(const layout::notices& text) {
    if (!text.message.empty())
        wrapped_text(text.message,
                     text.is_error ? colour_of(severity::error) : ImGui::GetColorU32(ImGuiCol_Text));
    if (!text.keys.empty())
        wrapped_text("Keys: " + text.keys, ImGui::GetColorU32(ImGuiCol_TextDisabled));
}

void draw_setup(const run_options& options, const module_spec* in_use, layout::wishes& wanted) {
    wrapped_text("Drop a script, C source, capture, firmware, sketch or module file on this window.");
    ImGui::Spacing();
    wanted.options = draw_settings(options, in_use);
    ImGui::Spacing();
    if (auto example = draw_examples(options))
        wanted.options = std::move(example);
}

} // namespace

layout::wishes layout::draw(playback* player, const run_options& options, const notices& text) {
    wishes wanted;
    if (player == nullptr) {
        draw_notices(text);
        region("setup", {0, 0}, ImGuiWindowFlags_None, [&] { draw_setup(options, nullptr, wanted); });
        return wanted;
    }
    const float width = ImGui::GetContentRegionAvail().x;
    const bool panes = panes_shown_ && width > 36 * ImGui::GetFontSize();
    const float side = std::max(width * side_share_, 18 * ImGui::GetFontSize());
    region("main", {panes ? width - side : 0, 0}, fixed, [&] {
        draw_notices(text);
        draw_main(*player, panes, wanted);
    });
    if (panes) {
        ImGui::SameLine(0, 0);
        side_share_ = splitter("beside", true, side / width, -width);
        ImGui::SameLine(0, 0);
        region("side", {0, 0}, fixed, [&] { draw_side(*player, options, wanted); });
    }
    return wanted;
}

void layout::draw_main(playback& player, bool panes, wishes& wanted) {
    const float height = std::max(ImGui::GetContentRegionAvail().y - controls_height_, 1.0F);
    region("glass", {0, height * (panes ? 1 - below_share_ : 1)}, fixed,
           [&] { glass.draw(player.state(), player.glass()); });
    const float top = ImGui::GetCursorPosY();
    wrapped_text(glass_line(player.state(), player.state().still()),
                 ImGui::GetColorU32(ImGuiCol_TextDisabled));
    wanted.action = draw_transport(player);
    // It only grows while playing, so that the glass keeps still as the words under it change.
    controls_height_ = std::max(ImGui::GetCursorPosY() - top, player.playing() ? controls_height_ : 0);
    if (!panes)
        return;
    below_share_ = splitter("under", false, below_share_, -height);
    if (!ImGui::BeginTabBar("below", ImGuiTabBarFlags_FittingPolicyScroll))
        return;
    if (player.run().is_firmware())
        tab("Serial", false, ImGuiWindowFlags_HorizontalScrollbar, [&] { draw_serial(player.run().serial); });
    tab("GDDRAM", false, ImGuiWindowFlags_None, [&] { ram_.draw(player); });
    tab("Waveform", std::exchange(choices_seen_, player.choices()) != player.choices(),
        ImGuiWindowFlags_NoScrollWithMouse, [&] { waveform_.draw(player); });
    tab("Timing", false, ImGuiWindowFlags_None, [&] { draw_timing(player); });
    ImGui::EndTabBar();
}

void layout::draw_side(playback& player, const run_options& options, wishes& wanted) {
    const run_result& result = player.run().result();
    wrapped_text(setup_line(result), ImGui::GetColorU32(ImGuiCol_TextDisabled));
    const float height = ImGui::GetContentRegionAvail().y;
    const float share = findings_share_.value_or(
        result.outcome.findings.empty() ? 2.5F * ImGui::GetFontSize() / height : 0.34F);
    region("findings", {0, height * share}, ImGuiWindowFlags_None, [&] { draw_findings(player); });
    if (const float dragged = splitter("between", false, share, height); dragged != share)
        findings_share_ = dragged;
    region("lists", {0, -std::max(source_height_, ImGui::GetFontSize())}, fixed, [&] {
        if (!ImGui::BeginTabBar("lists", ImGuiTabBarFlags_FittingPolicyScroll))
            return;
        tab("Commands", false, fixed, [&] { commands_.draw(player); });
        tab("Registers", false, ImGuiWindowFlags_None, [&] { draw_registers(player); });
        // A Linux program cannot be run again.
        if (options.host.command.empty())
            tab("Setup", false, ImGuiWindowFlags_None,
                [&] { draw_setup(options, result.module.get(), wanted); });
        ImGui::EndTabBar();
    });
    region("source", {0, 0}, ImGuiWindowFlags_None, [&] {
        source_.draw(player);
        source_height_ = std::min(ImGui::GetCursorPosY() + ImGui::GetStyle().ItemSpacing.y, height / 4);
    });
}

} // namespace oledsim
