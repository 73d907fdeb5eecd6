// Display RAM, of either kind. With execute_graded(), this is the seam between the two generations of chips.
#pragma once

#include "model/core/level_ram.h"
#include "model/core/page_ram.h"

namespace oledsim {

class gddram {
public:
    explicit gddram(const chip& part) {
        if (part.graded)
            levels_.emplace(part);
    }

    /// At the pointer, which then moves on.
    void write(const chip& part, registers& regs, std::uint8_t value) {
        if (levels_)
            return levels_->write(part, regs, value);
        pages_.write(part, regs, value);
        step_pointer(regs);
    }
    /// Likewise, though the pointer stays during read-modify-write.
    std::uint8_t read(const chip& part, registers& regs) const {
        if (levels_)
            return levels_->read(part, regs);
        const std::uint8_t value = pages_.read(part, regs);
        if (!regs.modify_start)
            step_pointer(regs);
        return value;
    }
    /// Moves the window of `setup` by `columns`, in its own unit.
    void scroll(const chip& part, const registers& regs, const scroll_setup& setup, std::int64_t columns) {
        levels_ ? levels_->scroll(part, regs, setup, columns) : pages_.scroll(part, regs, setup, columns);
    }

    /// Whether it holds anything but black.
    bool bit(ram_cell cell) const {
        return levels_ ? (*levels_)[cell].levels != pad_levels{} : pages_.bit(cell);
    }
    bool written(ram_cell cell) const { return levels_ ? (*levels_)[cell].written : pages_.written(cell); }

    /// Each only on its own kind of chip.
    page_ram& pages() { return pages_; }
    const page_ram& pages() const { return pages_; }
    level_ram& levels() { return *levels_; }
    const level_ram& levels() const { return *levels_; }

private:
    page_ram pages_;
    std::optional<level_ram> levels_;
};

inline bool is_blanked(const registers& regs, int row) {
    return regs.graded.all_dark || row < regs.graded.first_row || row > regs.graded.last_row;
}
inline bool shows_ram(const registers& regs, int row) {
    return !regs.entire_on && !is_blanked(regs, row);
}

/// What a graded chip drives for a pixel of RAM row `row`.
inline pad_levels shown_levels(const chip& part, const registers& regs, int row, pad_levels stored) {
    const auto top = static_cast<std::uint8_t>(part.graded->depth.top_level);
    const bool is_dark = is_blanked(regs, row);
    for (std::uint8_t& level : stored)
        level = is_dark          ? 0
                : regs.entire_on ? top
                : regs.inverted  ? static_cast<std::uint8_t>(top - level)
                                 : level;
    return stored;
}

} // namespace oledsim
