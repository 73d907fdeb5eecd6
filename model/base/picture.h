#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace oledsim {

/// Red, green and blue. A grey has the same in all three.
template <class Value>
using per_colour = std::array<Value, 3>;
using pixel_levels = per_colour<std::uint8_t>;

/// What a pixel can be.
struct pixel_depth {
    /// 1 for a pixel that is only lit or dark.
    int top_level = 1;
    bool has_colour = false;

    bool is_graded() const { return top_level > 1; }
};

/// Light per pixel: 0 is dark, 1 is the module's usual brightness. A graded picture also has each pixel's
/// levels, and one in colour the light of each colour.
class picture {
public:
    picture() = default;
    picture(int width, int height, pixel_depth depth = {})
        : width_{width}, height_{height}, depth_{depth}, light_(static_cast<std::size_t>(width) * height),
          levels_(depth.is_graded() ? light_.size() : 0), colours_(depth.has_colour ? light_.size() : 0) {}

    int width() const { return width_; }
    int height() const { return height_; }
    pixel_depth depth() const { return depth_; }
    /// Of the brightest colour.
    float& at(int x, int y) { return light_[index(x, y)]; }
    float at(int x, int y) const { return light_[index(x, y)]; }
    bool lit(int x, int y) const { return at(x, y) > 0; }
    pixel_levels levels(int x, int y) const {
        const std::uint8_t bit = lit(x, y) ? 1 : 0;
        return depth_.is_graded() ? levels_[index(x, y)] : pixel_levels{bit, bit, bit};
    }
    per_colour<float> colours(int x, int y) const {
        return depth_.has_colour ? colours_[index(x, y)] : per_colour<float>{at(x, y), at(x, y), at(x, y)};
    }

    void set(int x, int y, pixel_levels levels, per_colour<float> light) {
        at(x, y) = std::max({light[0], light[1], light[2]});
        if (depth_.is_graded())
            levels_[index(x, y)] = levels;
        if (depth_.has_colour)
            colours_[index(x, y)] = light;
    }
    /// With light in proportion to the levels.
    void set(int x, int y, pixel_levels levels) {
        const auto share = [&](std::size_t i) {
            return static_cast<float>(levels[i]) / static_cast<float>(depth_.top_level);
        };
        set(x, y, levels, {share(0), share(1), share(2)});
    }
    /// Adds a share of the light of a picture of the same kind.
    void add_light(const picture& other, float share);

    int lit_count() const {
        return static_cast<int>(std::count_if(light_.begin(), light_.end(), [](float v) { return v > 0; }));
    }
    /// How many pixels at their top level would take as much current.
    double full_pixels() const;

    bool operator==(const picture& other) const {
        return width_ == other.width_ && light_ == other.light_ && colours_ == other.colours_;
    }

    /// By the levels where both pictures have them, and else by whether it is lit. The sizes must agree.
    bool differs(const picture& other, int x, int y) const {
        return depth_.is_graded() && other.depth_.is_graded() ? levels(x, y) != other.levels(x, y)
                                                              : lit(x, y) != other.lit(x, y);
    }
    int differences(const picture& other) const;

private:
    std::size_t index(int x, int y) const { return static_cast<std::size_t>(y) * width_ + x; }

    int width_ = 0;
    int height_ = 0;
    pixel_depth depth_;
    std::vector<float> light_;
    std::vector<pixel_levels> levels_;
    std::vector<per_colour<float>> colours_;
};

} // namespace oledsim
