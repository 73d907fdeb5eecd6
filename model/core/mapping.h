// From RAM to glass: scan slot -> RAM row, and scan slot -> COM line -> pad -> electrode.
// The formulas reproduce SSD1306 Tables 10-1 to 10-3 and SSD1316 Tables 9-1 and 9-2.
#pragma once

#include "model/chip/module.h"
#include "model/core/gddram.h"

namespace oledsim {

/// The RAM row that scan slot `slot` shows while the scroll area has moved up by `scrolled_rows`.
int row_in_slot(const chip& part, const registers& regs, int slot, int scrolled_rows = 0);
/// The COM line that scan slot `slot` drives.
int line_of_slot(const chip& part, const registers& regs, int slot);

/// Which line reaches which electrode of a module's glass under one setting of DA.
class wiring {
public:
    static constexpr int unconnected = -1;

    wiring(const module_spec& spec, pin_config pins);

    pin_config pins() const { return pins_; }
    int seg_of(int electrode) const { return seg_of_electrode_[electrode]; }
    /// The COM electrode on `line`, or `unconnected`.
    int electrode_of(int line) const { return electrode_of_line_[line]; }
    /// Calls `visit` with each COM electrode that a scan slot drives. Only dual COM makes that two.
    template <class Visit>
    void each_electrode(const chip& part, const registers& regs, int slot, const Visit& visit) const {
        const int line = line_of_slot(part, regs, slot);
        const int own = electrode_of(line);
        const int twin = regs.graded.dual_com ? electrode_of((line + part.coms / 2) % part.coms) : own;
        if (own != unconnected)
            visit(own);
        if (twin != own && twin != unconnected)
            visit(twin);
    }

private:
    pin_config pins_;
    std::array<std::int16_t, most_segs> seg_of_electrode_{};
    std::array<std::int16_t, most_rows> electrode_of_line_{};
};

/// For each COM electrode, the scan slot that drives it, if any does.
std::vector<std::optional<int>> slots_on_glass(const module_spec& spec, const registers& regs);

/// `regs` with the glass's pin configuration, and the MUX and offset that scan just its rows from slot 0 on.
registers fitted_to_glass(const module_spec& spec, registers regs);

/// The RAM rows and SEG lines that reach the glass.
struct visible_ram {
    visible_ram(const module_spec& spec, const registers& regs, int scrolled_rows);

    std::array<bool, most_rows> rows{};
    std::array<bool, most_segs> segs{};
};

} // namespace oledsim
