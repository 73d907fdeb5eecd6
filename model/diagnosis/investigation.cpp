#include "model/diagnosis/investigation.h"

#include "model/base/text.h"
#include "model/diagnosis/experiment.h"

#include <fmt/format.h>

#include <utility>

namespace oledsim {
namespace {

using repair_finder = void (*)(workshop& shop);

/// Ways to read the bus. One mistake here can look like another, so all are tried and the best is taken.
constexpr std::array readings{mend_late_dc,   mend_spi_mode,           mend_spi_framing,
                              mend_bit_order, mend_cut_word,           mend_missing_control,
                              mend_co_bit,    mend_doubled_control,    mend_arguments_as_commands,
                              mend_stuck_dc,  mend_pixels_as_commands, mend_arguments_as_data};

/// Of these and the next, the first that has a repair that holds gives the cause. So a particular mistake
/// comes before the general advice for its symptom.
constexpr std::array before_unknown_opcodes{
    mend_commands_as_data, mend_unheard_bytes, mend_undone_init,      mend_lock,
    mend_write_command,    mend_cut_init,      mend_missing_argument, mend_address_mode};
constexpr std::array after_unknown_opcodes{mend_display_on, mend_pump, mend_rows, mend_window_size};
constexpr std::array for_pages{mend_pointer, mend_column_offset, mend_frame_window, mend_cut_rows};

constexpr int most_rounds = 6;

class investigation {
public:
    investigation(traffic sent, const test_bed& bed, std::vector<finding> noticed)
        : findings{std::move(noticed)}, sent_{std::move(sent)}, bed_{bed}, known_{findings} {}

    void run() {
        for (int round = 0; round < most_rounds && !sent_.items.empty(); ++round) {
            const scene read{sent_, bed_};
            experiment lab{read, known_};
            for (const repair_finder finder : readings)
                finder(lab);
            if (!lab.best && !try_each(lab, before_unknown_opcodes) && !try_without_unknown(lab) &&
                !try_each(lab, after_unknown_opcodes) && (read.part().graded || !try_each(lab, for_pages)))
                return;
            if (lab.best->code != finding_code::cmd_unknown || lab.best->weight != evidence::weak)
                record(*lab.best, lab.control());
            sent_ = std::move(lab.best->mended);
            known_ = std::move(lab.best->outcome.findings);
        }
    }

    std::vector<finding> findings;

private:
    template <class Finders>
    static bool try_each(experiment& lab, const Finders& finders) {
        return std::any_of(finders.begin(), finders.end(), [&](repair_finder finder) {
            finder(lab);
            return lab.best.has_value();
        });
    }

    /// An unknown opcode is a note if taking it out changes nothing that is seen.
    bool try_without_unknown(experiment& lab) {
        if (!lab.raises(finding_code::cmd_unknown))
            return false;
        const auto does_harm = [&](std::optional<std::uint8_t> opcode) {
            draft changes{lab.sent};
            strip_unknown(lab.sent, changes, opcode);
            return unknown_was_meant_to_show(lab.sent, opcode) || lab.changes_what_is_seen(changes);
        };
        draft changes{lab.sent};
        strip_unknown(lab.sent, changes);
        lab.offer({finding_code::cmd_unknown, evidence::certain, {}, changes});
        finding* found = find_finding(findings, finding_code::cmd_unknown);
        if (!lab.best || found == nullptr)
            return lab.best.has_value();
        if (!does_harm(std::nullopt)) {
            if (!is_cause(found->code)) {
                found->level = severity::note;
                found->message += "; this changes nothing that is seen";
            }
            lab.best->weight = evidence::weak;
        } else if (!does_harm(found->subject)) {
            // The one that matters goes first.
            const auto harmful =
                std::find_if(found->also.begin(), found->also.end(),
                             [&](const occurrence& each) { return does_harm(each.subject); });
            if (harmful != found->also.end()) {
                const occurrence first{found->where, found->message, found->fix};
                reword(*found, std::exchange(*harmful, first));
            }
        }
        return true;
    }

    bool is_cause(finding_code code) const {
        return std::find(causes_.begin(), causes_.end(), code) != causes_.end();
    }

