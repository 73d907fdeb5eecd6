#include "testbench/image/render.h"
#include "viewer/panes.h"

#include <fmt/format.h>

#include <cmath>

namespace oledsim {
namespace {

struct point {
    int x;
    int y;
};

/// Where a pixel of an image turned clockwise was in the upright one, of `width` by `height`.
point upright(point turned, int quarter_turns, int width, int height) {
    switch (quarter_turns) {
    case 1: return {turned.y, height - 1 - turned.x};
    case 2: return {width - 1 - turned.x, height - 1 - turned.y};
    case 3: return {width - 1 - turned.y, turned.x};
    default: return turned;
    }
}

rgb_image turned(rgb_image image, int quarter_turns) {
    if (quarter_turns == 0)
        return image;
    rgb_image result =
        quarter_turns == 2 ? rgb_image{image.width, image.height} : rgb_image{image.height, image.width};
    for (int y = 0; y < result.height; ++y) {
        for (int x = 0; x < result.width; ++x) {
            const point from = upright({x, y}, quarter_turns, image.width, image.height);
            result.at(x, y) = image.at(from.x, from.y);
        }
    }
    return result;
}

} // namespace

rgb_image glass_pane::snapshot(const playback& player) const {
    const glass& panel = player.state().spec().panel;
    return turned(render_glass(player.glass(), panel, usual_cell(panel)), quarter_turns_);
}

void glass_pane::draw(const controller& state, const picture& light) {
    // Each dot is a whole number of screen pixels, so that the grid stays even and sharp.
    const glass& panel = state.spec().panel;
    const float density = window_.pixel_density();
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const bool sideways = quarter_turns_ % 2 == 1;
    const auto room_x = static_cast<int>((sideways ? room.y : room.x) * density);
    const auto room_y = static_cast<int>((sideways ? room.x : room.y) * density);
    cell_size cell = cell_for(panel, std::clamp(room_x / panel.width(), 1, 32));
    while (cell.x > 1 && cell.y * panel.height() > room_y)
        cell = cell_for(panel, cell.x - 1);
    if (cell.x != loaded_.cell_width || quarter_turns_ != loaded_.quarter_turns ||
        !(light == loaded_.light)) {
        loaded_ = {light, cell.x, quarter_turns_};
        texture_.load(turned(render_glass(light, panel, cell), quarter_turns_));
    }

    const int width = cell.x * panel.width();
    const int height = cell.y * panel.height();
    const ImVec2 size{static_cast<float>(sideways ? height : width) / density,
                      static_cast<float>(sideways ? width : height) / density};
    const ImVec2 origin = ImGui::GetCursorScreenPos();
    const ImVec2 corner{std::floor(origin.x + (room.x - size.x) / 2),
                        std::floor(origin.y + (room.y - size.y) / 2)};
    ImGui::SetCursorScreenPos(corner);
    ImGui::Image(reinterpret_cast<ImTextureID>(texture_.id()), size);
    if (!ImGui::IsItemHovered())
        return;
    const ImVec2 mouse = ImGui::GetMousePos();
    const point at = upright(
        {static_cast<int>((mouse.x - corner.x) * density), static_cast<int>((mouse.y - corner.y) * density)},
        quarter_turns_, width, height);
    const int x = std::clamp(at.x / cell.x, 0, panel.width() - 1);
    const int y = std::clamp(at.y / cell.y, 0, panel.height() - 1);
    const auto shown = state.cell_at(x, y);
    tooltip(fmt::format("x {}, y {}\n{}", x, y,
                        shown ? describe_cell(state, *shown) : "this line is not scanned"));
}

} // namespace oledsim
