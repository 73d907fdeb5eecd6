#pragma once

#include "model/base/picture.h"
#include "model/core/drive.h"
#include "model/core/mapping.h"

namespace oledsim {

/// What the electrodes were given during one frame, row by row. Most frames are never looked at, so a row
/// is kept as the RAM that it came from, and turned into pixels only on request.
class frame {
public:
    explicit frame(const module_spec& spec)
        : spec_{&spec}, rows_(spec.panel.coms.size()), graded_rows_(spec.part->graded ? rows_.size() : 0),
          levels_(graded_rows_.size() * spec.panel.segs.size()) {}

    void clear() {
        for (driven_row& row : rows_)
            row.light = 0;
    }

    /// Drives COM electrode `com` with RAM row `row`.
    void drive(int com, int row, float light, const registers& regs, const gddram& ram) {
        driven_row& driven = rows_[com];
        driven.light = light;
        if (!graded_rows_.empty())
            return drive_levels(com, row, regs, ram.levels());
        driven.page = ram.pages().page_of(row);
        driven.mask = regs.entire_on ? 0 : static_cast<std::uint8_t>(1U << (row & 7));
        driven.inverted = regs.entire_on || regs.inverted;
        driven.pins = regs.pins;
    }

    picture to_picture() const;

private:
    struct driven_row {
        page_ram::page_bytes page{};
        std::uint8_t mask = 0;
        bool inverted = false;
        pin_config pins;
        float light = 0;
    };

    void drive_levels(int com, int row, const registers& regs, const level_ram& ram);
    picture to_graded_picture() const;

    const module_spec* spec_;
    std::vector<driven_row> rows_;
    /// Only on a graded chip: each row's settings, and each electrode pair's levels.
    std::vector<pulse_drive> graded_rows_;
    std::vector<pad_levels> levels_;
};

} // namespace oledsim
