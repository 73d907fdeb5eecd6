#include "testbench/image/picture_file.h"

#include "model/base/text.h"
#include "testbench/image/render.h"
#include "testbench/io/limits.h"
#include "testbench/io/text_reader.h"

#include <fmt/format.h>
#include <png.h>

namespace oledsim {
namespace {

void check_size(std::uint64_t width, std::uint64_t height, const std::string& name) {
    constexpr auto side = static_cast<std::uint64_t>(limits::picture_side);
    if (width == 0 || height == 0 || width > side || height > side || width * height > side * side / 16)
        throw input_error{
            name,
            fmt::format("a picture of {}x{} is empty or beyond the limit of {} pixels a side and {} in all",
                        width, height, side, side * side / 16)};
}

class pbm_parser {
public:
    pbm_parser(std::string_view bytes, std::string name) : bytes_{bytes}, name_{std::move(name)} {}

    picture parse() {
        const bool packed = bytes_[1] == '4';
        at_ = 2;
        const std::uint64_t width = number();
        const std::uint64_t height = number();
        check_size(width, height, name_);
        picture image{static_cast<int>(width), static_cast<int>(height)};
        packed ? read_packed(image) : read_plain(image);
        return image;
    }

private:
    [[noreturn]] void refuse(const std::string& cause) const {
        const std::string_view before = bytes_.substr(0, at_);
        throw input_error{
            name_, 1 + static_cast<std::uint64_t>(std::count(before.begin(), before.end(), '\n')), cause};
    }

    void skip_blanks() {
        while (at_ < bytes_.size() && (bytes_[at_] == '#' || trim(bytes_.substr(at_, 1)).empty()))
            at_ = bytes_[at_] == '#' ? std::min(bytes_.find_first_of("\r\n", at_), bytes_.size()) : at_ + 1;
    }

    std::uint64_t number() {
        skip_blanks();
        const std::size_t end = std::min(bytes_.find_first_not_of("0123456789", at_), bytes_.size());
        const auto value = parse_unsigned(bytes_.substr(at_, end - at_));
        if (!value)
            refuse("expected the width and height of the PBM");
        at_ = end;
        return *value;
    }

    void read_plain(picture& image) {
        for (int y = 0; y < image.height(); ++y) {
            for (int x = 0; x < image.width(); ++x) {
                skip_blanks();
                if (at_ == bytes_.size())
                    refuse(fmt::format("the PBM ends in row {} of {}", y + 1, image.height()));
                if (bytes_[at_] != '0' && bytes_[at_] != '1')
                    refuse("expected 0 or 1, not " + in_quotes(bytes_.substr(at_, 1)));
                image.at(x, y) = bytes_[at_++] == '1' ? 1 : 0;
            }
        }
        skip_blanks();
        if (at_ != bytes_.size())
            refuse(fmt::format("the PBM has more pixels than its {}x{}", image.width(), image.height()));
    }

    void read_packed(picture& image) {
        const std::size_t stride = (static_cast<std::size_t>(image.width()) + 7) / 8;
        if (bytes_.size() < at_ + 1 + stride * image.height())
            refuse("the PBM is cut off");
        const std::string_view rows = bytes_.substr(at_ + 1);
        for (int y = 0; y < image.height(); ++y)
            for (int x = 0; x < image.width(); ++x)
                image.at(x, y) = (rows[y * stride + x / 8] >> (7 - x % 8) & 1) != 0 ? 1 : 0;
    }

    std::string_view bytes_;
    std::string name_;
    std::size_t at_ = 0;
};

picture threshold(const rgb_image& image) {
    const auto value = [](colour c) { return std::max({c.red, c.green, c.blue}); };
    int brightest = 0;
    for (const colour pixel : image.pixels)
        brightest = std::max<int>(brightest, value(pixel));
    const int level = std::max(brightest / 2, value(unlit_colour) + 5);
    picture result{image.width, image.height};
    for (int y = 0; y < image.height; ++y)
        for (int x = 0; x < image.width; ++x)
            result.at(x, y) = value(image.at(x, y)) > level ? 1 : 0;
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
    check_size(png.width, png.height, name);
    png.format = PNG_FORMAT_RGB;
    rgb_image image{static_cast<int>(png.width), static_cast<int>(png.height)};
    const png_color black{};
    require(png_image_finish_read(&png, &black, image.pixels.data(), 0, nullptr));
    return image;
}

picture read_picture(const input_file& file) {
    const std::string head = file.head(4);
    if (head == "\x89PNG")
        return threshold(decode_png(file.open()->read_all(file.name()), file.name()));
    const std::string bytes =
        (starts_with(head, "P4") ? file.open() : open_text(file))->read_all(file.name());
    if (!starts_with(bytes, "P1") && !starts_with(bytes, "P4"))
        throw input_error{file.name(), "is neither a PNG nor a PBM (P1 or P4)"};
    return pbm_parser{bytes, file.name()}.parse();
}

picture scaled_down(const picture& image, const glass& panel) {
    const int width = panel.width();
    const int height = panel.height();
    const cell_size cell = cell_for(panel, image.width() / width);
    if (image.width() != cell.x * width || image.height() != cell.y * height)
        return image;
    picture result{width, height};
    for (int y = 0; y < height; ++y)
        for (int x = 0; x < width; ++x)
            result.at(x, y) = image.at(x * cell.x + cell.x / 2, y * cell.y + cell.y / 2);
    return result;
}

picture read_glass_picture(const input_file& file, const glass& panel) {
    picture image = scaled_down(read_picture(file), panel);
    if (image.width() != panel.width() || image.height() != panel.height())
        throw input_error{file.name(),
                          fmt::format("the picture is {}x{}, but the glass is {}x{}; is --module right?",
                                      image.width(), image.height(), panel.width(), panel.height())};
    return image;
}

} // namespace oledsim
