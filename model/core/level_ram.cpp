#include "model/core/level_ram.h"

#include <algorithm>
#include <random>

namespace oledsim {
namespace {

constexpr std::uint8_t fills = 0x01;
constexpr std::uint8_t copy_wraps = 0x02;
constexpr std::uint8_t copy_inverts = 0x10;

pad_levels fields(int c, int b, int a) {
    return {static_cast<std::uint8_t>(a), static_cast<std::uint8_t>(b), static_cast<std::uint8_t>(c)};
}

/// Fills a field out to `wanted` bits with copies of its top bit (SSD1331 Fig 11).
int widened(int value, int bits, int wanted) {
    const int spare = wanted - bits;
    return value << spare | (value >> (bits - 1)) * ((1 << spare) - 1);
}

/// SSD1331 Table 9, SSD1351 Table 8-8. A field of five bits is an even level.
pad_levels unpack_colour(pixel_format format, const std::uint8_t* bytes) {
    switch (format) {
    case pixel_format::colour_332:
        return fields(2 * widened(bytes[0] >> 5, 3, 5), widened(bytes[0] >> 2 & 7, 3, 6),
                      2 * widened(bytes[0] & 3, 2, 5));
    case pixel_format::colour_565:
        return fields(2 * (bytes[0] >> 3), (bytes[0] & 7) << 3 | bytes[1] >> 5, 2 * (bytes[1] & 0x1F));
    case pixel_format::colour_565_in_three: return fields(bytes[0] & 0x3E, bytes[1] & 0x3F, bytes[2] & 0x3E);
    default: return fields(bytes[0] & 0x3F, bytes[1] & 0x3F, bytes[2] & 0x3F);
    }
}

pad_levels swapped_if(bool wanted, pad_levels levels) {
    return wanted ? pad_levels{levels[2], levels[1], levels[0]} : levels;
}

/// What a drawing command makes of a level: the SSD1331 has only five bits for SA and SC.
template <class Change>
void change_levels(const chip& part, pad_levels& levels, const Change& change) {
    for (std::size_t pad = 0; pad < levels.size(); ++pad)
        levels[pad] =
            static_cast<std::uint8_t>(change(levels[pad]) & (part.depth().has_colour && pad != 1 ? ~1 : ~0));
}

} // namespace

int bytes_per_column(const chip& part, pixel_format format) {
    switch (format) {
    case pixel_format::nibbles: return part.graded->pixels_per_column / 2;
    case pixel_format::colour_332: return 1;
    case pixel_format::colour_565: return 2;
    default: return 3;
    }
}

std::array<std::uint8_t, 3> pack_column(pixel_format format, const std::array<pad_levels, 4>& pixels) {
    const auto bytes = [](int first, int second = 0, int third = 0) {
        return std::array{static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(second),
                          static_cast<std::uint8_t>(third)};
    };
    const auto [a, b, c] = pixels[0];
    switch (format) {
    case pixel_format::nibbles: return bytes(a << 4 | pixels[1][0], pixels[2][0] << 4 | pixels[3][0]);
    case pixel_format::colour_332: return bytes(c >> 3 << 5 | b >> 3 << 2 | a >> 4);
    case pixel_format::colour_565: return bytes(c >> 1 << 3 | b >> 3, b << 5 | a >> 1);
    default: return bytes(c, b, a);
    }
}

/// The corners of a drawing command, as addresses.
struct level_ram::block {
    block(const chip& part, const command& cmd)
        : left{cmd[0] & field_mask(part.columns())}, top{cmd[1] & field_mask(part.coms)},
          right{cmd[2] & field_mask(part.columns())}, bottom{cmd[3] & field_mask(part.coms)} {}

    /// Within the RAM.
    template <class Visit>
    void each(const chip& part, const Visit& visit) const {
        for (int row = top; row <= std::min(bottom, part.coms - 1); ++row)
            for (int column = left; column <= std::min(right, part.columns() - 1); ++column)
                visit(column, row);
    }

