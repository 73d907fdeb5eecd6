#include "testbench/image/picture_file.h"

#include "model/base/text.h"
#include "testbench/image/netpbm.h"
#include "testbench/image/render.h"
#include "testbench/io/text_reader.h"

#include <fmt/format.h>
#include <png.h>

namespace oledsim {
namespace {

picture threshold(const rgb_image& image, int darkest) {
    const auto value = [](colour c) { return std::max({c.red, c.green, c.blue}); };
    int brightest = 0;
    for (const colour pixel : image.pixels)
        brightest = std::max<int>(brightest, value(pixel));
    const int level = std::max(brightest / 2, darkest);
    picture result{image.width, image.height};
    for (int y = 0; y < image.height; ++y)
        for (int x = 0; x < image.width; ++x)
            result.at(x, y) = value(image.at(x, y)) > level ? 1 : 0;
    return result;
}

/// Drivers drop the low bits. A grey is the luma of ITU-R BT.601.
pixel_levels levels_of(colour pixel, int maximum, pixel_depth depth) {
    const auto level = [&](int value) {
        return static_cast<std::uint8_t>(maximum == 255 ? value * (depth.top_level + 1) / 256
                                                        : (value * depth.top_level + maximum / 2) / maximum);
    };
    const std::uint8_t grey = level((299 * pixel.red + 587 * pixel.green + 114 * pixel.blue + 500) / 1000);
    return depth.has_colour ? pixel_levels{level(pixel.red), level(pixel.green), level(pixel.blue)}
                            : pixel_levels{grey, grey, grey};
}

/// `image` at one pixel for each of the glass's, if its size is a whole multiple; otherwise as it is.
rgb_image scaled_down(const rgb_image& image, const glass& panel) {
    const cell_size cell = cell_for(panel, image.width / panel.width());
    if (image.width != cell.x * panel.width() || image.height != cell.y * panel.height())
        return image;
    rgb_image result{panel.width(), panel.height()};
    for (int y = 0; y < result.height; ++y)
        for (int x = 0; x < result.width; ++x)
            result.at(x, y) = image.at(x * cell.x + cell.x / 2, y * cell.y + cell.y / 2);
    return result;
}

} // namespace

std::string encode_pbm(const picture& image) {
    std::string text = fmt::format("P1\n{} {}\n", image.width(), image.height());
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x)
            text += image.lit(x, y) ? '1' : '0';
        text += '\n';
    }
    return text;
}

std::string encode_levels(const picture& image) {
    const pixel_depth depth = image.depth();
    std::string bytes = fmt::format("P{}\n{} {}\n{}\n", depth.has_colour ? 6 : 5, image.width(),
                                    image.height(), depth.top_level);
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x) {
            const pixel_levels levels = image.levels(x, y);
            bytes.append(levels.begin(), depth.has_colour ? levels.end() : levels.begin() + 1);
        }
    }
    return bytes;
}

std::string encode_png(const rgb_image& image) {
    png_image png{};
    png.version = PNG_IMAGE_VERSION;
    png.width = static_cast<png_uint_32>(image.width);
    png.height = static_cast<png_uint_32>(image.height);
    png.format = PNG_FORMAT_RGB;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(&png, bytes.data(), &size, 0, image.pixels.data(), 0, nullptr) == 0)
        throw input_error{std::string{"cannot encode the PNG: "} + png.message};
    bytes.resize(size);
    return bytes;
}

rgb_image decode_png(std::string_view bytes, const std::string& name) {
    png_image png{};
    png.version = PNG_IMAGE_VERSION;
    const std::unique_ptr<png_image, decltype(&png_image_free)> release{&png, png_image_free};
    const auto require = [&](int succeeded) {
        if (succeeded == 0)
            throw input_error{name, std::string{"the PNG is cut off or corrupt: "} + png.message};
    };
    require(png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()));
    check_picture_size(png.width, png.height, name);
    png.format = PNG_FORMAT_RGB;
    rgb_image image{static_cast<int>(png.width), static_cast<int>(png.height)};
    const png_color black{};
    require(png_image_finish_read(&png, &black, image.pixels.data(), 0, nullptr));
    return image;
}

stored_picture read_picture(const input_file& file, const module_spec& spec) {
    const std::string head = file.head(4);
    const bool is_png = head == "\x89PNG";
    const bool is_binary = is_png || is_among(head.substr(0, 2), "P4 P5 P6");
    const std::string bytes = (is_binary ? file.open() : open_text(file))->read_all(file.name());
    const raster read = is_png ? raster{decode_png(bytes, file.name())} : parse_netpbm(bytes, file.name());
    const rgb_image image = scaled_down(read.image, spec.panel);
    const pixel_depth depth = spec.part->depth();
    if (!depth.is_graded() || read.maximum == 1)
        return {threshold(image, is_png ? unlit_colour.blue + 5 : 0), {}};
    stored_picture stored{{image.width, image.height, depth}, is_png ? std::optional{image} : std::nullopt};
    for (int y = 0; y < image.height; ++y)
        for (int x = 0; x < image.width; ++x)
            stored.levels.set(x, y, levels_of(image.at(x, y), read.maximum, depth));
    return stored;
}

stored_picture read_glass_picture(const input_file& file, const module_spec& spec) {
    stored_picture stored = read_picture(file, spec);
    if (stored.levels.width() != spec.panel.width() || stored.levels.height() != spec.panel.height())
        throw input_error{file.name(),
                          fmt::format("the picture is {}x{}, but the glass is {}x{}; is --module right?",
                                      stored.levels.width(), stored.levels.height(), spec.panel.width(),
                                      spec.panel.height())};
    return stored;
}

picture stored_picture::wanted_of(const picture& seen, const glass& panel) const {
    if (!pixels)
        return levels;
    const rgb_image rendered = render_glass(seen, panel, {});
    picture as_source = levels;
    picture as_rendered = levels;
    for (int y = 0; y < seen.height(); ++y) {
        for (int x = 0; x < seen.width(); ++x) {
            // Red and blue may have had only five bits.
            const pixel_levels full = levels.levels(x, y);
            const pixel_levels of_565{static_cast<std::uint8_t>(full[0] & ~1U), full[1],
                                      static_cast<std::uint8_t>(full[2] & ~1U)};
            if (seen.depth().has_colour && seen.levels(x, y) == of_565)
                as_source.set(x, y, of_565);
            const bool is_same = rendered.at(x, y) == pixels->at(x, y);
            const std::uint8_t other = seen.levels(x, y)[0] == 0 ? 1 : 0;
            if (is_same || seen.levels(x, y) == full)
                as_rendered.set(x, y, is_same ? seen.levels(x, y) : pixel_levels{other, other, other});
        }
    }
    return seen.differences(as_source) <= seen.differences(as_rendered) ? as_source : as_rendered;
}

} // namespace oledsim
