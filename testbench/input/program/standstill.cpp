#include "testbench/input/program/standstill.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim {
namespace {

/// More addresses than this are a scan of the bus.
constexpr std::size_t most_devices = 6;
/// Some libraries call it as they open the bus.
constexpr unsigned general_call = 0;

/// The display's two addresses, their neighbours, and what comes of shifting them the wrong way.
bool is_meant_for_the_display(i2c_address address) {
    constexpr std::array<unsigned, 9> likely{0x3C, 0x3D, 0x3E, 0x3F, 0x1E, 0x78, 0x7A, 0x70, 0x74};
    return std::count(likely.begin(), likely.end(), value_of(address)) > 0;
}

bool gave_up(const standstill& end) {
    const std::string function = lower(end.calls.substr(0, end.calls.find(' ')));
    const auto names = split("error fault assert abort panic fatal");
    return end.what == activity::halted_in_handler ||
           (end.what == activity::halted &&
            std::any_of(names.begin(), names.end(), [&](auto name) { return contains(function, name); }));
}

std::string whereabouts(const standstill& end) {
    const std::string place = end.calls.empty() ? "" : " in " + end.calls;
    switch (end.what) {
    case activity::polling:
        return fmt::format("the {} waits for {}{}{}{}", end.noun, end.awaited, place,
                           end.reason.empty() ? "" : ", but ", end.reason);
    case activity::halted: return fmt::format("the {} has stopped in an endless loop{}", end.noun, place);
    case activity::halted_in_handler:
        return fmt::format("the {} has stopped in an endless loop in an interrupt's handler: {}", end.noun,
                           end.calls);
    default: return fmt::format("as the run ends, the {} is still running{}", end.noun, place);
    }
}

} // namespace

standstill_verdict judge(const standstill& end, const i2c_peers& peers, bool lit) {
    std::vector<std::string> absent;
    bool display_missed = false;
    for (const i2c_address address : peers.unanswered()) {
        display_missed = display_missed || (is_meant_for_the_display(address) && !peers.display_heard());
        if (!is_meant_for_the_display(address) && value_of(address) != general_call &&
            peers.unanswered().size() <= most_devices)
            absent.push_back(fmt::format("{:02X}", value_of(address)));
    }
    std::vector<std::string> obstacles;
    std::string fix;
    if (!absent.empty()) {
        obstacles.push_back("nothing answered at I2C address " + list_of(absent));
        fix = fmt::format("If another device is there, add it with --device {0}, or with --device {0}=HEX to "
                          "give the bytes that it answers with.",
                          absent[0]);
    }
    if (!end.units_lacking.empty())
        obstacles.push_back(fmt::format("it uses {}, which {} not simulated", list_of(end.units_lacking),
                                        end.units_lacking.size() > 1 ? "are" : "is"));

    standstill_verdict verdict{{}, end.units_off};
    const bool silent = !peers.display_heard() && !display_missed;
    const bool is_over = end.what == activity::crashed || end.what == activity::ended;
    if (end.what != activity::crashed && end.reason.empty() && silent && !end.units_off.empty() &&
        absent.empty()) {
        verdict.fault = {finding_code::program_unit_off, end.units_off[0]};
        verdict.remarks.erase(verdict.remarks.begin());
    } else if (!is_over && (!end.reason.empty() || (gave_up(end) && !display_missed) ||
                            (silent && (end.what != activity::running || !obstacles.empty())))) {
        std::string text = whereabouts(end);
        for (const std::string& obstacle : end.reason.empty() ? obstacles : std::vector<std::string>{})
            text += "; " + obstacle;
        verdict.fault = {finding_code::program_stuck, text,
                         end.reason.empty() ? fix
                         : contains(end.reason, "simulated")
                             ? "Build the firmware so that it does not wait for that, if only for this test."
                             : "Set the unit up before waiting for it."};
        return verdict;
    }
    for (const std::string& obstacle : obstacles)
        verdict.remarks.push_back(
            obstacle + (&obstacle == obstacles.data() && !absent.empty() ? "; --device adds one" : ""));
    if (!lit && !is_over)
        verdict.remarks.push_back(whereabouts(end) +
                                  (end.what == activity::running ? "; --for gives it longer" : "") +
                                  (end.what == activity::running && !end.awaited.empty()
                                       ? ", and --press can interrupt it by " + end.awaited
                                       : ""));
    return verdict;
}

} // namespace oledsim