    int left;
    int top;
    int right;
    int bottom;
};

level_ram::level_ram(const chip& part)
    : segs_{part.segs}, pixels_(static_cast<std::size_t>(part.segs) * part.coms) {
    std::minstd_rand noise{1306};
    for (pixel& each : pixels_) {
        const auto bits = noise() >> 4;
        for (std::size_t pad = 0; pad < each.levels.size(); ++pad)
            each.levels[pad] = static_cast<std::uint8_t>(bits >> (part.depth().has_colour ? 6 * pad : 0) &
                                                         part.depth().top_level);
    }
}

void level_ram::store(const chip& part, const registers& regs, int column, int row, pixel_format format,
                      const std::uint8_t* bytes) {
    if (column >= part.columns() || row >= part.coms)
        return;
    for (int index = 0; index < part.graded->pixels_per_column; ++index) {
        const int grey = bytes[index / 2] >> (index % 2 == 0 ? 4 : 0) & 0x0F;
        at(cell_of(part, regs, {row, column, index})) = {
            format == pixel_format::nibbles
                ? fields(grey, grey, grey)
                : swapped_if(regs.graded.colour_swap, unpack_colour(format, bytes)),
            true};
    }
}

void level_ram::write(const chip& part, registers& regs, std::uint8_t value) {
    graded_registers& own = regs.graded;
    own.bytes[own.gathered++] = value;
    if (own.gathered < bytes_per_column(part, own.format))
        return;
    own.gathered = 0;
    store(part, regs, regs.column.at, regs.page.at, own.format, own.bytes.data());
    step_pointer(regs);
}

std::uint8_t level_ram::read(const chip& part, registers& regs) const {
    graded_registers& own = regs.graded;
    std::array<pad_levels, 4> pixels{};
    for (int index = 0; index < part.graded->pixels_per_column; ++index)
        pixels[index] = swapped_if(
            own.colour_swap, (*this)[cell_of(part, regs, {regs.page.at, regs.column.at, index})].levels);
    const std::uint8_t value = pack_column(own.format, pixels)[own.gathered++];
    if (own.gathered >= bytes_per_column(part, own.format)) {
        own.gathered = 0;
        step_pointer(regs);
    }
    return value;
}

void level_ram::paint(const chip& part, const registers& regs, int column, int row,
                      const std::uint8_t* colour) {
    store(part, regs, column, row,
          part.depth().has_colour ? pixel_format::colour_565_in_three : pixel_format::nibbles, colour);
}

// No sheet says which pixels a line has. These are the nearest.
void level_ram::draw_line(const chip& part, const registers& regs, const command& cmd) {
    const block ends{part, cmd};
    const int steps = std::max({std::abs(ends.right - ends.left), std::abs(ends.bottom - ends.top), 1});
    for (int step = 0; step <= steps; ++step) {
        const auto between = [&](int from, int to) {
            return (2 * (from * (steps - step) + to * step) + steps) / (2 * steps);
        };
        paint(part, regs, between(ends.left, ends.right), between(ends.top, ends.bottom), &cmd.arguments[4]);
    }
}

void level_ram::copy(const chip& part, const registers& regs, const command& cmd) {
    const block from{part, cmd};
    const level_ram before = *this;
    const std::uint8_t options = regs.graded.draw_options;
    from.each(part, [&](int column, int row) {
        int to_column = column - from.left + (cmd[4] & field_mask(part.columns()));
        const int to_row = row - from.top + (cmd[5] & field_mask(part.coms));
        if ((options & copy_wraps) != 0 && !part.depth().has_colour)
            to_column %= part.columns();
        for (int index = 0;
             index < part.graded->pixels_per_column && to_column < part.columns() && to_row < part.coms;
             ++index) {
            pixel& target = at(cell_of(part, regs, {to_row, to_column, index})) =
                before[cell_of(part, regs, {row, column, index})];
            if ((options & copy_inverts) != 0)
                change_levels(part, target.levels, [&](int level) { return part.depth().top_level - level; });
        }
    });
}

void level_ram::draw(const chip& part, const registers& regs, const command& cmd) {
    if (cmd.what == op::draw_line)
        return draw_line(part, regs, cmd);
    if (cmd.what == op::draw_copy)
        return copy(part, regs, cmd);
    constexpr std::array<std::uint8_t, 3> black{};
    const block area{part, cmd};
    area.each(part, [&](int column, int row) {
        if (cmd.what == op::draw_clear)
            paint(part, regs, column, row, black.data());
        else if (cmd.what == op::draw_dim)
            change_levels(part, at(cell_of(part, regs, {row, column})).levels,
                          [](int level) { return level < 16 ? level : level / 4; });
        else if (column == area.left || column == area.right || row == area.top || row == area.bottom)
            paint(part, regs, column, row, &cmd.arguments[4]);
        else if ((regs.graded.draw_options & fills) != 0)
            paint(part, regs, column, row, &cmd.arguments[part.depth().has_colour ? 7 : 4]);
    });
}

void level_ram::scroll(const chip& part, const registers& regs, const scroll_setup& setup,
                       std::int64_t steps) {
    const int per_column = part.graded->pixels_per_column;
    const int width = (setup.last_column - setup.first_column + 1) * per_column;
    if (width < 1)
        return;
    const int first = std::min(remapped(part, regs, setup.first_column * per_column),
                               remapped(part, regs, (setup.last_column + 1) * per_column - 1));
    const std::int64_t upward = setup.counts_segs ? steps : steps * per_column * (regs.seg_remap ? -1 : 1);
    for (int row = setup.first_page; row <= setup.last_page; ++row) {
        pixel* const begin = &at({row, first});
        std::rotate(begin, begin + (width - upward % width) % width, begin + width);
    }
}

} // namespace oledsim
