// Findings are data. The terminal, JSON, JUnit and the viewer are views of them.
#pragma once

#include "model/checks/catalogue.h"

#include <functional>

namespace oledsim {

/// A place in the user's input.
struct source_line {
    /// Which of the run's input files; the model only passes it on.
    std::uint16_t file = 0;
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
    /// The finding that explains this one, which is then only a note.
    std::optional<finding_code> follows_from;
};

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

    /// Calls `listener` with each finding as it first appears.
    void listen(std::function<void(const finding&)> listener) { listener_ = std::move(listener); }

    finding* find(finding_code code);
    bool has(finding_code code) const;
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