    static void reword(finding& found, const occurrence& text) {
        if (!text.message.empty()) {
            found.where = text.where;
            found.message = text.message;
        }
        if (!text.fix.empty() || !text.message.empty())
            found.fix = text.fix.empty() ? entry_of(found.code).fix : text.fix;
    }

    void record(const proven_repair& repair, const trial& before) {
        // Misread bytes do other harm in each frame, and the record may have dropped the frame that did this.
        const bool vouches_for_gaps =
            repair.rereads && std::any_of(sent_.items.begin(), sent_.items.end(),
                                          [](const wire_item& item) { return item.what == item_kind::gap; });
        const auto was_there = [&](finding_code code) {
            return find_finding(before.findings, code) != nullptr ||
                   (vouches_for_gaps && shows_in_a_trial(code));
        };
        std::vector<finding_code> gone;
        for (const finding& each : findings)
            if (each.code != repair.code && !each.follows_from && !is_cause(each.code) &&
                was_there(each.code) &&
                (each.level == severity::note ? find_finding(repair.outcome.findings, each.code) == nullptr
                                              : !repair.outcome.raises(each.code)))
                gone.push_back(each.code);
        const finding* raised = find_finding(findings, repair.code);
        const bool explains = std::any_of(gone.begin(), gone.end(), [&](finding_code code) {
            return is_loud(*find_finding(findings, code));
        });
        // A fault that only an earlier repair has brought to light is not yet the user's to mend.
        if (is_cause(repair.code) || (raised != nullptr && raised->follows_from) ||
            (raised == nullptr &&
             (repair.text.message.empty() || (!explains && repair.weight != evidence::strong))))
            return;
        if (raised == nullptr) {
            findings.push_back(make_finding(repair.code, repair.text));
            findings.back().only_explains = repair.weight == evidence::weak;
        }
        causes_.push_back(repair.code);
        for (finding& each : findings) {
            const finding* left = find_finding(repair.outcome.findings, each.code);
            if (each.code == repair.code) {
                state_cause(each, repair, before, explains || before.raises(each.code));
            } else if (std::find(gone.begin(), gone.end(), each.code) != gone.end()) {
                each.follows_from = repair.code;
            } else if (repair.rereads && left != nullptr && !left->message.empty() && !each.follows_from &&
                       !is_cause(each.code)) {
                // What it said of the misread bytes would mislead.
                const severity level = each.level;
                each = *left;
                each.level = gravity(level) > gravity(left->level) ? level : left->level;
            }
        }
    }

    void state_cause(finding& cause, const proven_repair& repair, const trial& before,
                     bool had_symptoms) const {
        reword(cause, repair.text);
        if (!repair.text.message.empty())
            cause.also.clear();
        const bool lights = repair.outcome.ends_lit && !before.ends_lit;
        if (cause.level == severity::note)
            cause.level = severity::warning;
        // A bare init is not meant to light anything, and a capture may have missed its AF.
        if (lights && cause.code != finding_code::panel_never_on)
            cause.level = severity::error;
        std::vector<std::string> uncovered;
        for (const finding& each : repair.outcome.findings)
            if (repair.outcome.raises(each.code) && !before.raises(each.code) &&
                each.code != finding_code::cmd_unknown)
                uncovered.emplace_back(name_of(each.code));
        cause.fix_tried = true;
        cause.fix += fmt::format(" Tried on a copy of this run: {}{}.",
                                 lights         ? "the glass lights"
                                 : had_symptoms ? "the symptoms go"
                                                : "it changes what the glass shows",
                                 uncovered.empty() ? "" : ", and " + list_of(uncovered) + " would come next");
    }

    traffic sent_;
    const test_bed& bed_;
    /// The findings of sent_, with the repairs so far.
    std::vector<finding> known_;
    std::vector<finding_code> causes_;
};

} // namespace

std::vector<finding> investigate(traffic sent, const test_bed& bed, std::vector<finding> noticed) {
    investigation inquiry{std::move(sent), bed, std::move(noticed)};
    inquiry.run();
    return std::move(inquiry.findings);
}

} // namespace oledsim
