#include "viewer/imgui_drawing.h"

#include <SDL.h>
#include <imgui.h>

#include <vector>

namespace oledsim {

void draw_imgui(const ImDrawData& data, SDL_Renderer* renderer) {
    std::vector<SDL_Vertex> vertices;
    std::vector<int> indices;
    for (int list_index = 0; list_index < data.CmdListsCount; ++list_index) {
        const ImDrawList& list = *data.CmdLists[list_index];
        vertices.clear();
        for (const ImDrawVert& vertex : list.VtxBuffer) {
            const auto channel = [&](int shift) { return static_cast<Uint8>(vertex.col >> shift); };
            vertices.push_back({{vertex.pos.x, vertex.pos.y},
                                {channel(IM_COL32_R_SHIFT), channel(IM_COL32_G_SHIFT),
                                 channel(IM_COL32_B_SHIFT), channel(IM_COL32_A_SHIFT)},
                                {vertex.uv.x, vertex.uv.y}});
        }
        for (const ImDrawCmd& command : list.CmdBuffer) {
            const ImVec4& box = command.ClipRect;
            const SDL_Rect clip{static_cast<int>(box.x), static_cast<int>(box.y),
                                static_cast<int>(box.z - box.x), static_cast<int>(box.w - box.y)};
            if (clip.w <= 0 || clip.h <= 0 || command.ElemCount == 0)
                continue;
            const ImDrawIdx* const first = list.IdxBuffer.Data + command.IdxOffset;
            indices.assign(first, first + command.ElemCount);
            SDL_RenderSetClipRect(renderer, &clip);
            SDL_RenderGeometry(renderer, reinterpret_cast<SDL_Texture*>(command.GetTexID()), vertices.data(),
                               static_cast<int>(vertices.size()), indices.data(),
                               static_cast<int>(indices.size()));
        }
    }
    SDL_RenderSetClipRect(renderer, nullptr);
}

} // namespace oledsim
