// The glass as a person sees it. PNG, GIF, the terminal and the viewer all take their colours from here.
#pragma once

#include "model/base/picture.h"
#include "testbench/image/rgb_image.h"

namespace oledsim {

inline constexpr colour gap_colour{0, 0, 0};
inline constexpr colour unlit_colour{13, 13, 15};

/// How bright `light` looks, from 0 to 1.
float lightness(float light);
colour shade(colour tint, float lightness);

/// Image pixels to each pixel of the glass.
struct cell_size {
    int x = 1;
    int y = 1;
};

/// Cells `width` pixels wide, and as high as the glass's pitch makes them.
cell_size cell_for(const glass& panel, int width);
/// The cells of --png and --gif.
cell_size usual_cell(const glass& panel);

/// Calls `paint(x, y, left, top, width, height)` for each dot. Gaps appear from four pixels a cell.
template <class Paint>
void for_each_dot(const glass& panel, cell_size cell, const Paint& paint) {
    const auto dot = [](int size, double share) {
        return size < 4 ? size : std::clamp(static_cast<int>(size * share + 0.49), size / 2 + 1, size - 1);
    };
    const int width = dot(cell.x, panel.dot.x / panel.pitch.x);
    const int height = dot(cell.y, panel.dot.y / panel.pitch.y);
    for (int y = 0; y < panel.height(); ++y)
        for (int x = 0; x < panel.width(); ++x)
            paint(x, y, x * cell.x, y * cell.y, width, height);
}

rgb_image render_glass(const picture& light, const glass& panel, cell_size cell);

/// Grey where both are lit alike, red where `seen` is the brighter, and blue where `wanted` is.
rgb_image render_difference(const picture& seen, const picture& wanted, const glass& panel);

} // namespace oledsim
