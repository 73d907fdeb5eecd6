#include "model/checks/verdict.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

#include <fnmatch.h>

#include <algorithm>

namespace oledsim {
namespace {

struct cascade {
    finding_code cause;
    /// Patterns of the findings that the cause brings about.
    std::string_view consequences;
};

// After lost or misread bytes, nothing that the decoder concluded is the driver's fault.
constexpr std::string_view whatever_was_decoded =
    "cmd.* ram.* panel.* power.no_panel_supply power.pump_overload";

constexpr std::array<cascade, 12> cascades{{
    {finding_code::program_failed, "panel.never_on cmd.incomplete"},
    {finding_code::capture_undersampled, whatever_was_decoded},
    {finding_code::capture_undersampled,
     "spi.partial_byte spi.dc_mid_byte i2c.no_* i2c.control_byte capture.no_init"},
    {finding_code::i2c_no_device, "panel.never_on capture.no_init"},
    {finding_code::i2c_control_byte, whatever_was_decoded},
    {finding_code::spi_dc_mid_byte, whatever_was_decoded},
    {finding_code::spi_partial_byte, "cmd.* ram.unwritten_visible panel.*"},
    {finding_code::power_bus_unpowered, "panel.never_on"},
    {finding_code::reset_traffic, "panel.never_on"},
    {finding_code::cmd_locked, "panel.never_on"},
    {finding_code::capture_no_init, "power.no_panel_supply ram.unwritten_visible ram.off_glass panel.*"},
    {finding_code::ram_off_glass, "ram.unwritten_visible"},
}};

bool matches(std::string_view pattern, std::string_view name) {
    return fnmatch(lower(pattern).c_str(), std::string{name}.c_str(), 0) == 0;
}

template <class Patterns>
bool matches_any(const Patterns& patterns, finding_code code) {
    return std::any_of(patterns.begin(), patterns.end(),
                       [&](const auto& p) { return matches(p, name_of(code)); });
}

void mark_consequences(std::vector<finding>& noticed, const verdict_policy& policy) {
    for (const cascade& rule : cascades) {
        const auto is_cause = [&](const finding& f) { return f.code == rule.cause && !f.follows_from; };
        if (std::none_of(noticed.begin(), noticed.end(), is_cause))
            continue;
        // Waiving an error must not waive, unseen, the errors that it brought about.
        const bool cause_hidden =
            entry_of(rule.cause).level == severity::error && matches_any(policy.allowed, rule.cause);
        for (finding& other : noticed)
            if (!other.follows_from && other.level != severity::note &&
                !(cause_hidden && other.level == severity::error) &&
                matches_any(split(rule.consequences), other.code))
                other.follows_from = rule.cause;
    }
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
    mark_consequences(noticed, policy);
    for (finding& each : noticed)
        if (each.follows_from)
            each.level = severity::note;
    std::stable_sort(noticed.begin(), noticed.end(), [](const finding& a, const finding& b) {
        return a.level != b.level ? gravity(a.level) > gravity(b.level) : a.where.time < b.where.time;
    });

    verdict result;
    for (finding& each : noticed) {
        if (each.level == severity::note && !policy.show_notes) {
            ++result.hidden_notes;
        } else if (matches_any(policy.allowed, each.code)) {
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
