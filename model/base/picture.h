#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace oledsim {

/// Light per pixel: 0 is dark, 1 is the module's usual brightness.
class picture {
public:
    picture() = default;
    picture(int width, int height)
        : width_{width}, height_{height}, light_(static_cast<std::size_t>(width) * height) {}

    int width() const { return width_; }
    int height() const { return height_; }
    float& at(int x, int y) { return light_[static_cast<std::size_t>(y) * width_ + x]; }
    float at(int x, int y) const { return light_[static_cast<std::size_t>(y) * width_ + x]; }
    bool lit(int x, int y) const { return at(x, y) > 0; }

    int lit_count() const {
        return static_cast<int>(std::count_if(light_.begin(), light_.end(), [](float v) { return v > 0; }));
    }

    bool operator==(const picture& other) const { return width_ == other.width_ && light_ == other.light_; }

    /// How many pixels are lit in one picture and dark in the other. The sizes must agree.
    int differences(const picture& other) const {
        int count = 0;
        for (std::size_t i = 0; i < light_.size(); ++i)
            count += (light_[i] > 0) != (other.light_[i] > 0) ? 1 : 0;
        return count;
    }

private:
    int width_ = 0;
    int height_ = 0;
    std::vector<float> light_;
};

} // namespace oledsim
