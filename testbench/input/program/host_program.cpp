#include "testbench/input/program/host_program.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/input/program/bridge_process.h"
#include "testbench/input/program/i2c_peers.h"
#include "testbench/io/helper_program.h"
#include "testbench/io/interrupt.h"
#include "testbench/stimulus/player.h"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace oledsim {
namespace {

using wall_clock = std::chrono::steady_clock;

constexpr auto tick_interval = 15ms;
/// How long a program may take to end after it was asked to.
constexpr auto patience = 5s;

std::vector<std::string> environment_for(const message& ready) {
    const char* preload = std::getenv("LD_PRELOAD");
    return {"UMOCKDEV_DIR=" + ready.text(ready_field::description),
            fmt::format("LD_PRELOAD={}{}libumockdev-preload.so.0", preload != nullptr ? preload : "",
                        preload != nullptr ? ":" : "")};
}

/// The program's transfers as they come. Time that it spends between them passes in the simulation too.
class live_program : public program {
public:
    live_program(const input_options& options, const std::string& helper, i2c_peers& peers, hertz clock)
        : options_{options.host}, console_{options.console}, peers_{peers}, byte_time_{9 * period_of(clock)},
          adapter_{{helper, std::to_string(options_.adapter)}, options_.command.front()},
          child_{options_.command,
                 {{options_.keep_off_standard_output ? STDERR_FILENO : STDOUT_FILENO, STDOUT_FILENO}},
                 environment_for(adapter_.receive())} {}

    bool next(statement& out) override {
        if (ended_)
            return false;
        // The last statement has been played by now, so what it read is known.
        if (reply_) {
            if (console_ != nullptr)
                std::this_thread::sleep_until(resumed_);
            for (char& value : reply_->bytes)
                value = static_cast<char>(peers_.read(static_cast<i2c_address>(reply_->number)));
            adapter_.link().send(*std::exchange(reply_, std::nullopt));
            adapter_.link().flush();
            resumed_ = wall_clock::now();
        }
        attend_to_user(out.begins);
        const bool asked = adapter_.link().wait(tick_interval / 3);
        const auto now = wall_clock::now();
        out.steps.emplace_back(step::wait{now - std::exchange(resumed_, now)});
        if (asked)
            add_message(out.steps);
        else if (const auto end = child_.poll())
            finish(*end, out.steps);
        return true;
    }

private:
    void attend_to_user(picoseconds simulated) {
        const auto now = wall_clock::now();
        bool wants_end = interrupts_deferred::count() > 0;
        if (console_ != nullptr && now >= next_tick_) {
            next_tick_ = now + tick_interval;
            wants_end = !console_->attend(simulated) || wants_end;
        }
        if (wants_end && !asked_to_end_) {
            asked_to_end_ = now;
            if (interrupts_deferred::count() == 0 || !interrupts_deferred::from_terminal())
                child_.signal(SIGINT);
        }
        if (asked_to_end_ && now > *asked_to_end_ + patience)
            child_.signal(SIGKILL);
    }

    void add_message(std::vector<step::any>& out) {
        const message next = adapter_.receive();
        const auto address = static_cast<i2c_address>(next.number & 0x7F);
        const bool reads = next.what == message_kind::read;
        const bool acknowledged = peers_.acknowledges(address, true);
        out.emplace_back(step::open_i2c{address, reads});
        if (acknowledged && reads)
            out.emplace_back(step::receive{static_cast<std::uint32_t>(next.bytes.size())});
        else if (acknowledged)
            for (const char value : next.bytes)
                out.emplace_back(step::send{static_cast<std::uint8_t>(value)});
        out.emplace_back(step::close{next.flag || !acknowledged});
        reply_ = {message_kind::answer,
                  acknowledged && reads ? next.bytes : "",
                  value_of(address),
                  {},
                  acknowledged};
        resumed_ += std::chrono::duration_cast<wall_clock::duration>(
            byte_time_ * static_cast<std::int64_t>(1 + next.bytes.size()));
    }

    void finish(const process_end& end, std::vector<step::any>& out) {
        ended_ = true;
        if (!end.succeeded() && !asked_to_end_ && interrupts_deferred::count() == 0)
            out.emplace_back(outside_finding{finding_code::program_failed,
                                             printable(options_.command.front()) + " " + end.text()});
    }

    const host_options& options_;
    live_console* console_;
    i2c_peers& peers_;
    picoseconds byte_time_;
    interrupts_deferred deferred_;
    bridge_process adapter_;
    child_process child_;

    /// When the program last got control back or, while a transfer is being played, when it would on a real
    /// bus.
    wall_clock::time_point resumed_ = wall_clock::now();
    wall_clock::time_point next_tick_;
    std::optional<wall_clock::time_point> asked_to_end_;
    std::optional<message> reply_;
    bool ended_ = false;
};

class host_input : public opened_input {
public:
    host_input(const input_options& options, std::string helper)
        : opened_input{std::make_unique<input_file>(options.host.command.front(), "")}, options_{options},
          helper_{std::move(helper)}, peers_{options.devices} {
        description_ = fmt::format("Linux program on /dev/i2c-{}", options.host.adapter);
        takes_.clock = takes_.devices = true;
        wishes_.bus = bus_kind::i2c;
    }

    observer* listener() override { return &peers_; }

    std::unique_ptr<stimulus> play(const module_spec& spec, bus_kind bus, i2c_address address,
                                   std::uint16_t file_index) override {
        peers_.place_display(address);
        player_settings settings;
        settings.address = address;
        settings.clock = options_.clock.value_or(spec.usual_clock(bus));
        settings.traits.scope = options_.clock ? timing_scope::clock : timing_scope::none;
        settings.traits.must_send = true;
        settings.file_index = file_index;
        return play_program(std::make_unique<live_program>(options_, helper_, peers_, settings.clock), *file_,
                            settings);
    }

private:
    const input_options& options_;
    std::string helper_;
    i2c_peers peers_;
};

} // namespace

std::unique_ptr<opened_input> open_host_program(const input_options& options) {
    auto helper = find_helper("oledsim-i2c-dev");
    if (!helper)
        throw input_error{
            "this build cannot run programs. Install libumockdev-dev and umockdev, and build again"};
    return std::make_unique<host_input>(options, std::move(*helper));
}

} // namespace oledsim
