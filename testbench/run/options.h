#pragma once

#include "model/checks/verdict.h"
#include "model/core/scan_clock.h"
#include "testbench/stimulus/input_options.h"

namespace oledsim {

/// How the edges reach the SystemC module. The results are the same; batches are faster.
enum class drive_mode : std::uint8_t { batches, pins };
inline constexpr std::array all_drive_modes{drive_mode::batches, drive_mode::pins};

constexpr std::string_view name_of(drive_mode mode) {
    return mode == drive_mode::pins ? "pins" : "batches";
}

struct run_result;
/// How the run would end if it ended now. It can be called until simulate() returns.
using result_preview = std::function<run_result()>;

/// Each optional overrides what the input says, or what is detected.
struct run_options : input_options {
    std::string input;
    std::optional<std::string> init;
    std::optional<supply_kind> supply;
    std::optional<volts> vdd;
    oscillator_speed oscillator = oscillator_speed::typical;
    drive_mode drive = drive_mode::batches;
    std::optional<std::string> expect;
    verdict_policy policy;
    std::function<void(result_preview)> on_start;
};

} // namespace oledsim
