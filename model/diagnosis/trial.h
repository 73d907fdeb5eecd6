#pragma once

#include "model/diagnosis/scene.h"

namespace oledsim {

/// What comes of playing some traffic into a fresh display. Bus timing is not judged.
struct trial {
    trial(const traffic& sent, const test_bed& bed);

    /// Whether it is there as an error or a warning.
    bool raises(finding_code code) const;

    std::vector<finding> findings;
    /// A hash of what the glass showed in each pause and at the end. Equal hashes mean that a person would
    /// see no difference.
    std::size_t seen = 0;
    bool ends_lit = false;
};

} // namespace oledsim
