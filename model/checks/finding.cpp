#include "model/checks/finding.h"

#include <algorithm>

namespace oledsim {
namespace {

constexpr std::size_t most_further_occurrences = 7;

} // namespace

finding* finding_log::find(finding_code code) {
    for (finding& known : findings_)
        if (known.code == code)
            return &known;
    return nullptr;
}

bool finding_log::has(finding_code code) const {
    return std::any_of(findings_.begin(), findings_.end(), [&](const finding& f) { return f.code == code; });
}

bool finding_log::count_repeat(finding_code code, int subject) {
    finding* known = find(code);
    if (known == nullptr)
        return false;
    ++known->count;
    return known->also.size() == most_further_occurrences ||
           std::find(subjects_.begin(), subjects_.end(), std::pair{code, subject}) != subjects_.end();
}

void finding_log::add_new(finding_code code, int subject, occurrence what) {
    subjects_.emplace_back(code, subject);
    if (finding* known = find(code)) {
        known->also.push_back(std::move(what));
        return;
    }
    finding& added = findings_.emplace_back();
    added.code = code;
    added.level = entry_of(code).level;
    added.where = what.where;
    added.message = std::move(what.message);
    added.fix = what.fix.empty() ? entry_of(code).fix : what.fix;
    if (listener_)
        listener_(added);
}

} // namespace oledsim
