#pragma once

#include "model/checks/verdict.h"
#include "model/core/scan_clock.h"
#include "testbench/input/source/listing.h"

namespace oledsim {

/// How the edges reach the SystemC module. The results are the same; batches are faster.
enum class drive_mode : std::uint8_t { batches, pins };
inline constexpr std::array all_drive_modes{drive_mode::batches, drive_mode::pins};

constexpr std::string_view name_of(drive_mode mode) {
    return mode == drive_mode::pins ? "pins" : "batches";
}

struct firmware_options {
    std::optional<std::string> mcu;
    std::optional<hertz> cpu_clock;
    std::optional<picoseconds> duration;

    bool any() const { return mcu || cpu_clock || duration; }
};

struct host_options {
    /// A Linux program and its arguments, which then take the place of the input.
    std::vector<std::string> command;
    /// The N of /dev/i2c-N.
    unsigned adapter = 1;
    /// Its standard output goes to standard error, because a report needs the other.
    bool keep_off_standard_output = false;
    /// Is called often while it runs, with the simulated time; false asks it to end. With this set, each
    /// transfer also takes as long as on a real bus.
    std::function<bool(picoseconds)> on_tick;
};

/// Each optional overrides what the input says, or what is detected.
struct run_options {
    std::string input;
    std::optional<std::string> init;
    std::optional<std::string> module;
    std::optional<bus_kind> bus;
    std::optional<hertz> clock;
    std::optional<i2c_address> address;
    std::optional<supply_kind> supply;
    std::optional<volts> vdd;
    /// ROLE=CHANNEL.
    std::vector<std::string> pins;
    std::optional<picoseconds> resolution;
    listing_options listing;
    firmware_options firmware;
    host_options host;
    oscillator_speed oscillator = oscillator_speed::typical;
    drive_mode drive = drive_mode::batches;
    std::optional<std::string> expect;
    verdict_policy policy;
};

} // namespace oledsim
