// The panes that are lists of text: registers, commands, findings and serial text.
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

void tooltip(const std::string& text) {
    ImGui::SetTooltip("%s", text.c_str());
}

void draw_registers(const playback& player) {
    if (!ImGui::BeginTable("registers", 2, ImGuiTableFlags_RowBg))
        return;
    ImGui::TableSetupColumn("name", ImGuiTableColumnFlags_WidthFixed);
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
        ImGui::TextDisabled("%s", line.name.c_str());
        ImGui::TableNextColumn();
        wrapped_text(line.value);
    }
    ImGui::EndTable();
}

void command_pane::draw(playback& player) {
    const std::vector<listing_entry>& entries = player.run().listing.entries();
    const std::size_t done = player.entries_done();
    const float row_height = ImGui::GetTextLineHeightWithSpacing();
    if (std::exchange(followed_, done) != done)
        ImGui::SetScrollY(static_cast<float>(done) * row_height - ImGui::GetWindowHeight() * 0.6F);
    ImGuiListClipper rows;
    rows.Begin(static_cast<int>(entries.size()), row_height);
    while (rows.Step()) {
        for (int row = rows.DisplayStart; row < rows.DisplayEnd; ++row) {
            const auto index = static_cast<std::size_t>(row);
            const listing_entry& entry = entries[index];
            const std::string bytes = entry.bytes.size() > 8 ? entry.bytes.substr(0, 6) + ".." : entry.bytes;
            const std::string text =
                fmt::format("{:>9.3f} {:<8} {}", in_seconds(player.run().shown_time(entry.where.time)) * 1000,
                            bytes, entry.meaning);
            ImGui::PushID(row);
            ImGui::PushStyleColor(ImGuiCol_Text,
                                  ImGui::GetColorU32(index < done ? ImGuiCol_Text : ImGuiCol_TextDisabled));
            if (ImGui::Selectable(text.c_str(), index + 1 == done)) {
                player.pause();
                player.seek(entry.done);
                followed_ = player.entries_done();
            }
            ImGui::PopStyleColor();
            if (ImGui::IsItemHovered())
                tooltip(fmt::format("{}\n{}\n{}", printable(player.run().result().place_of(entry.where)),
                                    entry.bytes, entry.meaning));
            ImGui::PopID();
        }
    }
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
        ImGui::PushStyleColor(ImGuiCol_Text, colour_of(each.level));
        ImGui::Selectable(
            fmt::format("{} at {}{}", name_of(each.code), to_text(result.time_of(each.where)), line).c_str(),
            selected);
        ImGui::PopStyleColor();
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
