#include "model/diagnosis/other_modules.h"

#include "model/base/text.h"
#include "model/diagnosis/content.h"
#include "model/diagnosis/experiment.h"
#include "model/diagnosis/investigation.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

std::pair<traffic, test_bed> moved_to(const module_spec& other, traffic sent, test_bed bed) {
    bed.spec = &other;
    if (sent.rails.empty())
        sent.starting_rails = other.usual_rails(other.supplies.front());
    return {std::move(sent), bed};
}

/// The built-in modules on which the traffic has no error or warning: the likeliest, and any as likely.
std::vector<std::string> modules_that_suit(const traffic& sent, const test_bed& bed) {
    std::vector<std::string> best;
    std::tuple<bool, bool, bool, std::size_t> least_doubt;
    for (const std::string& name : builtin_module_names()) {
        if (name == bed.spec->name)
            continue;
        const module_spec other = builtin_module(name);
        if (other.part->graded.has_value() != bed.spec->part->graded.has_value())
            continue;
        auto [copy, moved] = moved_to(other, sent, bed);
        // An init is written for a datasheet module only if it scans just that glass.
        const bool generic = starts_with(name, lower(other.part->name));
        if (!other.offers(bed.bus) || (!generic && scene{copy, moved}.last.mux != other.panel.coms.size()))
            continue;
        const trial outcome{copy, moved};
        const auto loud = [](const finding& each) {
            return is_loud(each) && each.code != finding_code::cmd_unknown;
        };
        if (std::any_of(outcome.findings.begin(), outcome.findings.end(), loud))
            continue;
        const std::vector<finding> there = investigate(std::move(copy), moved, outcome.findings);
        if (std::any_of(there.begin(), there.end(), is_loud))
            continue;
        // Generic glass is the commonest, and of that the plainest.
        const std::tuple doubt{!generic, other.part != bed.spec->part,
                               outcome.raises(finding_code::cmd_unknown), name.size()};
        if (best.empty() || doubt < least_doubt)
            best.clear();
        if (best.empty() || doubt == least_doubt) {
            best.push_back(name);
            least_doubt = doubt;
        }
    }
    return best;
}

} // namespace

bool depends_on_the_module(finding_code code) {
    constexpr std::array codes{finding_code::cmd_unknown,
                               finding_code::cmd_bad_argument,
                               finding_code::ram_unwritten_visible,
                               finding_code::ram_off_glass,
                               finding_code::ram_window,
                               finding_code::ram_column_wrap,
                               finding_code::ram_address_mode,
                               finding_code::panel_com_pins,
                               finding_code::panel_mux,
                               finding_code::panel_mirrored,
                               finding_code::panel_no_iref,
                               finding_code::panel_dark,
                               finding_code::power_no_panel_supply};
    return std::find(codes.begin(), codes.end(), code) != codes.end();
}

bool suggest_chip(std::vector<finding>& findings, const traffic& sent, const test_bed& bed) {
    const auto is_decoded = [](const finding& each) { return is_loud(each) && shows_in_a_trial(each.code); };
    finding* cause = find_finding(findings, finding_code::cmd_unknown);
    if (cause == nullptr || !is_loud(*cause))
        return false;
    const int least_sense = std::max(sense_of(scene{sent, bed}) + 3, 4);
    std::optional<module_spec> best;
    std::pair<int, std::ptrdiff_t> least_doubt;
    for (const std::string& name : builtin_module_names()) {
        module_spec other = builtin_module(name);
        if (other.part == bed.spec->part || (!other.part->graded && !bed.spec->part->graded) ||
            !other.offers(bed.bus) || !starts_with(name, lower(other.part->name)))
            continue;
        const auto [copy, moved] = moved_to(other, sent, bed);
        const int sense = sense_of(scene{copy, moved});
        if (sense < least_sense)
            continue;
        const std::vector<finding> there = trial{copy, moved}.findings;
        const std::pair doubt{-sense, std::count_if(there.begin(), there.end(), is_decoded) * 100 +
                                          static_cast<std::ptrdiff_t>(name.size())};
        if (!best || doubt < least_doubt) {
            least_doubt = doubt;
            best = std::move(other);
        }
    }
    if (!best)
        return false;
    for (finding& each : findings)
        if (&each != cause && is_decoded(each))
            each.follows_from = cause->code;
    cause->also.clear();
    cause->message =
        fmt::format("this traffic is written for another chip, such as the {}, and the module {} has an {}",
                    best->part->name, bed.spec->name, bed.spec->part->name);
    cause->fix = fmt::format("Pass --module {} if that is yours. If not, use a driver for the {}.",
                             best->name, bed.spec->part->name);
    return true;
}

void suggest_module(std::vector<finding>& findings, const traffic& sent, const test_bed& bed,
                    bool defaulted) {
    finding* first = nullptr;
    for (finding& each : findings) {
        if (!is_loud(each) || !shows_in_a_trial(each.code))
            continue;
        if (!depends_on_the_module(each.code))
            return;
        if (first == nullptr || std::pair{-gravity(each.level), each.where.time} <
                                    std::pair{-gravity(first->level), first->where.time})
            first = &each;
    }
    const std::vector<std::string> names =
        first != nullptr ? modules_that_suit(sent, bed) : std::vector<std::string>{};
    if (names.empty())
        return;
    const std::string clean = "this traffic is clean on " + list_of(names);
    if (!defaulted) {
        first->message += "; " + clean;
        return;
    }
    first->message = fmt::format("{}, and no module was named. On the default, {}, {}", clean, bed.spec->name,
                                 first->message);
    first->fix = fmt::format("Pass --module {} if that is yours. If not: {}", names.front(), first->fix);
}

} // namespace oledsim
