#include "model/diagnosis/experiment.h"

#include "model/diagnosis/content.h"

namespace oledsim {
namespace {

/// Fewer is better.
int trouble_of(const trial& outcome) {
    int trouble = 0;
    for (const finding& each : outcome.findings)
        trouble += gravity(each.level);
    return trouble;
}

} // namespace

bool shows_in_a_trial(finding_code code) {
    constexpr std::array elsewhere{finding_code::i2c_bus_load,          finding_code::i2c_no_device,
                                   finding_code::i2c_no_stop,           finding_code::i2c_no_ack,
                                   finding_code::i2c_weak_ack,          finding_code::power_pin_level,
                                   finding_code::capture_unknown_level, finding_code::spi_mode,
                                   finding_code::input_no_traffic,      finding_code::capture_undersampled,
                                   finding_code::program_failed,        finding_code::program_stuck,
                                   finding_code::program_unit_off,      finding_code::program_overrun,
                                   finding_code::picture_mismatch,      finding_code::par_read_and_write};
    return !is_timing_limit(code) && std::find(elsewhere.begin(), elsewhere.end(), code) == elsewhere.end();
}

experiment::experiment(const scene& traffic_so_far, const std::vector<finding>& known)
    : workshop{traffic_so_far}, known_{known} {}

bool experiment::raises(finding_code code) const {
    const finding* found = find_finding(known_, code);
    return found != nullptr && found->level != severity::note;
}

bool experiment::has_symptoms() const {
    return std::any_of(known_.begin(), known_.end(), [](const finding& each) {
        return each.level != severity::note && shows_in_a_trial(each.code);
    });
}

const trial& experiment::control() {
    if (!control_)
        control_.emplace(sent.all, sent.bed);
    return *control_;
}

bool experiment::changes_what_is_seen(const draft& changes) {
    return trial{changes.finish(), sent.bed}.seen != control().seen;
}

bool experiment::holds(const repair& candidate, const trial& outcome, int sense) {
    const trial& before = control();
    if (candidate.weight == evidence::certain)
        return !outcome.raises(candidate.code);
    const auto only_in = [](const trial& one, const trial& other) {
        return std::any_of(one.findings.begin(), one.findings.end(), [&](const finding& each) {
            return one.raises(each.code) && !other.raises(each.code);
        });
    };
    const bool helps = only_in(before, outcome);
    if (candidate.weight == evidence::strong)
        return helps || outcome.seen != before.seen;
    // One garbled stream can have fewer findings than another by chance, so the commands must make sense too.
    if (candidate.rereads)
        return helps && sense >= 2 &&
               (sense > sense_of(sent) || (sense == sense_of(sent) && !only_in(outcome, before)));
    // The set-up is judged only on a lit glass, so lighting it may bring other faults to light.
    return helps &&
           (!only_in(outcome, before) || (!before.ends_lit && outcome.ends_lit) ||
            (before.raises(finding_code::panel_never_on) && !outcome.raises(finding_code::panel_never_on)));
}

void experiment::offer(const repair& candidate) {
    if (candidate.changes.empty() || (candidate.weight == evidence::weak && !has_symptoms()))
        return;
    traffic mended = candidate.changes.finish();
    // After a gap, the record has the pointer of the run as it was, which a new reading does not share.
    if (candidate.rereads)
        mended.items.erase(
            std::remove_if(mended.items.begin(), mended.items.end(),
                           [](const wire_item& item) { return item.what == item_kind::restore; }),
            mended.items.end());
    trial outcome{mended, sent.bed};
    const int sense = candidate.rereads ? sense_of(scene{mended, sent.bed}) : 0;
    if (!holds(candidate, outcome, sense) || (best && std::pair{-sense, trouble_of(outcome)} >=
                                                          std::pair{-best->sense, trouble_of(best->outcome)}))
        return;
    best = proven_repair{candidate.code,    candidate.weight,   candidate.text, candidate.rereads,
                         std::move(mended), std::move(outcome), sense};
}

} // namespace oledsim
