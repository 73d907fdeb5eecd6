#include "model/checks/verdict.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

#include <fnmatch.h>

#include <algorithm>

namespace oledsim {
namespace {

bool matches(std::string_view pattern, std::string_view name) {
    return fnmatch(lower(pattern).c_str(), std::string{name}.c_str(), 0) == 0;
}

bool is_allowed(const verdict_policy& policy, finding_code code) {
    return std::any_of(policy.allowed.begin(), policy.allowed.end(),
                       [&](const std::string& p) { return matches(p, name_of(code)); });
}

/// Makes each cause as grave as its symptoms, and those notes. Returns the causes of which nothing is left
/// to explain.
std::vector<finding_code> fold_symptoms(std::vector<finding>& noticed, const verdict_policy& policy) {
    std::vector<finding_code> idle;
    for (const finding& each : noticed)
        if (each.only_explains)
            idle.push_back(each.code);
    for (finding& symptom : noticed) {
        finding* cause = symptom.follows_from ? find_finding(noticed, *symptom.follows_from) : nullptr;
        // Waiving a cause must not waive, unseen, the errors that it brought about.
        if (cause == nullptr || (symptom.level == severity::error && is_allowed(policy, cause->code))) {
            symptom.follows_from.reset();
            continue;
        }
        if (symptom.level != severity::note && !is_allowed(policy, symptom.code)) {
            cause->level = gravity(symptom.level) > gravity(cause->level) ? symptom.level : cause->level;
            idle.erase(std::remove(idle.begin(), idle.end(), cause->code), idle.end());
        }
        // A CI script may look for this one, whatever its cause.
        if (symptom.code != finding_code::input_no_traffic)
            symptom.level = severity::note;
    }
    return idle;
}

} // namespace

int verdict::count(severity level) const {
    return static_cast<int>(
        std::count_if(findings.begin(), findings.end(), [&](const finding& f) { return f.level == level; }));
}

void validate_waiver(std::string_view pattern) {
    for (const catalogue_entry& entry : catalogue())
        if (matches(pattern, entry.name))
            return;
    const std::string hint = suggestion(pattern, names_of(catalogue()));
    throw input_error{in_quotes(pattern) + " matches no finding" + (hint.empty() ? "." : hint) +
                      " `oledsim explain` lists them"};
}

verdict reach_verdict(std::vector<finding> noticed, const verdict_policy& policy) {
    const std::vector<finding_code> idle = fold_symptoms(noticed, policy);
    std::stable_sort(noticed.begin(), noticed.end(), [](const finding& a, const finding& b) {
        return a.level != b.level ? gravity(a.level) > gravity(b.level) : a.where.time < b.where.time;
    });

    verdict result;
    for (finding& each : noticed) {
        if (each.level == severity::note && !policy.show_notes) {
            ++result.hidden_notes;
        } else if (is_allowed(policy, each.code) ||
                   std::find(idle.begin(), idle.end(), each.code) != idle.end()) {
            result.waived.push_back(std::move(each));
        } else {
            if (each.level == severity::error || (each.level == severity::warning && policy.strict))
                result.passed = false;
            result.findings.push_back(std::move(each));
        }
    }
    return result;
}

} // namespace oledsim
