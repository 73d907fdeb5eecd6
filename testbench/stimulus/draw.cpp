#include "testbench/stimulus/draw.h"

#include "model/base/input_error.h"

#include <fmt/format.h>

namespace oledsim {

std::vector<step::any> drawing_steps(const picture& image, const controller& state) {
    const glass& panel = state.spec().panel;
    const registers& regs = state.regs();
    if (image.width() > panel.width() || image.height() > panel.height())
        throw input_error{fmt::format("the picture is {}x{}, and does not fit the {}x{} glass", image.width(),
                                      image.height(), panel.width(), panel.height())};
    if (regs.mode.order == address_order::vertical)
        throw input_error{
            "draw writes page by page, so it needs page or horizontal addressing, not vertical"};

    // The glass in the driver's terms: column addresses one way, the bits of successive pages the other.
    const int first_seg = std::min(remapped(state.part(), regs, panel.segs.first),
                                   remapped(state.part(), regs, panel.segs.last));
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
