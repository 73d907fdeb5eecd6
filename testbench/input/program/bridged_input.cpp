#include "testbench/input/program/bridged_input.h"

#include "model/base/text.h"
#include "testbench/input/program/pin_survey.h"
#include "testbench/io/helper_program.h"

#include <fmt/format.h>
#include <unistd.h>

namespace oledsim {
namespace {

constexpr picoseconds usual_duration = 2s;
constexpr picoseconds longest_duration = 1h;
/// How long the pins of an endless run are watched before it begins.
constexpr picoseconds longest_live_survey = 20s;

class bridged_input : public opened_input {
public:
    bridged_input(std::unique_ptr<input_file> file, bridge_job job, const input_options& options)
        : opened_input{std::move(file)}, job_{std::move(job)}, options_{options}, peers_{options.devices},
          run_{job_.noun, job_.runs_once} {
        takes_.pins = takes_.devices = true;
        takes_.clock = job_.runs_once;
        takes_.firmware = !job_.runs_once;
        run_.duration = chosen_duration();
        run_.console = options.console;
        run_.file_name = file_->name();
        const message ready = launch();
        description_ = printable(ready.text(ready_field::description));
        if (run_.duration != never || !job_.runs_once)
            description_ += run_.duration == never ? ", run live" : ", run for " + to_text(run_.duration);
        const std::string files = ready.text(ready_field::files);
        for (const std::string_view path : split(files, "\n"))
            dependencies_.emplace_back(path);
        pins_.emplace(ready, job_.board, options);
        for (const key_binding& each : pins_->keys())
            notes_.keys.push_back({each.key, pins_->name(each.button)});
        if (job_.runs_once)
            run_.deferred = std::make_unique<interrupts_deferred>();
        choose_wiring();
        wishes_.bus = run_.wiring.bus;
    }

    observer* listener() override { return &peers_; }

    std::unique_ptr<stimulus> play(const module_spec& /*spec*/, bus_kind bus, i2c_address address,
                                   std::uint16_t file_index) override {
        if (bus == bus_kind::i2c)
            peers_.place_display(address);
        if (!bridge_)
            launch();
        run_.file_index = file_index;
        return replay_bridge(std::move(bridge_), std::move(run_), *pins_, peers_, notes_);
    }

private:
    picoseconds chosen_duration() const {
        const std::optional<picoseconds>& given = options_.duration;
        const picoseconds wanted = options_.at ? options_.at->time.value_or(picoseconds{}) : picoseconds{};
        if (!given && (options_.console != nullptr || job_.runs_once))
            return never;
        const picoseconds duration = given.value_or(std::max(usual_duration, wanted));
        if (duration > longest_duration)
            throw input_error{fmt::format("{} runs for at most 1h", job_.noun)};
        if (wanted > duration)
            throw input_error{fmt::format("--at {} is after the end that --for sets", to_text(wanted))};
        return duration;
    }

    message launch() {
        const auto helper = find_helper(job_.helper);
        if (!helper)
            throw input_error{
                file_->name(),
                fmt::format("this build cannot run it. Install {}, and build again", job_.packages)};
        bridge_ = std::make_unique<bridge_process>(
            *helper, file_->name(), options_.host.keep_off_standard_output ? STDERR_FILENO : STDOUT_FILENO);
        for (const message& each : job_.opening)
            bridge_->link().send(each);
        return bridge_->receive_ready();
    }

    survey_result survey() {
        i2c_peers stand_ins{options_.devices};
        stand_ins.place_display(options_.address.value_or(i2c_address::sa0_low));
        const picoseconds longest = run_.duration != never ? run_.duration
                                    : job_.runs_once       ? longest_time / 2
                                                           : longest_live_survey;
        try {
            return survey_pins(*bridge_, *pins_, job_.runs_once ? peers_ : stand_ins,
                               {longest, job_.runs_once, options_.console});
        } catch (const input_error& error) {
            if (starts_with(error.what(), file_->name()))
                throw;
            throw input_error{file_->name(), error.what()};
        }
    }

    void choose_wiring() {
        survey_result found;
        const bool is_known = pins_->complete();
        if (!is_known) {
            found = survey();
            if (!job_.runs_once)
                bridge_.reset();
        }
        run_.said = std::move(found.said);
        run_.wiring = found.wiring.value_or(pins_->usual_wiring());
        notes_.remarks.push_back(
            pins_->describe(run_.wiring) +
            (found.wiring || is_known ? "" : ", for want of any pins that move like a bus"));
    }

    bridge_job job_;
    const input_options& options_;
    i2c_peers peers_;
    bridge_run run_;
    /// Ready, and not yet wired.
    std::unique_ptr<bridge_process> bridge_;
    std::optional<pinout> pins_;
};

} // namespace

std::unique_ptr<opened_input> open_bridged(std::unique_ptr<input_file> file, bridge_job job,
                                           const input_options& options) {
    return std::make_unique<bridged_input>(std::move(file), std::move(job), options);
}

} // namespace oledsim
