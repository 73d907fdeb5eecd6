// oledsim-linux: the bridge of `oledsim exec`. It runs the program in real time, and is the kernel's drivers
// for it.
#include "bridges/common/descendants.h"
#include "bridges/linux/file_calls.h"
#include "model/base/text.h"
#include "testbench/io/child_process.h"

#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <csignal>

namespace oledsim::pi {
namespace {

using wall_clock = std::chrono::steady_clock;

/// How long a program may take to end after Ctrl-C.
constexpr picoseconds patience = 5s;
/// How long its daemons are waited for while they have no device open.
constexpr picoseconds daemons_patience = 2s;
/// Edges that wait for oledsim, which may be drawing its window.
constexpr std::size_t longest_backlog = std::size_t{32} << 20;

/// A signal that reaches the bridge was sent to the whole job, and so to the program too.
volatile std::sig_atomic_t job_signalled = 0;

class linux_processor : public bridge::processor {
public:
    linux_processor(const bridge::job& code, bridge::rig& board)
        : code_{code}, board_{board}, pi_{board, code.clock.value()}, tree_{pi_, only_adapter()}, calls_{
                                                                                                      tree_} {
        board.pins.let_float_high();
        board.pins.keep_history();
        board.pins.scope_for = [this](const wiring_plan& plan) {
            const auto clock = plan.pins[pin::clock];
            return clock == sclk_pin || (clock == scl_pin && code_.start.number != 0) ? timing_scope::clock
                                                                                      : timing_scope::none;
        };
        board.out.flushed_link().allow_backlog(longest_backlog);
    }

    message ready() const override {
        std::string pins;
        for (unsigned line = 0; line < gpio_lines; ++line)
            pins += fmt::format("GPIO{0}/{0}/BCM{0}/D{0} ", line);
        pins += "SCL SDA SCLK MOSI";
        for (unsigned select = 0; select < chip_selects; ++select)
            pins += select < 4 ? fmt::format(" CE{}", select)
                               : fmt::format(" SPI{}.CE{}", select / 4, select % 4);
        return {message_kind::ready, texts({"Linux program", pins, "SCL SDA", "SCLK MOSI"})};
    }

    void run_until(picoseconds time) override {
        if (!trap_)
            start();
        while (!ended_at_) {
            attend(time);
            if (now() >= time)
                break;
        }
    }

    picoseconds time_reached(picoseconds asked) const override {
        return std::max(ended_at_.value_or(asked), board_.time.now());
    }
    bool has_ended() const override { return ended_at_.has_value(); }

    void interrupt() override {
        interrupted_ = true;
        if (job_signalled == 0)
            for (const int id : program_ended_ ? bridge::children() : std::vector{trap_->program()})
                kill(id, SIGINT);
        run_until(now() + patience);
    }

    bridge::idle_loop finish() override {
        if (ended_at_ && !bridge::children().empty())
            board_.out.note(message_kind::remark,
                            "the processes that it left running were ended; --for waits for them");
        bridge::kill_descendants();
        return {ended_at_ || interrupted_ ? activity::ended : activity::running};
    }

private:
    std::optional<unsigned> only_adapter() const {
        const auto number = parse_unsigned(code_.part);
        return number ? std::optional{static_cast<unsigned>(*number)} : std::nullopt;
    }

    picoseconds now() const { return wall_clock::now() - began_; }

    void start() {
        const char* const path = std::getenv("PYTHONPATH");
        setenv("PYTHONPATH",
               fmt::format("{}{}{}", python_folder, path != nullptr ? ":" : "", path != nullptr ? path : "")
                   .c_str(),
               1);
        // Or what it has printed would be lost when --for ends it.
        setenv("PYTHONUNBUFFERED", "1", 0);
        for (const int number : {SIGINT, SIGTERM, SIGHUP})
            std::signal(number, [](int /*number*/) { job_signalled = 1; });
        std::signal(SIGCHLD, [](int /*number*/) {});
        trap_.emplace(code_.arguments, calls_.trapped_calls());
        prctl(PR_SET_TIMERSLACK, 1);
        began_ = wall_clock::now();
    }

    /// Waits for the next thing that happens, until `latest` at most.
    void attend(picoseconds latest) {
        const bool has_backlog = board_.out.flushed_link().has_backlog();
        std::vector<pollfd> watched{
            {trap_->descriptor(), POLLIN, 0},
            {bridge_descriptor, static_cast<short>(has_backlog ? POLLRDHUP | POLLOUT : POLLRDHUP), 0}};
        calls_.watch(watched);
        const auto wait = std::chrono::ceil<std::chrono::nanoseconds>(std::clamp<picoseconds>(
            std::min(latest, transfers_.empty() ? never : transfers_.front().end) - now(), 0ms, 20ms));
        const timespec timeout{0, static_cast<long>(wait.count())};
        ppoll(watched.data(), watched.size(), &timeout, nullptr);
        if ((watched[1].revents & POLLRDHUP) != 0)
            throw input_error{"oledsim has gone"};
        for (std::size_t i = 2; i < watched.size(); ++i)
            if (watched[i].revents != 0)
                calls_.forget(watched[i].fd);
        for (; !transfers_.empty() && transfers_.front().end <= now(); transfers_.pop_front())
            transfers_.front().call.answer(transfers_.front().result);
        if (const auto call = (watched[0].revents & POLLIN) != 0 ? trap_->take() : std::nullopt)
            serve(*call);
        reap();
    }

    void serve(const held_call& call) {
        board_.time.run_until(now());
        const picoseconds began = board_.time.now();
        const std::optional<long> result = calls_.serve(call);
        if (!result)
            call.leave_to_the_kernel();
        else if (board_.time.now() > began)
            transfers_.push_back({call, *result, board_.time.now()});
        else
            call.answer(*result);
    }

    void reap() {
        process_end end;
        int id = 0;
        while ((id = waitpid(-1, &end.status, WNOHANG)) > 0) {
            if (id != trap_->program())
                continue;
            program_ended_ = true;
            last_in_use_ = now();
            if (end.succeeded() || interrupted_ || job_signalled != 0)
                continue;
            ended_at_ = now();
            board_.out.report(finding_code::program_failed, std::max(now(), board_.time.now()), {},
                              printable(code_.arguments.front()) + " " + end.text());
        }
        if (calls_.any_open() || code_.start.flag)
            last_in_use_ = now();
        if (id < 0 || (program_ended_ && now() > last_in_use_ + daemons_patience))
            ended_at_ = now();
    }

    /// A call that returns when the bus has carried it.
    struct transfer {
        held_call call;
        long result;
        picoseconds end;
    };

    const bridge::job& code_;
    bridge::rig& board_;
    hardware pi_;
    file_tree tree_;
    file_calls calls_;
    std::optional<trap> trap_;
    std::deque<transfer> transfers_;

    wall_clock::time_point began_;
    picoseconds last_in_use_{};
    std::optional<picoseconds> ended_at_;
    bool program_ended_ = false;
    bool interrupted_ = false;
};

} // namespace
} // namespace oledsim::pi

int main() {
    using namespace oledsim::bridge;
    return serve({[](const job& code, rig& board) -> std::unique_ptr<processor> {
                      return std::make_unique<oledsim::pi::linux_processor>(code, board);
                  },
                  true});
}
