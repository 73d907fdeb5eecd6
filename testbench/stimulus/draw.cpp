#include "testbench/stimulus/draw.h"

#include "model/base/input_error.h"

#include <fmt/format.h>

namespace oledsim {

namespace {

/// In one window as large as the glass, with the left pixel in the high nibble and red in the first field.
std::vector<step::any> graded_steps(const picture& image, const controller& state, int first_seg) {
    const chip& part = state.part();
    const glass& panel = state.spec().panel;
    const int per_column = part.graded->pixels_per_column;
    const span columns{first_seg / per_column, (first_seg + panel.segs.size() - 1) / per_column};
    std::vector<step::any> steps;
    for (const auto& [what, range] :
         {std::pair{op::column_window, columns}, {op::row_window, {0, panel.coms.size() - 1}}}) {
        add_transfer(steps, step::open{byte_kind::command}, {*part.opcode_of(what)});
        add_transfer(steps, step::open{part.argument_kind()},
                     {static_cast<std::uint8_t>(range.first), static_cast<std::uint8_t>(range.last)});
    }
    if (const auto write = part.opcode_of(op::write_ram))
        add_transfer(steps, step::open{byte_kind::command}, {*write});

    const auto top = static_cast<std::uint8_t>(part.depth().top_level);
    const auto pads_at = [&](int seg, int row) {
        const int x = panel.coms_along_x ? row : seg;
        const int y = panel.coms_along_x ? panel.segs.size() - 1 - seg : row;
        if (x < 0 || y < 0 || x >= image.width() || y >= image.height() || !image.lit(x, y))
            return pad_levels{};
        const pixel_levels levels = image.levels(x, y);
        return image.depth().is_graded() ? pad_levels{levels[2], levels[1], levels[0]}
                                         : pad_levels{top, top, top};
    };
    const pixel_format format = state.regs().graded.format;
    std::vector<std::uint8_t> bytes;
    for (int row = 0; row < panel.coms.size(); ++row) {
        for (int column = columns.first; column <= columns.last; ++column) {
            std::array<pad_levels, 4> pixels{};
            for (int i = 0; i < per_column; ++i)
                pixels[i] = pads_at(column * per_column + i - first_seg, row);
            const auto packed = pack_column(format, pixels);
            bytes.insert(bytes.end(), packed.begin(), packed.begin() + bytes_per_column(part, format));
        }
    }
    add_transfer(steps, step::open{byte_kind::data}, bytes);
    return steps;
}

} // namespace

std::vector<step::any> drawing_steps(const picture& image, const controller& state) {
    const glass& panel = state.spec().panel;
    const registers& regs = state.regs();
    if (image.width() > panel.width() || image.height() > panel.height())
        throw input_error{fmt::format("the picture is {}x{}, and does not fit the {}x{} glass", image.width(),
                                      image.height(), panel.width(), panel.height())};
    if (regs.mode.order == address_order::vertical)
        throw input_error{"draw writes from left to right, so it cannot be used with vertical addressing"};

    // The glass in the driver's terms: column addresses one way, the bits of successive pages the other.
    const int first_seg = std::min(remapped(state.part(), regs, panel.segs.first),
                                   remapped(state.part(), regs, panel.segs.last));
    if (state.part().graded)
        return graded_steps(image, state, first_seg);
    const bool transposed = regs.mode.transposed;
    const int columns = transposed ? panel.coms.size() : panel.segs.size();
    const int bits = transposed ? panel.segs.size() : panel.coms.size();
    const int first_column = transposed ? 0 : first_seg;
    const int first_bit = transposed ? first_seg : 0;
    const bool turned = transposed != panel.coms_along_x;
    const auto lit = [&](int column, int bit) {
        const int x = turned ? bit : column;
        const int y = turned ? columns - 1 - column : bit;
        return bit >= 0 && x < image.width() && y < image.height() && image.lit(x, y);
    };

    std::vector<step::any> steps;
    for (int page = first_bit / 8; page * 8 < first_bit + bits; ++page) {
        steps.emplace_back(step::open{byte_kind::command});
        for (const int opcode : {0xB0 | page, first_column & 0x0F, 0x10 | first_column >> 4})
            steps.emplace_back(step::send{static_cast<std::uint8_t>(opcode)});
        steps.emplace_back(step::close{});
        steps.emplace_back(step::open{byte_kind::data});
        for (int column = 0; column < columns; ++column) {
            int value = 0;
            for (int bit = 0; bit < 8; ++bit)
                value |= lit(column, page * 8 + bit - first_bit) ? 1 << bit : 0;
            steps.emplace_back(step::send{static_cast<std::uint8_t>(value)});
        }
        steps.emplace_back(step::close{});
    }
    return steps;
}

} // namespace oledsim
