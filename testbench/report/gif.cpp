#include "testbench/report/gif.h"

#include "model/base/input_error.h"
#include "testbench/image/render.h"
#include "testbench/io/interrupt.h"

#include <cgif.h>

#include <memory>
#include <unordered_map>
#include <utility>

namespace oledsim {
namespace {

constexpr std::uint16_t hundredths_per_picture = 4;
constexpr std::uint16_t hundredths_at_the_end = 150;
constexpr std::int64_t most_pictures = 1500;

/// A picture as indices into colours of its own. Index 0 is the gap between dots.
struct indexed_dots {
    /// Where it has too many colours, they lose their low bits, one at a time.
    explicit indexed_dots(const rgb_image& dots) {
        for (unsigned lost = 0; !fit(dots, lost); ++lost) {
        }
    }

    std::vector<std::uint8_t> rgb;
    std::vector<std::uint8_t> indices;

private:
    bool fit(const rgb_image& dots, unsigned lost) {
        rgb = {gap_colour.red, gap_colour.green, gap_colour.blue};
        indices.clear();
        std::unordered_map<int, std::uint8_t> known;
        for (const colour dot : dots.pixels) {
            const int key =
                dot.red >> (lost + 1) / 3 << 16 | dot.green >> lost / 3 << 8 | dot.blue >> (lost + 2) / 3;
            const auto [place, is_new] = known.try_emplace(key, static_cast<std::uint8_t>(known.size() + 1));
            if (known.size() > 255)
                return false;
            if (is_new)
                rgb.insert(rgb.end(), {dot.red, dot.green, dot.blue});
            indices.push_back(place->second);
        }
        return true;
    }
};

int append_bytes(void* target, const std::uint8_t* bytes, std::size_t count) {
    static_cast<std::string*>(target)->append(reinterpret_cast<const char*>(bytes), count);
    return 0;
}

} // namespace

std::string encode_gif(const timeline& run, const glass& panel) {
    const cell_size cell = usual_cell(panel);
    std::string bytes;
    CGIF_Config config{};
    config.attrFlags = CGIF_ATTR_IS_ANIMATED | CGIF_ATTR_NO_GLOBAL_TABLE;
    config.width = static_cast<std::uint16_t>(panel.width() * cell.x);
    config.height = static_cast<std::uint16_t>(panel.height() * cell.y);
    config.pWriteFn = append_bytes;
    config.pContext = &bytes;
    std::unique_ptr<CGIF, decltype(&cgif_close)> gif{cgif_newgif(&config), cgif_close};

    rgb_image shown;
    std::vector<std::uint8_t> pixels(std::size_t{config.width} * config.height);
    std::uint16_t delay = 0;
    const auto flush = [&] {
        indexed_dots dots{shown};
        for_each_dot(panel, cell, [&](int x, int y, int left, int top, int width, int height) {
            for (int row = top; row < top + height; ++row)
                std::fill_n(&pixels[static_cast<std::size_t>(row) * config.width + left], width,
                            dots.indices[static_cast<std::size_t>(y) * panel.width() + x]);
        });
        CGIF_FrameConfig frame{};
        frame.pImageData = pixels.data();
        frame.pLocalPalette = dots.rgb.data();
        frame.numLocalPaletteEntries = static_cast<std::uint16_t>(dots.rgb.size() / 3);
        frame.attrFlags = CGIF_FRAME_ATTR_USE_LOCAL_TABLE;
        frame.genFlags = CGIF_FRAME_GEN_USE_DIFF_WINDOW;
        frame.delay = std::exchange(delay, 0);
        if (!gif || cgif_addframe(gif.get(), &frame) != CGIF_OK)
            throw input_error{"cannot encode the GIF"};
    };

    const picoseconds step = std::max<picoseconds>(10ms * hundredths_per_picture, run.end() / most_pictures);
    for (picoseconds time{}; time < run.end() + step; time += step) {
        throw_if_interrupted();
        rgb_image dots = render_glass(run.perceived_at(std::min(time, run.end())), panel, {});
        if (!shown.pixels.empty() && dots.pixels != shown.pixels)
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
