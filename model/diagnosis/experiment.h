// One round of the diagnosis: tries repairs on some traffic, and keeps the best.
#pragma once

#include "model/diagnosis/repair.h"
#include "model/diagnosis/trial.h"

namespace oledsim {

/// A repair that has held up.
struct proven_repair {
    finding_code code;
    evidence weight;
    occurrence text;
    bool rereads;
    traffic mended;
    trial outcome;
    int sense;
};

class experiment : public workshop {
public:
    /// `known` are the findings of that traffic. It is played only if there is something to compare it with.
    experiment(const scene& traffic_so_far, const std::vector<finding>& known);

    bool raises(finding_code code) const override;
    bool has_symptoms() const override;
    void offer(const repair& candidate) override;

    /// The traffic without any repair.
    const trial& control();
    bool changes_what_is_seen(const draft& changes);

    std::optional<proven_repair> best;

private:
    bool holds(const repair& candidate, const trial& outcome, int sense);

    const std::vector<finding>& known_;
    std::optional<trial> control_;
};

/// Whether a finding comes from what the bytes say, so that a trial can show it. Bus timing does not.
bool shows_in_a_trial(finding_code code);

} // namespace oledsim
