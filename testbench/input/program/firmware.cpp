// Firmware as the input (docs/firmware.md). The emulators are under the GPL, so each runs in a bridge.
#include "model/base/text.h"
#include "testbench/input/program/bridged_input.h"
#include "testbench/input/program/firmware_image.h"
#include "testbench/stimulus/input_format.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

struct emulator {
    const char* processor;
    const char* helper;
    const char* packages;
    const char* clock_option;
    std::optional<hertz> firmware_options::*clock;
    hertz lowest_clock;
    hertz highest_clock;
};

constexpr keyed_array<processor_kind, emulator, 2> emulators{{{
    {"AVR",
     "oledsim-avr",
     "libsimavr-dev, libdw-dev and libseccomp-dev",
     "--cpu-clock",
     &firmware_options::cpu_clock,
     {1e3},
     {1e8}},
    {"STM32",
     "oledsim-stm32",
     "libunicorn-dev, libdw-dev and libseccomp-dev",
     "--crystal",
     &firmware_options::crystal,
     {1e6},
     {50e6}},
}}};

message start_of(const input_file& file, processor_kind processor, const firmware_options& given,
                 const board_preset* board) {
    const emulator& chosen = emulators[processor];
    const std::string part = lower(given.mcu.value_or(std::string{board != nullptr ? board->part : ""}));
    if (starts_with(part, processor == processor_kind::avr ? "stm32" : "at"))
        throw input_error{file.name(), fmt::format("is firmware for an {}, but {} is none", chosen.processor,
                                                   in_quotes(given.mcu ? part : *given.board))};
    for (const emulator& other : emulators.values)
        if (&other != &chosen && given.*other.clock)
            throw input_error{file.name(),
                              fmt::format("{} is for an {}; for an {}, give {}", other.clock_option,
                                          other.processor, chosen.processor, chosen.clock_option)};
    const std::optional<hertz> clock =
        given.*chosen.clock || board == nullptr ? given.*chosen.clock : board->clock;
    if (clock && (*clock < chosen.lowest_clock || *clock > chosen.highest_clock))
        throw input_error{fmt::format("{} is from {} to {}", chosen.clock_option,
                                      to_text(chosen.lowest_clock), to_text(chosen.highest_clock))};
    return {message_kind::start, texts({part, clock ? fmt::format("{:.0f}", clock->value) : ""})};
}

std::unique_ptr<opened_input> open_firmware(input_request request) {
    const firmware_options& given = request.options.firmware;
    firmware_image image = read_firmware(*request.file);
    const emulator& chosen = emulators[image.processor];
    bridge_job job{chosen.helper, chosen.packages, std::move(image.content), "firmware"};
    job.board = given.board ? &find_board(*given.board) : nullptr;
    job.opening.push_back(start_of(*request.file, image.processor, given, job.board));
    return open_bridged(std::move(request.file), std::move(job), request.options);
}

} // namespace

extern const input_format firmware_format{"AVR or STM32 firmware", is_firmware, open_firmware};

} // namespace oledsim
