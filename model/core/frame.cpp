#include "model/core/frame.h"

namespace oledsim {

picture frame::to_picture(const module_spec& spec) const {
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
