// The RAM of the grey-scale and colour chips, by row and SEG pad, with their pixel formats and drawing
// commands.
#pragma once

#include "model/core/ram_address.h"

namespace oledsim {

/// Of the pads SA, SB and SC. A grey has the same in all three.
using pad_levels = std::array<std::uint8_t, 3>;

int bytes_per_column(const chip& part, pixel_format format);
/// The bytes of one column address that store these pixels, with no colour swap.
std::array<std::uint8_t, 3> pack_column(pixel_format format, const std::array<pad_levels, 4>& pixels);

class level_ram {
public:
    struct pixel {
        pad_levels levels{};
        bool written = false;
    };

    /// As after power-up: the same noise in every run, none of it written.
    explicit level_ram(const chip& part);

    /// Each takes or gives the next byte of the pointer's column. After its last, the pointer moves on.
    void write(const chip& part, registers& regs, std::uint8_t value);
    std::uint8_t read(const chip& part, registers& regs) const;
    /// One of the commands for which draws() holds.
    void draw(const chip& part, const registers& regs, const command& cmd);
    void scroll(const chip& part, const registers& regs, const scroll_setup& setup, std::int64_t steps);

    const pixel& operator[](ram_cell cell) const {
        return pixels_[static_cast<std::size_t>(cell.row) * segs_ + cell.seg];
    }

private:
    struct block;

    pixel& at(ram_cell cell) { return pixels_[static_cast<std::size_t>(cell.row) * segs_ + cell.seg]; }
    /// Beyond the RAM, it stores nothing.
    void store(const chip& part, const registers& regs, int column, int row, pixel_format format,
               const std::uint8_t* bytes);
    void paint(const chip& part, const registers& regs, int column, int row, const std::uint8_t* colour);
    void draw_line(const chip& part, const registers& regs, const command& cmd);
    void copy(const chip& part, const registers& regs, const command& cmd);

    int segs_;
    std::vector<pixel> pixels_;
};

} // namespace oledsim
