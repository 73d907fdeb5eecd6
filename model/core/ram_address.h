// Where a pixel is in RAM: as the row scan sees it, and as a driver addresses it. The remaps act on the way
// in, so they never move what is already stored (SSD1306 10.1.8).
#pragma once

#include "model/core/registers.h"

namespace oledsim {

struct ram_cell {
    int row = 0;
    int seg = 0;
};

struct ram_address {
    /// On a graded chip, the row.
    int page = 0;
    int column = 0;
    /// On a graded chip, which of the column's pixels, in the order of their arrival.
    int bit = 0;
};

/// Its own inverse.
inline int remapped(const chip& part, const registers& regs, int index) {
    return regs.seg_remap ? part.segs - 1 - index : index;
}

/// From a pixel's place among all that are sent for a row to its SEG, and back (SSD1322 Fig 10-5, SSD1327
/// Tables 7-6 and 7-8).
inline int graded_seg(const chip& part, const registers& regs, int index) {
    const bool keeps_order =
        regs.graded.nibble_remap != (regs.seg_remap && !part.graded->remap_mirrors_pixels);
    return remapped(part, regs, keeps_order ? index : index ^ (part.graded->pixels_per_column - 1));
}

inline ram_cell cell_of(const chip& part, const registers& regs, ram_address address) {
    if (part.graded)
        return {address.page,
                graded_seg(part, regs, address.column * part.graded->pixels_per_column + address.bit)};
    const int across = address.page * 8 + address.bit;
    return regs.mode.transposed ? ram_cell{address.column, remapped(part, regs, across)}
                                : ram_cell{across, remapped(part, regs, address.column)};
}

inline ram_address address_of(const chip& part, const registers& regs, ram_cell cell) {
    if (part.graded) {
        const int index = graded_seg(part, regs, cell.seg);
        return {cell.row, index / part.graded->pixels_per_column, index % part.graded->pixels_per_column};
    }
    const int index = remapped(part, regs, cell.seg);
    return regs.mode.transposed ? ram_address{index / 8, cell.row, index % 8}
                                : ram_address{cell.row / 8, index, cell.row % 8};
}

} // namespace oledsim
