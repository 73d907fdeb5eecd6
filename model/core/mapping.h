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

private:
    pin_config pins_;
    std::array<std::uint8_t, gddram::max_segs> seg_of_electrode_{};
    std::array<std::int16_t, gddram::max_rows> electrode_of_line_{};
};

/// For each COM electrode, the scan slot that drives it, if any does.
std::vector<std::optional<int>> slots_on_glass(const module_spec& spec, const registers& regs);

/// The argument of D3 that puts scan slots 0 and up on this glass, when just its own rows are scanned.
int fitting_offset(const module_spec& spec, bool com_reverse);

/// The RAM rows and SEG lines that reach the glass.
struct visible_ram {
    visible_ram(const module_spec& spec, const registers& regs, int scrolled_rows);

    std::array<bool, gddram::max_rows> rows{};
    std::array<bool, gddram::max_segs> segs{};
};

} // namespace oledsim
