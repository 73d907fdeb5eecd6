#include "testbench/input/program/host_program.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/input/program/i2c_link.h"
#include "testbench/io/child_process.h"
#include "testbench/io/helper_program.h"
#include "testbench/io/interrupt.h"
#include "testbench/stimulus/player.h"

#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace oledsim {
namespace {

using wall_clock = std::chrono::steady_clock;
using packet_kind = link_packet::kind;

constexpr auto tick_interval = 15ms;
/// How long a program may take to end after it was asked to.
constexpr auto patience = 5s;

/// What the display has to say to the program.
class answers : public observer {
public:
    void on_rails(const origin& /*where*/, const controller& now) override { state = &now; }
    void on_read(const origin& /*where*/, byte_kind /*kind*/, std::uint8_t value) override {
        bytes_read.push_back(value);
    }

    const controller* state = nullptr;
    std::vector<std::uint8_t> bytes_read;
};

/// The helper that serves /dev/i2c-N, and the socket to it.
class mock_adapter {
public:
    mock_adapter(const std::string& helper, unsigned number) {
        std::array<int, 2> ends{};
        if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0)
            file_handle{-1, "a socket"}.fail("create");
        socket_ = {ends[0], "a socket"};
        {
            const file_handle theirs{ends[1], "a socket"};
            helper_.emplace(std::vector{helper, std::to_string(number)},
                            std::vector{std::pair{ends[1], i2c_link_descriptor}});
        }
        const auto ready = receive_packet(socket());
        if (!ready)
            throw input_error{"cannot set up /dev/i2c-" + std::to_string(number) + ": oledsim-i2c-dev " +
                              helper_->wait().text()};
        folder_.assign(ready->bytes.begin(), ready->bytes.end());
    }
    mock_adapter(const mock_adapter&) = delete;
    mock_adapter& operator=(const mock_adapter&) = delete;

    /// The helper removes its folder when the socket closes.
    ~mock_adapter() {
        socket_ = {};
        for (const auto limit = wall_clock::now() + patience; !helper_->poll() && wall_clock::now() < limit;)
            std::this_thread::sleep_for(1ms);
    }

    int socket() const { return socket_.descriptor(); }

    std::vector<std::string> environment() const {
        const char* preload = std::getenv("LD_PRELOAD");
        return {"UMOCKDEV_DIR=" + folder_,
                fmt::format("LD_PRELOAD={}{}libumockdev-preload.so.0", preload != nullptr ? preload : "",
                            preload != nullptr ? ":" : "")};
    }

private:
    file_handle socket_;
    std::optional<child_process> helper_;
    std::string folder_;
};

/// The program's transfers as they come. Time that it spends between them passes in the simulation too.
class live_program : public program {
public:
    live_program(const host_options& options, const std::string& helper, answers& display,
                 i2c_address address, hertz clock)
        : options_{options}, display_{display}, address_{address},
          byte_time_{9 * period_of(clock)}, adapter_{helper, options.adapter},
          child_{options.command,
                 {{options.keep_off_standard_output ? STDERR_FILENO : STDOUT_FILENO, STDOUT_FILENO}},
                 adapter_.environment()} {}

    bool next(statement& out) override {
        if (ended_)
            return false;
        // The last statement has been played by now, so what it read is known.
        if (reply_) {
            if (options_.on_tick)
                std::this_thread::sleep_until(resumed_);
            reply_->bytes = std::exchange(display_.bytes_read, {});
            send_packet(adapter_.socket(), *std::exchange(reply_, std::nullopt));
            resumed_ = wall_clock::now();
        }
        attend_to_user(out.begins);
        pollfd link{adapter_.socket(), POLLIN, 0};
        const bool asked = poll(&link, 1, static_cast<int>(tick_interval / 3ms)) > 0;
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
        if (options_.on_tick && now >= next_tick_) {
            next_tick_ = now + tick_interval;
            wants_end = !options_.on_tick(simulated) || wants_end;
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
        const auto message = receive_packet(adapter_.socket());
        if (!message)
            throw input_error{"oledsim-i2c-dev has stopped"};
        const auto address = static_cast<i2c_address>(message->address);
        const bool acknowledged = address == address_ && display_.state->listening();
        out.emplace_back(step::open_i2c{address, message->what == packet_kind::read});
        if (acknowledged && message->what == packet_kind::read)
            out.emplace_back(step::receive{static_cast<std::uint32_t>(message->bytes.size())});
        else if (acknowledged)
            for (const std::uint8_t value : message->bytes)
                out.emplace_back(step::send{value});
        out.emplace_back(step::close{message->last || !acknowledged});
        reply_ = link_packet{
            acknowledged ? packet_kind::acknowledged : packet_kind::not_acknowledged, 0, true, {}};
        resumed_ += std::chrono::duration_cast<wall_clock::duration>(
            byte_time_ * static_cast<std::int64_t>(1 + message->bytes.size()));
    }

    void finish(const process_end& end, std::vector<step::any>& out) {
        ended_ = true;
        if (!end.succeeded() && !asked_to_end_ && interrupts_deferred::count() == 0)
            out.emplace_back(outside_finding{finding_code::program_failed,
                                             printable(options_.command.front()) + " " + end.text()});
    }

    const host_options& options_;
    answers& display_;
    i2c_address address_;
    picoseconds byte_time_;
    interrupts_deferred deferred_;
    mock_adapter adapter_;
    child_process child_;

    /// When the program last got control back or, while a transfer is being played, when it would on a real
    /// bus.
    wall_clock::time_point resumed_ = wall_clock::now();
    wall_clock::time_point next_tick_;
    std::optional<wall_clock::time_point> asked_to_end_;
    std::optional<link_packet> reply_;
    bool ended_ = false;
};

class host_input : public opened_input {
public:
    host_input(const input_options& options, std::string helper)
        : opened_input{std::make_unique<input_file>(options.host.command.front(), "")}, options_{options},
          helper_{std::move(helper)} {
        description_ = fmt::format("Linux program on /dev/i2c-{}", options.host.adapter);
        takes_.clock = true;
        wishes_.bus = bus_kind::i2c;
    }

    observer* listener() override { return &answers_; }

    std::unique_ptr<stimulus> play(const module_spec& spec, bus_kind bus, i2c_address address,
                                   std::uint16_t file_index) override {
        player_settings settings;
        settings.address = address;
        settings.clock = options_.clock.value_or(spec.usual_clock(bus));
        settings.traits.scope = options_.clock ? timing_scope::clock : timing_scope::none;
        settings.traits.must_send = true;
        settings.file_index = file_index;
        return play_program(
            std::make_unique<live_program>(options_.host, helper_, answers_, address, settings.clock), *file_,
            settings);
    }

private:
    const input_options& options_;
    std::string helper_;
    answers answers_;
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
