#pragma once

#include "model/base/picture.h"
#include "model/core/mapping.h"

namespace oledsim {

/// What the electrodes were given during one frame, row by row. Most frames are never looked at, so a row
/// is kept as the RAM that it came from, and turned into pixels only on request.
class frame {
public:
    explicit frame(const glass& panel) : rows_(panel.coms.size()) {}

    void clear() {
        for (driven_row& row : rows_)
            row.light = 0;
    }

    /// Drives COM electrode `com` with RAM row `row`.
    void drive(int com, int row, float light, const registers& regs, const gddram& ram) {
        driven_row& driven = rows_[com];
        driven.page = ram.page_of(row);
        driven.mask = regs.entire_on ? 0 : static_cast<std::uint8_t>(1U << (row & 7));
        driven.inverted = regs.entire_on || regs.inverted;
        driven.pins = regs.pins;
        driven.light = light;
    }

    picture to_picture(const module_spec& spec) const;

private:
    struct driven_row {
        gddram::page_bytes page{};
        std::uint8_t mask = 0;
        bool inverted = false;
        pin_config pins;
        float light = 0;
    };

    std::vector<driven_row> rows_;
};

} // namespace oledsim
