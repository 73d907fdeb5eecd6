// Dear ImGui's triangles on an SDL renderer. Debian's libimgui is built without its own back end for that.
#pragma once

struct ImDrawData;
struct SDL_Renderer;

namespace oledsim {

/// Each texture id in `data` is an SDL_Texture.
void draw_imgui(const ImDrawData& data, SDL_Renderer* renderer);

} // namespace oledsim
