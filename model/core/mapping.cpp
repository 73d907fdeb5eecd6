#include "model/core/mapping.h"

namespace oledsim {

int row_in_slot(const chip& part, const registers& regs, int slot, int scrolled_rows) {
    const int row = regs.zoom && regs.pins.alternate ? slot / 2 : slot;
    if (regs.scroll_rows == 0)
        return (row + regs.start_line) % part.coms;
    const int in_area = row - regs.fixed_rows;
    if (in_area < 0 || in_area >= regs.scroll_rows)
        return row % part.coms;
    return (regs.fixed_rows + (in_area + regs.start_line + scrolled_rows) % regs.scroll_rows) % part.coms;
}

int line_of_slot(const chip& part, const registers& regs, int slot) {
    const int rows = part.graded && part.graded->reverses_all_rows ? part.coms : regs.mux;
    const int line = regs.com_reverse ? rows - 1 - slot + regs.offset : slot - regs.offset;
    return (line % part.coms + part.coms) % part.coms;
}

wiring::wiring(const module_spec& spec, pin_config pins) : pins_{pins} {
    const chip& part = *spec.part;
    std::array<std::int16_t, most_segs> seg_on_pad{};
    for (int seg = 0; seg < part.segs; ++seg)
        seg_on_pad[seg_pad(part, pins, seg)] = static_cast<std::int16_t>(seg);
    for (int electrode = 0; electrode < spec.panel.segs.size(); ++electrode)
        seg_of_electrode_[electrode] = seg_on_pad[spec.seg_pad_of(electrode)];

    std::array<std::int16_t, most_rows> electrode_on_pad{};
    electrode_on_pad.fill(unconnected);
    for (int electrode = 0; electrode < spec.panel.coms.size(); ++electrode)
        for (const int round : {0, spec.panel.dual_com ? part.coms / 2 : 0})
            electrode_on_pad[(spec.com_pad_of(electrode) + round) % part.coms] =
                static_cast<std::int16_t>(electrode);
    for (int line = 0; line < part.coms; ++line)
        electrode_of_line_[line] = electrode_on_pad[com_pad(part, pins, line)];
}

std::vector<std::optional<int>> slots_on_glass(const module_spec& spec, const registers& regs) {
    const wiring wires{spec, regs.pins};
    std::vector<std::optional<int>> slots(spec.panel.coms.size());
    for (int slot = 0; slot < regs.mux; ++slot)
        wires.each_electrode(*spec.part, regs, slot, [&](int electrode) { slots[electrode] = slot; });
    return slots;
}

registers fitted_to_glass(const module_spec& spec, registers regs) {
    const span coms = spec.panel.coms;
    const bool from_the_top = spec.part->graded && spec.part->graded->reverses_all_rows;
    regs.pins = spec.panel.pins;
    regs.mux = coms.size();
    regs.offset = (!regs.com_reverse ? spec.part->coms - coms.lowest()
                   : from_the_top    ? coms.highest() + 1
                                     : coms.lowest()) %
                  spec.part->coms;
    return regs;
}

visible_ram::visible_ram(const module_spec& spec, const registers& regs, int scrolled_rows) {
    for (const std::optional<int>& slot : slots_on_glass(spec, regs))
        if (slot)
            rows[row_in_slot(*spec.part, regs, *slot, scrolled_rows)] = true;
    for (int row = 0; row < spec.part->coms; ++row)
        rows[row] = rows[row] && row >= regs.graded.first_row && row <= regs.graded.last_row;
    const wiring wires{spec, regs.pins};
    for (int electrode = 0; electrode < spec.panel.segs.size(); ++electrode)
        segs[wires.seg_of(electrode)] = true;
}

} // namespace oledsim
