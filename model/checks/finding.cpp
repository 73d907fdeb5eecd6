#include "model/checks/finding.h"

#include <algorithm>

namespace oledsim {
namespace {

constexpr std::size_t most_further_occurrences = 7;

} // namespace

finding make_finding(finding_code code, occurrence what) {
    finding made;
    made.code = code;
    made.level = entry_of(code).level;
    made.where = what.where;
    made.message = std::move(what.message);
    made.fix = what.fix.empty() ? entry_of(code).fix : what.fix;
    made.subject = what.subject;
    return made;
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
    what.subject = subject;
    subjects_.emplace_back(code, subject);
    if (finding* known = find(code)) {
        known->also.push_back(std::move(what));
        return;
    }
    const finding& added = findings_.emplace_back(make_finding(code, std::move(what)));
    if (listener_)
        listener_(added);
}

} // namespace oledsim
