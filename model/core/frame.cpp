#include "model/core/frame.h"

namespace oledsim {

bool frame::drive(int com, int row, float light, const wiring& wires, const registers& regs,
                  const gddram& ram) {
    light_[com] = light;
    const int segs = segs_;
    std::uint8_t* const lit = &lit_[static_cast<std::size_t>(com) * segs];
    if (regs.entire_on) {
        std::fill_n(lit, segs, 1);
        return false;
    }
    const gddram::page_bytes& bits = ram.page_of(row);
    const gddram::page_bytes& written = ram.written_in_page_of(row);
    const unsigned mask = 1U << (row % 8);
    const unsigned flip = regs.inverted ? mask : 0;
    unsigned all_written = mask;
    for (int electrode = 0; electrode < segs; ++electrode) {
        const int seg = wires.seg_of(electrode);
        lit[electrode] = static_cast<std::uint8_t>((bits[seg] & mask) ^ flip);
        all_written &= written[seg];
    }
    return all_written == 0;
}

picture frame::to_picture(const glass& panel) const {
    picture result{panel.width(), panel.height()};
    for (int y = 0; y < result.height(); ++y) {
        for (int x = 0; x < result.width(); ++x) {
            const electrode_pair at = panel.electrodes_at(x, y);
            if (lit_[static_cast<std::size_t>(at.com) * segs_ + at.seg] != 0)
                result.at(x, y) = light_[at.com];
        }
    }
    return result;
}

} // namespace oledsim
