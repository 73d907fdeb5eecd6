#include "model/core/frame.h"

namespace oledsim {

void frame::drive_levels(int com, int row, const registers& regs, const level_ram& ram) {
    const span segs = spec_->panel.segs;
    graded_rows_[com] = pulse_drive{*spec_, regs};
    pad_levels* const out = &levels_[static_cast<std::size_t>(com) * segs.size()];
    const level_ram::pixel* const in = &ram[{row, segs.first}];
    const bool is_plain = shown_levels(*spec_->part, regs, row, {1}) == pad_levels{1};
    for (int seg = 0, at = 0, count = segs.size(), step = segs.step(); seg < count; ++seg, at += step)
        out[seg] = is_plain ? in[at].levels : shown_levels(*spec_->part, regs, row, in[at].levels);
}

picture frame::to_graded_picture() const {
    const glass& panel = spec_->panel;
    picture result{panel.width(), panel.height(), spec_->part->depth()};
    for (int com = 0; com < panel.coms.size(); ++com) {
        const float light = rows_[com].light;
        for (int seg = 0; light > 0 && seg < panel.segs.size(); ++seg) {
            const pad_levels& driven = levels_[static_cast<std::size_t>(com) * panel.segs.size() + seg];
            pixel_levels levels{};
            per_colour<float> colours{};
            for (std::size_t colour = 0; colour < levels.size(); ++colour) {
                const std::uint8_t pad = panel.colour_pads[colour];
                levels[colour] = driven[pad];
                colours[colour] = graded_rows_[com].light_of(pad, driven[pad], light);
            }
            result.set(panel.coms_along_x ? com : seg, panel.coms_along_x ? seg : com, levels, colours);
        }
    }
    return result;
}

picture frame::to_picture() const {
    if (!graded_rows_.empty())
        return to_graded_picture();
    const module_spec& spec = *spec_;
    const glass& panel = spec.panel;
    picture result{panel.width(), panel.height()};
    wiring wires{spec, panel.pins};
    for (int com = 0; com < panel.coms.size(); ++com) {
        const driven_row& row = rows_[com];
        if (row.pins != wires.pins())
            wires = wiring{spec, row.pins};
        for (int seg = 0; seg < panel.segs.size(); ++seg)
            if (((row.page[wires.seg_of(seg)] & row.mask) != 0) != row.inverted)
                (panel.coms_along_x ? result.at(com, seg) : result.at(seg, com)) = row.light;
    }
    return result;
}

} // namespace oledsim
