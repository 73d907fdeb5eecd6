// How RAM and glass overlap under the present set-up.
#pragma once

#include "model/core/controller.h"

namespace oledsim {

/// The smallest block of pages and columns that holds a set of RAM bits.
class ram_region {
public:
    explicit ram_region(const chip& part) : page_noun_{part.page_noun()} {}

    void add(ram_address address);
    int bits() const { return bits_; }
    span columns() const { return columns_; }
    /// "pages 0-3, columns 28-99".
    std::string text() const;

private:
    std::string_view page_noun_;
    int bits_ = 0;
    span pages_;
    span columns_;
};

struct coverage {
    explicit coverage(const chip& part) : shown{part}, noise{part}, lost_rows{part}, lost_segs{part} {}

    ram_region shown;
    /// Shown, and never written.
    ram_region noise;
    /// Drawn in rows that the glass has never shown.
    ram_region lost_rows;
    /// Drawn in shown rows, beside the glass.
    ram_region lost_segs;
    bool anything_drawn = false;
};

/// `regs` says how to turn RAM bits into the addresses that the driver used. A plain fill of RAM that runs
/// over the edge of the glass does not count as lost drawing.
coverage measure_coverage(const controller& state, const registers& regs);

} // namespace oledsim
