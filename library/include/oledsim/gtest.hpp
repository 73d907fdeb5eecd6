// GoogleTest matchers for an oledsim::oled or oled_view. A failure prints the findings, or the difference.
#pragma once

#include <oledsim/oledsim.hpp>

#include <gmock/gmock.h>

#include <algorithm>

namespace oledsim {

inline std::ostream& operator<<(std::ostream& out, const oled_view& display) {
    return out << "a " << display.width() << "x" << display.height() << " display";
}

inline std::ostream& operator<<(std::ostream& out, const oled_finding& finding) {
    return out << finding.code << ": " << finding.message;
}

MATCHER(Passes, negation ? "has an error finding" : "has no error finding") {
    *result_listener << "\n" << arg.report();
    return arg.passed();
}

MATCHER(HasNoFindings, negation ? "has a finding" : "has no finding") {
    *result_listener << "\n" << arg.report();
    return arg.passed() && arg.findings().empty();
}

MATCHER_P(HasFinding, code, std::string{negation ? "lacks" : "has"} + " the finding " + code) {
    *result_listener << "\n" << arg.report();
    const std::vector<oled_finding> all = arg.findings();
    return std::any_of(all.begin(), all.end(),
                       [this](const oled_finding& each) { return each.code == code; });
}

MATCHER_P(ShowsPicture, path, std::string{negation ? "does not show " : "shows "} + path) {
    std::string drawing;
    const long differences = arg.compare(path, &drawing);
    *result_listener << "\n" << drawing;
    return differences == 0;
}

} // namespace oledsim
