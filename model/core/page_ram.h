// The RAM of the chips with one bit a pixel, by row and SEG line.
#pragma once

#include "model/core/ram_address.h"

#include <algorithm>

namespace oledsim {

class page_ram {
public:
    static constexpr int max_segs = 132;
    /// Eight rows of every SEG line.
    using page_bytes = std::array<std::uint8_t, max_segs>;

    /// As after power-up: the same noise in every run, none of it written.
    page_ram();

    /// At the pointer, which does not move. A column beyond the last stores nothing and reads 0.
    void write(const chip& part, const registers& regs, std::uint8_t value) {
        if (regs.column.at >= (regs.mode.transposed ? part.coms : part.segs))
            return;
        if (regs.mode.transposed) {
            write_transposed(part, regs, value);
            return;
        }
        const int seg = remapped(part, regs, regs.column.at);
        bits_[regs.page.at][seg] = value;
        written_[regs.page.at][seg] = 0xFF;
    }
    /// From the pointer on, along one page and within it. Not for the transposed modes.
    void write_run(const chip& part, const registers& regs, const std::uint8_t* values, int count) {
        const int lowest = remapped(part, regs, regs.column.at + (regs.seg_remap ? count - 1 : 0));
        std::uint8_t* const bits = &bits_[regs.page.at][lowest];
        if (regs.seg_remap)
            std::reverse_copy(values, values + count, bits);
        else
            std::copy_n(values, count, bits);
        std::fill_n(&written_[regs.page.at][lowest], count, 0xFF);
    }
    std::uint8_t read(const chip& part, const registers& regs) const;

    /// Moves the window of `setup` by `columns` column addresses.
    void scroll(const chip& part, const registers& regs, const scroll_setup& setup, std::int64_t columns);

    bool bit(ram_cell cell) const { return (bits_[cell.row / 8][cell.seg] >> (cell.row % 8) & 1) != 0; }
    bool written(ram_cell cell) const {
        return (written_[cell.row / 8][cell.seg] >> (cell.row % 8) & 1) != 0;
    }
    /// How many bits are set in the first `pages` pages.
    int ones(int pages) const;
    const page_bytes& page_of(int row) const { return bits_[row / 8]; }

private:
    void write_transposed(const chip& part, const registers& regs, std::uint8_t value);

    std::array<page_bytes, most_rows / 8> bits_{};
    std::array<page_bytes, most_rows / 8> written_{};
};

} // namespace oledsim
