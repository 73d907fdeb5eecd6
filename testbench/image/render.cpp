#include "testbench/image/render.h"

#include <cmath>

namespace oledsim {
namespace {

template <class Colour>
rgb_image paint_dots(const glass& panel, cell_size cell, const Colour& colour_at) {
    rgb_image image{panel.width() * cell.x, panel.height() * cell.y, gap_colour};
    for_each_dot(panel, cell, [&](int x, int y, int left, int top, int width, int height) {
        const colour paint = colour_at(x, y);
        for (int row = top; row < top + height; ++row)
            std::fill_n(&image.at(left, row), width, paint);
    });
    return image;
}

} // namespace

float lightness(float light) {
    // The usual brightness stays below white, so that higher contrast shows; the dimmest dot stays visible.
    return light > 0 ? std::clamp(0.82F * std::pow(light, 0.4F), 0.1F, 1.0F) : 0;
}

colour shade(colour tint, float lightness) {
    const auto mix = [&](std::uint8_t dark, std::uint8_t lit) {
        return static_cast<std::uint8_t>(dark + std::lround(static_cast<float>(lit - dark) * lightness));
    };
    return {mix(unlit_colour.red, tint.red), mix(unlit_colour.green, tint.green),
            mix(unlit_colour.blue, tint.blue)};
}

cell_size cell_for(const glass& panel, int width) {
    return {width, std::max(1, static_cast<int>(std::lround(width * panel.pitch.y / panel.pitch.x)))};
}

cell_size usual_cell(const glass& panel) {
    return cell_for(panel, 6);
}

rgb_image render_glass(const picture& light, const glass& panel, cell_size cell) {
    float last_light = 0;
    float last_lightness = 0;
    return paint_dots(panel, cell, [&](int x, int y) {
        if (!light.lit(x, y))
            return unlit_colour;
        if (light.depth().has_colour) {
            const per_colour<float> each = light.colours(x, y);
            constexpr colour white{255, 255, 255};
            return colour{shade(white, lightness(each[0])).red, shade(white, lightness(each[1])).green,
                          shade(white, lightness(each[2])).blue};
        }
        if (light.at(x, y) != last_light) {
            last_light = light.at(x, y);
            last_lightness = lightness(last_light);
        }
        return shade(panel.tint_of_row(y), last_lightness);
    });
}

rgb_image render_difference(const picture& seen, const picture& wanted, const glass& panel) {
    return paint_dots(panel, usual_cell(panel), [&](int x, int y) {
        if (!seen.differs(wanted, x, y))
            return seen.lit(x, y) ? colour{110, 110, 110} : unlit_colour;
        return seen.levels(x, y) > wanted.levels(x, y) ? colour{255, 70, 50} : colour{60, 150, 255};
    });
}

} // namespace oledsim
