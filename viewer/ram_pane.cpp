#include "viewer/panes.h"

#include <fmt/format.h>

#include <cmath>

namespace oledsim {
namespace {

struct swatch {
    const char* meaning;
    colour clear;
    colour set;
};

constexpr swatch on_glass{"on the glass", {18, 22, 30}, {235, 242, 255}};
constexpr swatch off_glass{"off the glass", {52, 52, 56}, {130, 130, 136}};
constexpr swatch unwritten{"never written", {70, 28, 28}, {170, 70, 60}};
constexpr swatch unwritten_off_glass{"never written, off the glass", {50, 40, 42}, {78, 54, 54}};
constexpr ImU32 pointer_colour = IM_COL32(255, 210, 40, 255);
constexpr ImU32 window_colour = IM_COL32(60, 200, 120, 255);

/// RAM as the driver addresses it: columns across, and the bits of successive pages down.
rgb_image paint_ram(const controller& state) {
    const chip& part = state.part();
    const registers& regs = state.regs();
    const visible_ram visible{state.spec(), regs, state.effects().scrolled_rows()};
    rgb_image image{columns_in(part, regs.mode), regs.mode.transposed ? part.segs : part.coms};
    for (int y = 0; y < image.height; ++y) {
        for (int x = 0; x < image.width; ++x) {
            const ram_cell cell = cell_of(part, regs, {y / 8, x, y % 8});
            const bool shown = visible.rows[cell.row] && visible.segs[cell.seg];
            const swatch& paint = state.ram().written(cell) ? (shown ? on_glass : off_glass)
                                                            : (shown ? unwritten : unwritten_off_glass);
            image.at(x, y) = state.ram().bit(cell) ? paint.set : paint.clear;
        }
    }
    return image;
}

void legend_line(ImU32 colour, const std::string& text) {
    ImGui::ColorButton(text.c_str(), ImGui::ColorConvertU32ToFloat4(colour), ImGuiColorEditFlags_NoTooltip,
                       {ImGui::GetFontSize(), ImGui::GetFontSize()});
    ImGui::SameLine();
    wrapped_text(text);
}

} // namespace

std::string describe_cell(const controller& state, ram_cell cell) {
    const ram_address address = address_of(state.part(), state.regs(), cell);
    return fmt::format("page {}, column {}, bit {} = {}{}", address.page, address.column, address.bit,
                       state.ram().bit(cell) ? 1 : 0, state.ram().written(cell) ? "" : " (never written)");
}

void ram_pane::draw(const playback& player) {
    const controller& state = player.state();
    const registers& regs = state.regs();
    const rgb_image image = paint_ram(state);
    texture_.load(image);
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const ImVec2 size{static_cast<float>(image.width), static_cast<float>(image.height)};
    const float scale =
        std::max(1.0F, std::floor(std::min((room.x - 14 * ImGui::GetFontSize()) / size.x, room.y / size.y)));
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImGui::Image(reinterpret_cast<ImTextureID>(texture_.id()), {size.x * scale, size.y * scale});
    if (ImGui::IsItemHovered()) {
        const int x =
            std::clamp(static_cast<int>((ImGui::GetMousePos().x - corner.x) / scale), 0, image.width - 1);
        const int y =
            std::clamp(static_cast<int>((ImGui::GetMousePos().y - corner.y) / scale), 0, image.height - 1);
        tooltip(describe_cell(state, cell_of(state.part(), regs, {y / 8, x, y % 8})));
    }

    const auto outline = [&](int first_column, int last_column, int first_page, int last_page, ImU32 colour) {
        const auto at = [&](int column, int page, float outward) {
            return ImVec2{corner.x + std::min(static_cast<float>(column), size.x) * scale + outward,
                          corner.y + std::min(static_cast<float>(page * 8), size.y) * scale + outward};
        };
        ImGui::GetWindowDrawList()->AddRect(at(first_column, first_page, -1),
                                            at(last_column + 1, last_page + 1, 1), colour);
    };
    outline(regs.column.start, regs.column.end, regs.page.start, regs.page.end, window_colour);
    outline(regs.column.at, regs.column.at, regs.page.at, regs.page.at, pointer_colour);

    ImGui::SameLine();
    ImGui::BeginGroup();
    for (const swatch& each : {on_glass, off_glass, unwritten, unwritten_off_glass})
        legend_line(IM_COL32(each.set.red, each.set.green, each.set.blue, 255), each.meaning);
    legend_line(pointer_colour, fmt::format("pointer: page {}, column {}", regs.page.at, regs.column.at));
    legend_line(window_colour, fmt::format("window: pages {}-{}, columns {}-{}", regs.page.start,
                                           regs.page.end, regs.column.start, regs.column.end));
    ImGui::EndGroup();
}

} // namespace oledsim
