#pragma once

#include "model/base/picture.h"
#include "model/core/mapping.h"

namespace oledsim {

/// What the electrodes were given during one frame, row by row.
class frame {
public:
    explicit frame(const glass& panel)
        : segs_{panel.segs.size()}, lit_(static_cast<std::size_t>(segs_) * panel.coms.size()),
          light_(panel.coms.size()) {}

    void clear() { std::fill(light_.begin(), light_.end(), 0.0F); }

    /// Drives COM electrode `com` with RAM row `row`. True if that showed RAM which was never written.
    bool drive(int com, int row, float light, const wiring& wires, const registers& regs, const gddram& ram);

    picture to_picture(const glass& panel) const;

private:
    int segs_;
    std::vector<std::uint8_t> lit_;
    std::vector<float> light_;
};

} // namespace oledsim
