#include "model/diagnosis/diagnosis.h"

#include "model/diagnosis/experiment.h"
#include "model/diagnosis/investigation.h"
#include "model/diagnosis/other_modules.h"

namespace oledsim {
namespace {

/// Makes the findings that pass `test` follow from `cause`, if that is among them.
template <class Test>
bool blame(std::vector<finding>& findings, finding_code cause, const Test& test) {
    if (find_finding(findings, cause) == nullptr)
        return false;
    for (finding& each : findings)
        if (each.code != cause && test(each.follows_from.value_or(each.code)))
            each.follows_from = cause;
    return true;
}

bool comes_of_a_lost_byte(finding_code code) {
    return code == finding_code::panel_never_on || code == finding_code::cmd_incomplete;
}

bool is_about_the_supplies(finding_code code) {
    return code == finding_code::power_range || code == finding_code::power_sequence ||
           code == finding_code::power_bus_unpowered || code == finding_code::reset_missing;
}

/// Where the bytes themselves are missing or in doubt, there is nothing to experiment on. True if so.
bool blame_the_input(std::vector<finding>& findings) {
    const auto decoded = [](finding_code code) {
        return shows_in_a_trial(code) && !is_about_the_supplies(code);
    };
    if (blame(findings, finding_code::capture_undersampled, [&](finding_code code) {
            return decoded(code) || code == finding_code::i2c_no_device ||
                   code == finding_code::i2c_no_stop || code == finding_code::i2c_no_ack ||
                   code == finding_code::input_no_traffic || code == finding_code::spi_mode;
        }))
        return true;
    blame(findings, finding_code::i2c_weak_ack,
          [](finding_code code) { return code == finding_code::i2c_no_ack; });
    if (find_finding(findings, finding_code::input_no_traffic) == nullptr) {
        blame(findings, finding_code::par_read_and_write, comes_of_a_lost_byte);
        blame(findings, finding_code::program_failed, comes_of_a_lost_byte);
        blame(findings, finding_code::program_stuck, comes_of_a_lost_byte);
        return blame(findings, finding_code::capture_no_init, depends_on_the_module);
    }
    const auto comes_of_silence = [&](finding_code code) {
        return decoded(code) || code == finding_code::input_no_traffic;
    };
    // Traffic to other devices is no sign of a wrong address in a firmware that never got as far as the
    // display.
    for (const finding_code cause : {finding_code::program_stuck, finding_code::program_unit_off})
        if (blame(findings, cause, [&](finding_code code) {
                return comes_of_silence(code) || code == finding_code::i2c_no_device;
            }))
            return true;
    for (const finding_code cause :
         {finding_code::i2c_no_device, finding_code::i2c_control_byte, finding_code::par_read_and_write,
          finding_code::power_bus_unpowered, finding_code::program_failed, finding_code::input_no_traffic})
        if (blame(findings, cause, comes_of_silence))
            break;
    return true;
}

/// What is missing from the traffic is no fault of the driver's if part of it could not be run.
void excuse_omissions(std::vector<finding>& findings, missing_traffic missing) {
    constexpr std::array of_commands{
        finding_code::panel_never_on, finding_code::panel_dark,     finding_code::power_no_panel_supply,
        finding_code::panel_mux,      finding_code::panel_com_pins, finding_code::panel_no_iref,
        finding_code::panel_mirrored, finding_code::ram_off_glass,  finding_code::cmd_incomplete};
    for (finding& each : findings) {
        const bool is_excused = each.code == finding_code::ram_unwritten_visible ||
                                (missing == missing_traffic::commands &&
                                 std::count(of_commands.begin(), of_commands.end(), each.code) > 0);
        if (missing == missing_traffic::none || !is_excused)
            continue;
        // A dark glass is still worth a warning, though nobody can be blamed for it.
        each.level = each.level == severity::error || each.code == finding_code::panel_never_on
                         ? severity::warning
                         : severity::note;
        each.message += ", unless a call that was skipped sees to it";
        each.fix = "Give the source of the skipped calls as well, or say what they do with --call.";
    }
}

} // namespace

std::vector<finding> diagnose(const display& core, const diagnosis_options& options) {
    std::vector<finding> findings = core.log().all();
    excuse_omissions(findings, core.traits().missing);
    // Reads move the pointer, and the record does not have them.
    if (blame_the_input(findings) || (core.ram_was_read() && is_parallel(options.bus)) ||
        core.traits().missing == missing_traffic::commands)
        return findings;
    const test_bed bed{&core.state().spec(), options.bus, options.oscillator, core.traits(), core.ended_at()};
    const traffic sent = core.record().expand();
    if (suggest_chip(findings, sent, bed))
        return findings;
    findings = investigate(sent, bed, std::move(findings));
    // A bridge can tell that a word was spoilt without its having reached the pins, where no repair finds it.
    for (const finding_code spoilt :
         {finding_code::spi_dc_mid_byte, finding_code::spi_partial_byte, finding_code::program_overrun})
        if (const finding* found = find_finding(findings, spoilt);
            found != nullptr && is_loud(*found) && !found->fix_tried)
            blame(findings, spoilt, comes_of_a_lost_byte);
    if (std::any_of(findings.begin(), findings.end(),
                    [](const finding& each) { return is_loud(each) && shows_in_a_trial(each.code); }))
        suggest_module(findings, sent, bed, options.module_defaulted);
    return findings;
}

} // namespace oledsim
