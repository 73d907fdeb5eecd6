#include "viewer/panes.h"

#include "model/core/describe.h"
#include "testbench/image/render.h"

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

/// How many pixels of the image one address is.
cell_size address_size(const chip& part) {
    return part.graded ? cell_size{part.graded->pixels_per_column, 1} : cell_size{1, 8};
}

ram_cell cell_in_image(const controller& state, int x, int y) {
    const cell_size size = address_size(state.part());
    return cell_of(state.part(), state.regs(), {y / size.y, x / size.x, x % size.x + y % size.y});
}

/// Of red, green and blue, from 0 to 1.
per_colour<float> content_of(const controller& state, ram_cell cell) {
    per_colour<float> shares{};
    for (std::size_t i = 0; i < shares.size(); ++i)
        shares[i] =
            !state.part().graded
                ? (state.ram().bit(cell) ? 1.0F : 0.0F)
                : static_cast<float>(state.ram().levels()[cell].levels[state.spec().panel.colour_pads[i]]) /
                      static_cast<float>(state.part().depth().top_level);
    return shares;
}

/// RAM as the driver addresses it: columns across, and the bits of successive pages down.
rgb_image paint_ram(const controller& state) {
    const chip& part = state.part();
    const registers& regs = state.regs();
    const visible_ram visible{state.spec(), regs, state.effects().scrolled_rows()};
    rgb_image image{columns_in(part, regs.mode) * address_size(part).x,
                    regs.mode.transposed ? part.segs : part.coms};
    for (int y = 0; y < image.height; ++y) {
        for (int x = 0; x < image.width; ++x) {
            const ram_cell cell = cell_in_image(state, x, y);
            const bool shown = visible.rows[cell.row] && visible.segs[cell.seg];
            const swatch& paint = state.ram().written(cell) ? (shown ? on_glass : off_glass)
                                                            : (shown ? unwritten : unwritten_off_glass);
            const per_colour<float> shares = content_of(state, cell);
            const auto mix = [&](std::uint8_t colour::*part_of, float share) {
                return static_cast<std::uint8_t>(
                    paint.clear.*part_of +
                    std::lround(static_cast<float>(paint.set.*part_of - paint.clear.*part_of) * share));
            };
            image.at(x, y) = {mix(&colour::red, shares[0]), mix(&colour::green, shares[1]),
                              mix(&colour::blue, shares[2])};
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
    std::string content = fmt::format("bit {} = {:d}", address.bit, state.ram().bit(cell));
    if (state.part().graded) {
        const pad_levels levels = state.ram().levels()[cell].levels;
        content = state.part().depth().has_colour ? fmt::format("SA, SB, SC = {}", fmt::join(levels, ", "))
                                                  : fmt::format("nibble {} = {}", address.bit, levels[0]);
    }
    return fmt::format("{}, {}{}", pointer_text(state.part(), address.page, address.column), content,
                       state.ram().written(cell) ? "" : " (never written)");
}

void ram_pane::draw(const playback& player) {
    const controller& state = player.state();
    const registers& regs = state.regs();
    const rgb_image image = paint_ram(state);
    texture_.load(image);
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const ImVec2 size{static_cast<float>(image.width), static_cast<float>(image.height)};
    const float legend = 12 * ImGui::GetFontSize();
    const bool is_beside = room.x > size.x + legend;
    const float fit = std::min((room.x - (is_beside ? legend : 0)) / size.x, std::max(room.y / size.y, 1.0F));
    const float scale = std::max(fit >= 1 ? std::floor(fit) : fit, 0.1F);
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImGui::Image(reinterpret_cast<ImTextureID>(texture_.id()), {size.x * scale, size.y * scale});
    if (ImGui::IsItemHovered()) {
        const int x =
            std::clamp(static_cast<int>((ImGui::GetMousePos().x - corner.x) / scale), 0, image.width - 1);
        const int y =
            std::clamp(static_cast<int>((ImGui::GetMousePos().y - corner.y) / scale), 0, image.height - 1);
        tooltip(describe_cell(state, cell_in_image(state, x, y)));
    }

    const auto outline = [&](int first_column, int last_column, int first_page, int last_page, ImU32 colour) {
        const auto at = [&](int column, int page, float outward) {
            return ImVec2{
                corner.x +
                    std::min(static_cast<float>(column * address_size(state.part()).x), size.x) * scale +
                    outward,
                corner.y + std::min(static_cast<float>(page * address_size(state.part()).y), size.y) * scale +
                    outward};
        };
        ImGui::GetWindowDrawList()->AddRect(at(first_column, first_page, -1),
                                            at(last_column + 1, last_page + 1, 1), colour);
    };
    outline(regs.column.start, regs.column.end, regs.page.start, regs.page.end, window_colour);
    outline(regs.column.at, regs.column.at, regs.page.at, regs.page.at, pointer_colour);

    if (is_beside)
        ImGui::SameLine();
    ImGui::BeginGroup();
    for (const swatch& each : {on_glass, off_glass, unwritten, unwritten_off_glass})
        legend_line(IM_COL32(each.set.red, each.set.green, each.set.blue, 255), each.meaning);
    legend_line(pointer_colour, "pointer: " + pointer_text(state.part(), regs.page.at, regs.column.at));
    legend_line(window_colour,
                fmt::format("window: {}s {}-{}, columns {}-{}", state.part().page_noun(), regs.page.start,
                            regs.page.end, regs.column.start, regs.column.end));
    ImGui::EndGroup();
}

} // namespace oledsim
