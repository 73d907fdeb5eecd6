// From everything that was noticed to what is reported: waivers, and one finding for one cause.
#pragma once

#include "model/checks/finding.h"

namespace oledsim {

struct verdict_policy {
    /// Waived finding names; `*` stands for any run of characters.
    std::vector<std::string> allowed;
    /// Warnings fail the run.
    bool strict = false;
    bool show_notes = false;
};

struct verdict {
    bool passed = true;
    /// Errors, then warnings, then notes; each by time.
    std::vector<finding> findings;
    std::vector<finding> waived;
    /// How many notes were left out of `findings`.
    int hidden_notes = 0;

    int count(severity level) const;
};

/// Throws input_error if `pattern` matches no finding's name.
void validate_waiver(std::string_view pattern);

/// A finding that another follows from must not itself follow from a third.
verdict reach_verdict(std::vector<finding> noticed, const verdict_policy& policy);

} // namespace oledsim
