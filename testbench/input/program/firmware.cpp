// Firmware as the input (docs/firmware.md). The emulators are under the GPL, so each runs in a bridge.
#include "model/base/text.h"
#include "testbench/input/program/bridge_replay.h"
#include "testbench/input/program/firmware_image.h"
#include "testbench/input/program/pin_survey.h"
#include "testbench/io/helper_program.h"
#include "testbench/stimulus/input_format.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

constexpr picoseconds usual_duration = 2s;
constexpr picoseconds longest_duration = 1h;
/// How long the pins of an endless run are watched before it begins.
constexpr picoseconds longest_live_survey = 20s;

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
    {"AVR", "oledsim-avr", "libsimavr-dev", "--cpu-clock", &firmware_options::cpu_clock, {1e3}, {1e8}},
    {"STM32", "oledsim-stm32", "libunicorn-dev", "--crystal", &firmware_options::crystal, {1e6}, {50e6}},
}}};

class firmware_input : public opened_input {
public:
    firmware_input(std::unique_ptr<input_file> file, const input_options& options)
        : opened_input{std::move(file)}, options_{options}, image_{read_firmware(*file_)},
          board_{options.firmware.board ? &find_board(*options.firmware.board) : nullptr},
          peers_{options.devices} {
        takes_.pins = takes_.firmware = takes_.devices = true;
        choose_duration();
        choose_part();
        bridge_ = launch();
        const message ready = bridge_->receive();
        description_ = fmt::format("firmware for the {}, {}", printable(ready.text(ready_field::description)),
                                   duration_ == never ? "run live" : "run for " + to_text(duration_));
        pins_.emplace(ready, board_, options);
        for (const key_binding& each : pins_->keys())
            notes_.keys.push_back({each.key, pins_->name(each.button)});
        choose_wiring();
        wishes_.bus = wiring_.bus;
    }

    observer* listener() override { return &peers_; }

    std::unique_ptr<stimulus> play(const module_spec& /*spec*/, bus_kind bus, i2c_address address,
                                   std::uint16_t file_index) override {
        if (bus == bus_kind::i2c)
            peers_.place_display(address);
        if (!bridge_) {
            bridge_ = launch();
            bridge_->receive();
        }
        return replay_bridge(std::move(bridge_),
                             {wiring_, duration_, options_.console, file_index, file_->name()}, *pins_,
                             peers_, notes_);
    }

private:
    void choose_duration() {
        const picoseconds wanted = options_.at ? options_.at->time.value_or(picoseconds{}) : picoseconds{};
        duration_ = options_.firmware.duration.value_or(std::max(usual_duration, wanted));
        if (duration_ > longest_duration)
            throw input_error{"firmware runs for at most 1h"};
        if (wanted > duration_)
            throw input_error{fmt::format("--at {} is after the end that --for sets", to_text(wanted))};
        if (options_.console != nullptr && !options_.firmware.duration)
            duration_ = never;
    }

    void choose_part() {
        const emulator& chosen = emulators[image_.processor];
        const firmware_options& given = options_.firmware;
        const std::string part =
            lower(given.mcu.value_or(std::string{board_ != nullptr ? board_->part : ""}));
        if (starts_with(part, image_.processor == processor_kind::avr ? "stm32" : "at"))
            throw input_error{file_->name(),
                              fmt::format("is firmware for an {}, but {} is none", chosen.processor,
                                          in_quotes(given.mcu ? part : *given.board))};
        for (const emulator& other : emulators.values)
            if (&other != &chosen && given.*other.clock)
                throw input_error{file_->name(),
                                  fmt::format("{} is for an {}; for an {}, give {}", other.clock_option,
                                              other.processor, chosen.processor, chosen.clock_option)};
        const std::optional<hertz> clock =
            given.*chosen.clock || board_ == nullptr ? given.*chosen.clock : board_->clock;
        if (clock && (*clock < chosen.lowest_clock || *clock > chosen.highest_clock))
            throw input_error{fmt::format("{} is from {} to {}", chosen.clock_option,
                                          to_text(chosen.lowest_clock), to_text(chosen.highest_clock))};
        start_ = {message_kind::start, texts({part, clock ? fmt::format("{:.0f}", clock->value) : ""})};
    }

    std::unique_ptr<bridge_process> launch() const {
        const emulator& chosen = emulators[image_.processor];
        const auto helper = find_helper(chosen.helper);
        if (!helper)
            throw input_error{file_->name(),
                              fmt::format("this build cannot run {} firmware. Install {}, libdw-dev and "
                                          "libseccomp-dev, and build again",
                                          chosen.processor, chosen.packages)};
        auto bridge = std::make_unique<bridge_process>(std::vector{*helper}, file_->name());
        for (const message& part : image_.content)
            bridge->link().send(part);
        bridge->link().send(start_);
        return bridge;
    }

    void choose_wiring() {
        std::optional<wiring_plan> found;
        if (!pins_->complete()) {
            i2c_peers stand_ins{options_.devices};
            stand_ins.place_display(options_.address.value_or(i2c_address::sa0_low));
            try {
                found = survey_pins(*bridge_, *pins_, stand_ins,
                                    duration_ == never ? longest_live_survey : duration_);
            } catch (const input_error& error) {
                if (starts_with(error.what(), file_->name()))
                    throw;
                throw input_error{file_->name(), error.what()};
            }
            bridge_.reset();
        }
        wiring_ = found.value_or(pins_->usual_wiring());
        notes_.remarks.push_back(
            pins_->describe(wiring_) +
            (found || pins_->complete() ? "" : ", for want of any pins that move like a bus"));
    }

    const input_options& options_;
    firmware_image image_;
    const board_preset* board_;
    i2c_peers peers_;
    picoseconds duration_{};
    message start_;
    /// Ready, and not yet run.
    std::unique_ptr<bridge_process> bridge_;
    std::optional<pinout> pins_;
    wiring_plan wiring_;
};

std::unique_ptr<opened_input> open_firmware(input_request request) {
    return std::make_unique<firmware_input>(std::move(request.file), request.options);
}

} // namespace

extern const input_format firmware_format{"AVR or STM32 firmware", is_firmware, open_firmware};

} // namespace oledsim
