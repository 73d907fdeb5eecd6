// The panes that are lists of text: registers, commands, findings, timing, source and serial text.
#include "model/base/input_error.h"
#include "model/base/text.h"
#include "model/core/describe.h"
#include "testbench/report/terminal.h"
#include "viewer/panes.h"

#include <fmt/format.h>

namespace oledsim {

ImU32 colour_of(severity level) {
    return level == severity::error     ? IM_COL32(255, 110, 100, 255)
           : level == severity::warning ? IM_COL32(255, 200, 80, 255)
                                        : IM_COL32(120, 200, 255, 255);
}

void wrapped_text(const std::string& text, ImU32 colour) {
    ImGui::PushStyleColor(ImGuiCol_Text, colour);
    ImGui::TextWrapped("%s", text.c_str());
    ImGui::PopStyleColor();
}

bool selectable_text(const std::string& text, bool selected, ImU32 colour) {
    const ImVec2 corner = ImGui::GetCursorPos();
    const ImVec2 size = ImGui::CalcTextSize(text.c_str(), nullptr, false, ImGui::GetContentRegionAvail().x);
    const bool clicked = ImGui::Selectable("##text", selected, ImGuiSelectableFlags_None, {0, size.y});
    ImGui::SetCursorPos(corner);
    wrapped_text(text, colour);
    return clicked;
}

void tooltip(const std::string& text) {
    ImGui::SetTooltip("%s", text.c_str());
}

void draw_registers(const playback& player) {
    if (!ImGui::BeginTable("registers", 2, ImGuiTableFlags_RowBg))
        return;
    ImGui::TableSetupColumn("name", ImGuiTableColumnFlags_WidthStretch, 0.7F);
    ImGui::TableSetupColumn("value", ImGuiTableColumnFlags_WidthStretch);
    const controller& state = player.state();
    std::vector<register_line> lines = describe_registers(state);
    lines.push_back({"frame rate", to_text(state.frame_rate())});
    lines.push_back({"panel voltage", to_text(state.panel_voltage())});
    for (const rail which : all_rails)
        lines.push_back({upper(name_of(which)) + " pin",
                         is_on(state.rails()[which]) ? to_text(state.rails()[which]) : "not supplied"});
    for (const register_line& line : lines) {
        ImGui::TableNextColumn();
        wrapped_text(line.name, ImGui::GetColorU32(ImGuiCol_TextDisabled));
        ImGui::TableNextColumn();
        wrapped_text(line.value);
    }
    ImGui::EndTable();
}

void command_pane::draw(playback& player) {
    const std::vector<listing_entry>& entries = player.run().listing.entries();
    const int last = std::max(static_cast<int>(entries.size()) - 1, 0);
    const std::size_t done = player.entries_done();
    if (const int row = static_cast<int>(done) - 1;
        std::exchange(followed_, done) != done && (row < first_ || row >= first_ + in_view_ - 1))
        first_ = row - in_view_ / 2;
    if (ImGui::IsWindowHovered(ImGuiHoveredFlags_ChildWindows))
        first_ -= static_cast<int>(3 * ImGui::GetIO().MouseWheel);
    first_ = std::clamp(first_, 0, last);

    const ImVec2 room = ImGui::GetContentRegionAvail();
    const float bar = ImGui::GetStyle().ScrollbarSize;
    ImGui::BeginChild("rows", {-bar - ImGui::GetStyle().ItemSpacing.x, 0}, false,
                      ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    auto index = static_cast<std::size_t>(first_);
    for (; index < entries.size() && ImGui::GetCursorPosY() < room.y; ++index) {
        const listing_entry& entry = entries[index];
        const float left = ImGui::GetCursorPosX();
        ImGui::TextDisabled("%8.3f", in_seconds(player.run().shown_time(entry.where.time)) * 1000);
        if (room.x > 20 * ImGui::GetFontSize())
            ImGui::SameLine();
        ImGui::PushID(static_cast<int>(index));
        if (selectable_text(fmt::format("{:<8} {}", entry.bytes, entry.meaning), index + 1 == done,
                            ImGui::GetColorU32(index < done ? ImGuiCol_Text : ImGuiCol_TextDisabled))) {
            player.go_to_entry(index);
            followed_ = player.entries_done();
        }
        ImGui::PopID();
        ImGui::SetCursorPosX(left);
    }
    if (const int shown = static_cast<int>(index) - first_; shown > 0)
        in_view_ = std::max(
            static_cast<int>(static_cast<float>(shown) * room.y / std::max(ImGui::GetCursorPosY(), 1.0F)), 1);
    ImGui::EndChild();
    ImGui::SameLine();
    ImGui::VSliderInt("##first", {bar, std::max(room.y, 1.0F)}, &first_, last, 0, "",
                      ImGuiSliderFlags_NoInput);
}

void source_pane::draw(const playback& player) {
    const session& run = player.run();
    const std::size_t done = player.entries_done();
    const origin* where = player.selected() != nullptr ? &player.selected()->where
                          : done > 0                   ? &run.listing.entries()[done - 1].where
                                                       : nullptr;
    // Finding a line in a long file takes too long to do while playing.
    if (where == nullptr || where->source.line == 0 || player.playing())
        return;
    const std::string place = run.result().place_of(*where);
    if (std::exchange(loaded_, place) != place) {
        try {
            text_ = printable(source_text(run.plan, where->source));
        } catch (const input_error&) {
            text_ = "(the file is not on this computer)";
        }
    }
    wrapped_text(printable(place), ImGui::GetColorU32(ImGuiCol_TextDisabled));
    wrapped_text(text_);
}

void draw_timing(playback& player) {
    const run_result& result = player.run().result();
    if (!ImGui::BeginTable("timing", 5, ImGuiTableFlags_RowBg | ImGuiTableFlags_SizingStretchSame))
        return;
    for (const char* heading : {"interval", "limit", "worst", "margin", "verdict"})
        ImGui::TableSetupColumn(heading);
    ImGui::TableHeadersRow();
    for (const timing_result& row : result.timing) {
        const ImU32 colour = row.verdict == timing_verdict::fail ? colour_of(severity::error)
                             : row.verdict == timing_verdict::undecidable
                                 ? colour_of(severity::warning)
                                 : ImGui::GetColorU32(row.worst ? ImGuiCol_Text : ImGuiCol_TextDisabled);
        const finding* broken = find_finding(result.outcome.findings, code_of(row.which));
        for (const std::string& cell :
             {std::string{name_of(row.which)}, to_text(row.limit), row.worst ? to_text(*row.worst) : "",
              row.margin ? to_text(*row.margin) : "", std::string{name_of(row.verdict)}}) {
            ImGui::TableNextColumn();
            wrapped_text(cell, colour);
            if (ImGui::IsItemHovered())
                tooltip(std::string{meaning_of(row.which)});
            if (ImGui::IsItemClicked() && broken != nullptr)
                player.go_to_finding(static_cast<std::size_t>(broken - result.outcome.findings.data()));
        }
    }
    ImGui::EndTable();
}

void draw_findings(playback& player) {
    const run_result& result = player.run().result();
    wrapped_text(verdict_line(result),
                 result.outcome.passed ? IM_COL32(110, 220, 140, 255) : colour_of(severity::error));
    for (std::size_t index = 0; index < result.outcome.findings.size(); ++index) {
        const finding& each = result.outcome.findings[index];
        const bool selected = player.selected() == &each;
        ImGui::Separator();
        ImGui::BeginGroup();
        const std::string calls = result.calls_at(each.where);
        const std::string line = each.where.source.line > 0 && calls.empty()
                                     ? fmt::format(", line {}", each.where.source.line)
                                     : "";
        ImGui::PushID(static_cast<int>(index));
        selectable_text(
            fmt::format("{} at {}{}", name_of(each.code), to_text(result.time_of(each.where)), line),
            selected, colour_of(each.level));
        ImGui::PopID();
        wrapped_text(printable(each.message) +
                     (each.count > 1 ? fmt::format(" ({} times)", each.count) : ""));
        if (!calls.empty() && !contains(each.message, calls))
            wrapped_text("In " + printable(calls), ImGui::GetColorU32(ImGuiCol_TextDisabled));
        wrapped_text("Fix: " + printable(each.fix),
                     ImGui::GetColorU32(selected ? ImGuiCol_Text : ImGuiCol_TextDisabled));
        ImGui::EndGroup();
        if (ImGui::IsWindowHovered(ImGuiHoveredFlags_AllowWhenBlockedByActiveItem) &&
            ImGui::IsMouseClicked(ImGuiMouseButton_Left) &&
            ImGui::IsMouseHoveringRect(ImGui::GetItemRectMin(), ImGui::GetItemRectMax()))
            player.go_to_finding(index);
    }
}

void draw_serial(const serial_log& log) {
    const bool follows = ImGui::GetScrollY() >= ImGui::GetScrollMaxY();
    if (log.lines().size() == 1 && log.lines()[0].empty())
        ImGui::TextDisabled("Nothing has been printed.");
    ImGuiListClipper rows;
    rows.Begin(static_cast<int>(log.lines().size()), ImGui::GetTextLineHeightWithSpacing());
    while (rows.Step())
        for (int row = rows.DisplayStart; row < rows.DisplayEnd; ++row)
            ImGui::TextUnformatted(printable(log.lines()[static_cast<std::size_t>(row)]).c_str());
    if (follows)
        ImGui::SetScrollHereY(1);
}

} // namespace oledsim
