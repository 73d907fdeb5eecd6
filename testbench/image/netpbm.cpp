#include "testbench/image/netpbm.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/io/limits.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

class netpbm_parser {
public:
    netpbm_parser(std::string_view bytes, std::string name) : bytes_{bytes}, name_{std::move(name)} {}

    raster parse() {
        const int kind = bytes_[1] - '1';
        const bool is_binary = kind >= 3;
        is_bitmap_ = kind % 3 == 0;
        noun_ = std::array{"PBM", "PGM", "PPM"}[kind % 3];
        at_ = 2;
        const std::uint64_t width = number("the width and height");
        const std::uint64_t height = number("the width and height");
        check_picture_size(width, height, name_);
        maximum_ = is_bitmap_ ? 1 : number("the maximum value");
        if (maximum_ == 0 || maximum_ > 0xFFFF)
            refuse("the maximum value must be 1 to 65535");
        at_ += is_binary ? 1 : 0;
        raster read{{static_cast<int>(width), static_cast<int>(height)},
                    static_cast<int>(std::min<std::uint64_t>(maximum_, 255))};
        for (int y = 0; y < read.image.height; ++y) {
            for (int x = 0; x < read.image.width; ++x) {
                const auto next = [&] {
                    return scaled(is_binary ? binary_value(x, read.image.width)
                                            : plain_value(y, read.image.height));
                };
                const std::uint8_t first = next();
                read.image.at(x, y) =
                    kind % 3 == 2 ? colour{first, next(), next()} : colour{first, first, first};
            }
        }
        skip_blanks();
        if (!is_binary && at_ != bytes_.size())
            refuse(fmt::format("the {} has more pixels than its {}x{}", noun_, width, height));
        return read;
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

    std::uint64_t number(std::string_view what) {
        skip_blanks();
        const std::size_t end = std::min(bytes_.find_first_not_of("0123456789", at_), bytes_.size());
        const auto value = parse_unsigned(bytes_.substr(at_, end - at_));
        if (!value)
            refuse(fmt::format("expected {} of the {}", what, noun_));
        at_ = end;
        return *value;
    }

    std::uint8_t scaled(std::uint64_t value) const {
        if (value > maximum_)
            refuse(fmt::format("the value {} is above the maximum of {}", value, maximum_));
        return static_cast<std::uint8_t>(maximum_ > 255 ? (value * 255 + maximum_ / 2) / maximum_ : value);
    }

    std::uint64_t plain_value(int row, int rows) {
        skip_blanks();
        if (at_ == bytes_.size())
            refuse(fmt::format("the {} ends in row {} of {}", noun_, row + 1, rows));
        if (!is_bitmap_)
            return number("a pixel");
        if (bytes_[at_] != '0' && bytes_[at_] != '1')
            refuse("expected 0 or 1, not " + in_quotes(bytes_.substr(at_, 1)));
        return bytes_[at_++] == '1' ? 1 : 0;
    }

    std::uint64_t binary_value(int x, int width) {
        const auto byte = [&](bool moves_on) -> unsigned {
            if (at_ >= bytes_.size())
                refuse(fmt::format("the {} is cut off", noun_));
            return static_cast<unsigned char>(bytes_[moves_on ? at_++ : at_]);
        };
        if (is_bitmap_)
            return byte(x % 8 == 7 || x == width - 1) >> (7 - x % 8) & 1;
        const unsigned first = byte(true);
        return maximum_ > 255 ? first << 8 | byte(true) : first;
    }

    std::string_view bytes_;
    std::string name_;
    std::size_t at_ = 0;
    std::string_view noun_;
    bool is_bitmap_ = false;
    std::uint64_t maximum_ = 1;
};

} // namespace

raster parse_netpbm(std::string_view bytes, const std::string& name) {
    if (bytes.size() < 2 || bytes[0] != 'P' || bytes[1] < '1' || bytes[1] > '6')
        throw input_error{name, "is neither a PNG nor a PBM, PGM or PPM (P1 to P6)"};
    return netpbm_parser{bytes, name}.parse();
}

void check_picture_size(std::uint64_t width, std::uint64_t height, const std::string& name) {
    constexpr auto side = static_cast<std::uint64_t>(limits::picture_side);
    if (width == 0 || height == 0 || width > side || height > side || width * height > side * side / 16)
        throw input_error{
            name,
            fmt::format("a picture of {}x{} is empty or beyond the limit of {} pixels a side and {} in all",
                        width, height, side, side * side / 16)};
}

} // namespace oledsim
