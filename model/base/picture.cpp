#include "model/base/picture.h"

namespace oledsim {

void picture::add_light(const picture& other, float share) {
    for (std::size_t i = 0; i < light_.size(); ++i)
        light_[i] += other.light_[i] * share;
    for (std::size_t i = 0; i < colours_.size(); ++i)
        for (std::size_t colour = 0; colour < colours_[i].size(); ++colour)
            colours_[i][colour] += other.colours_[i][colour] * share;
}

double picture::full_pixels() const {
    if (!depth_.is_graded())
        return lit_count();
    double sum = 0;
    for (const pixel_levels& each : levels_)
        sum += each[0] + each[1] + each[2];
    return sum / (3 * depth_.top_level);
}

int picture::differences(const picture& other) const {
    int count = 0;
    for (int y = 0; y < height_; ++y)
        for (int x = 0; x < width_; ++x)
            count += differs(other, x, y) ? 1 : 0;
    return count;
}

} // namespace oledsim
