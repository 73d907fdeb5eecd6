#pragma once

#include "model/chip/module.h"

namespace oledsim {

struct rgb_image {
    rgb_image() = default;
    rgb_image(int image_width, int image_height, colour fill = {})
        : width{image_width}, height{image_height}, pixels(static_cast<std::size_t>(width) * height, fill) {}

    colour& at(int x, int y) { return pixels[static_cast<std::size_t>(y) * width + x]; }
    colour at(int x, int y) const { return pixels[static_cast<std::size_t>(y) * width + x]; }

    int width = 0;
    int height = 0;
    /// Row by row, three bytes each.
    std::vector<colour> pixels;
};

static_assert(sizeof(colour) == 3);

} // namespace oledsim
