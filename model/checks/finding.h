// Findings are data. The terminal, JSON, JUnit and the viewer are views of them.
#pragma once

#include "model/checks/catalogue.h"

#include <algorithm>
#include <functional>

namespace oledsim {

/// A place in the user's input.
struct source_line {
    source_line() = default;
    source_line(std::uint16_t input, std::uint32_t number, std::uint16_t input_part = 0)
        : file{input}, part{input_part}, line{number} {}

    /// Which of the run's inputs; the model only passes it on.
    std::uint16_t file = 0;
    /// Which of that input's files, where it has several; 0 is the first.
    std::uint16_t part = 0;
    /// 0 where the input has no lines.
    std::uint32_t line = 0;
};

/// When something happened, and which line caused it.
struct origin {
    picoseconds time{};
    source_line source;
};

struct occurrence {
    origin where;
    std::string message;
    /// Empty for the catalogue's general advice.
    std::string fix;
    /// What tells it from the finding's other occurrences, such as an opcode. The log sets it.
    int subject = 0;
};

struct finding {
    finding_code code{};
    severity level = severity::error;
    origin where;
    std::string message;
    std::string fix;
    /// How often it happened, the first time included.
    std::uint64_t count = 1;
    /// The first few later occurrences that say something new.
    std::vector<occurrence> also;
    /// For a broken timing limit: the length of the first bad interval, which ends at `where`.
    std::optional<picoseconds> measured;
    /// Of the first occurrence.
    int subject = 0;
    /// The finding that explains this one. The verdict then makes this a note, and that one as grave as this
    /// was.
    std::optional<finding_code> follows_from;
    /// The fix was tried on a copy of the run.
    bool fix_tried = false;
    /// It was put forward only to explain other findings, and counts for nothing once those are waived.
    bool only_explains = false;
};

/// An error or a warning that nothing else explains.
inline bool is_loud(const finding& each) {
    return each.level != severity::note && !each.follows_from;
}

/// With the catalogue's severity, and its advice unless `what` has some.
finding make_finding(finding_code code, occurrence what);

template <class Findings>
auto* find_finding(Findings& all, finding_code code) {
    const auto found =
        std::find_if(all.begin(), all.end(), [&](const finding& each) { return each.code == code; });
    return found != all.end() ? &*found : nullptr;
}

/// Collects findings and folds repeats, so that its size does not grow with the input.
class finding_log {
public:
    /// Counts one more. `describe` returns an occurrence, and is called only if `subject` is new for the
    /// code.
    template <class Describe>
    void add(finding_code code, int subject, const Describe& describe) {
        if (count_repeat(code, subject))
            return;
        add_new(code, subject, describe());
    }
    void add(finding_code code, const occurrence& what, int subject = 0) {
        add(code, subject, [&] { return what; });
    }

    /// For a finding whose severity depends on the case.
    void add(finding_code code, severity level, const occurrence& what) {
        add(code, what);
        find(code)->level = level;
    }

    /// Calls `listener` with each finding as it first appears.
    void listen(std::function<void(const finding&)> listener) { listener_ = std::move(listener); }

    finding* find(finding_code code) { return find_finding(findings_, code); }
    bool has(finding_code code) const { return find_finding(findings_, code) != nullptr; }
    /// How many different things have been noticed.
    std::size_t variety() const { return subjects_.size(); }
    /// In the order in which they first appeared.
    const std::vector<finding>& all() const { return findings_; }

private:
    bool count_repeat(finding_code code, int subject);
    void add_new(finding_code code, int subject, occurrence what);

    std::vector<finding> findings_;
    std::vector<std::pair<finding_code, int>> subjects_;
    std::function<void(const finding&)> listener_;
};

} // namespace oledsim
