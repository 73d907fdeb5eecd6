#include "testbench/report/gif.h"

#include "model/base/input_error.h"
#include "testbench/image/render.h"
#include "testbench/io/interrupt.h"

#include <cgif.h>

#include <cmath>
#include <memory>
#include <utility>

namespace oledsim {
namespace {

constexpr std::uint16_t hundredths_per_picture = 4;
constexpr std::uint16_t hundredths_at_the_end = 150;
constexpr std::int64_t most_pictures = 1500;
constexpr std::size_t most_tints = 7;
constexpr int shades = 36;

/// Index 0 is the gap between dots; each tint of the glass has a ramp of shades after that.
class palette {
public:
    explicit palette(const glass& panel) : rgb_{gap_colour.red, gap_colour.green, gap_colour.blue} {
        std::vector<colour> tints;
        for (int y = 0; y < panel.height(); ++y) {
            const colour tint = panel.tint_of_row(y);
            auto known = std::find_if(tints.begin(), tints.end(), [&](colour c) {
                return c.red == tint.red && c.green == tint.green && c.blue == tint.blue;
            });
            if (known == tints.end() && tints.size() == most_tints)
                throw input_error{"--gif can show glass of at most seven colours"};
            if (known == tints.end())
                known = tints.insert(known, tint);
            ramp_of_row_.push_back(1 + shades * static_cast<int>(known - tints.begin()));
        }
        for (const colour tint : tints) {
            for (int step = 0; step < shades; ++step) {
                const colour c = shade(tint, static_cast<float>(step) / (shades - 1));
                rgb_.insert(rgb_.end(), {c.red, c.green, c.blue});
            }
        }
    }

    std::uint8_t index(int y, float light) const {
        return static_cast<std::uint8_t>(ramp_of_row_[y] + std::lround(lightness(light) * (shades - 1)));
    }
    std::vector<std::uint8_t>& rgb() { return rgb_; }

private:
    std::vector<std::uint8_t> rgb_;
    std::vector<int> ramp_of_row_;
};

int append_bytes(void* target, const std::uint8_t* bytes, std::size_t count) {
    static_cast<std::string*>(target)->append(reinterpret_cast<const char*>(bytes), count);
    return 0;
}

} // namespace

std::string encode_gif(const timeline& run, const glass& panel) {
    const cell_size cell = usual_cell(panel);
    palette colours{panel};
    std::string bytes;
    CGIF_Config config{};
    config.pGlobalPalette = colours.rgb().data();
    config.numGlobalPaletteEntries = static_cast<std::uint16_t>(colours.rgb().size() / 3);
    config.attrFlags = CGIF_ATTR_IS_ANIMATED;
    config.width = static_cast<std::uint16_t>(panel.width() * cell.x);
    config.height = static_cast<std::uint16_t>(panel.height() * cell.y);
    config.pWriteFn = append_bytes;
    config.pContext = &bytes;
    std::unique_ptr<CGIF, decltype(&cgif_close)> gif{cgif_newgif(&config), cgif_close};

    std::vector<std::uint8_t> shown;
    std::vector<std::uint8_t> pixels(std::size_t{config.width} * config.height);
    std::uint16_t delay = 0;
    const auto flush = [&] {
        for_each_dot(panel, cell, [&](int x, int y, int left, int top, int width, int height) {
            for (int row = top; row < top + height; ++row)
                std::fill_n(&pixels[static_cast<std::size_t>(row) * config.width + left], width,
                            shown[static_cast<std::size_t>(y) * panel.width() + x]);
        });
        CGIF_FrameConfig frame{};
        frame.pImageData = pixels.data();
        frame.genFlags = CGIF_FRAME_GEN_USE_DIFF_WINDOW;
        frame.delay = std::exchange(delay, 0);
        if (!gif || cgif_addframe(gif.get(), &frame) != CGIF_OK)
            throw input_error{"cannot encode the GIF"};
    };

    const picoseconds step = std::max<picoseconds>(10ms * hundredths_per_picture, run.end() / most_pictures);
    for (picoseconds time{}; time < run.end() + step; time += step) {
        throw_if_interrupted();
        const picture light = run.perceived_at(std::min(time, run.end()));
        std::vector<std::uint8_t> dots;
        for (int y = 0; y < light.height(); ++y)
            for (int x = 0; x < light.width(); ++x)
                dots.push_back(colours.index(y, light.at(x, y)));
        if (!shown.empty() && dots != shown)
            flush();
        shown = std::move(dots);
        delay = static_cast<std::uint16_t>(delay + hundredths_per_picture);
    }
    delay = std::max(delay, hundredths_at_the_end);
    flush();
    if (cgif_close(gif.release()) != CGIF_OK)
        throw input_error{"cannot encode the GIF"};
    return bytes;
}

} // namespace oledsim
