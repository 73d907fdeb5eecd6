#include "bridges/common/descendants.h"
#include "bridges/common/processor.h"
#include "model/base/input_error.h"
#include "model/base/text.h"

#include <fcntl.h>
#include <seccomp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

namespace oledsim::bridge {
namespace {

/// So that oledsim hears of progress, however little the firmware does.
constexpr picoseconds longest_step = 20ms;

/// The emulators and the readers of debug information were not written for hostile files. From here on, the
/// process can use only its memory and the descriptors that it has.
void confine() {
    const rlimit no_core_file{};
    setrlimit(RLIMIT_CORE, &no_core_file);
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
    for (const std::string_view call :
         split("brk mmap mmap2 munmap mremap mprotect madvise futex getpid gettid getrandom clock_gettime "
               "rt_sigaction rt_sigprocmask rt_sigreturn sigaltstack restart_syscall exit exit_group poll "
               "ppoll"))
        seccomp_rule_add_array(filter, SCMP_ACT_ALLOW,
                               seccomp_syscall_resolve_name(std::string{call}.c_str()), 0, nullptr);
    for (const auto& [call, descriptor] : {std::pair{"sendto", bridge_descriptor},
                                           {"recvfrom", bridge_descriptor},
                                           {"send", bridge_descriptor},
                                           {"recv", bridge_descriptor},
                                           {"write", STDERR_FILENO}}) {
        const scmp_arg_cmp only{0, SCMP_CMP_EQ, static_cast<scmp_datum_t>(descriptor), 0};
        seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, seccomp_syscall_resolve_name(call), 1, &only);
    }
    // Where the kernel has no such filters, the firmware still has no instruction that reaches the host.
#ifndef OLEDSIM_SANITIZED // the sanitizers' own checks open files and pipes
    seccomp_load(filter);
#endif
    seccomp_release(filter);
}

/// Nothing if oledsim has gone.
std::optional<job> receive_job(bridge_link& link) {
    job code;
    while (auto next = link.receive()) {
        if (next->what == message_kind::file) {
            code.elf = std::make_unique<elf_file>(std::move(next->bytes));
            code.segments = code.elf->segments();
        } else if (next->what == message_kind::segment) {
            code.segments.push_back({next->number, std::move(next->bytes)});
        } else if (next->what == message_kind::argument) {
            code.arguments.push_back(std::move(next->bytes));
        } else if (next->what == message_kind::start) {
            code.start = *next;
            code.part = next->text(0);
            if (const auto clock = parse_unsigned(next->text(1)))
                code.clock = hertz{static_cast<double>(*clock)};
            return code;
        }
    }
    return std::nullopt;
}

void run(processor& chip, rig& board, picoseconds& reached, picoseconds until) {
    do {
        const picoseconds step_end = std::max(std::min(reached + longest_step, until), reached);
        chip.run_until(step_end);
        reached = chip.time_reached(step_end);
        board.time.run_until(reached);
        board.out.send({message_kind::reached, {}, chip.has_ended() ? 1U : 0U, reached, reached >= until});
    } while (reached < until && !chip.has_ended() && !board.out.has_news());
}

void converse(processor& chip, rig& board) {
    board.out.on_wire = [&](const message& wire) {
        std::vector<wiring_plan> plans;
        wire.copy_records(plans);
        board.pins.connect(plans.at(0));
    };
    board.out.send(chip.ready());
    picoseconds reached{};
    while (const auto next = board.out.receive()) {
        switch (next->what) {
        case message_kind::survey: board.pins.survey(); break;
        case message_kind::wire: board.out.on_wire(*next); break;
        case message_kind::press:
            board.pins.press(static_cast<pin_number>(next->number), next->time, next->flag);
            break;
        case message_kind::run: run(chip, board, reached, next->time); break;
        case message_kind::finish: {
            if (next->flag)
                chip.interrupt();
            const idle_loop end = chip.finish();
            const place_id place = board.code.place_of(end.where);
            board.out.send({message_kind::standstill, texts({name_of(end.what), end.awaited, end.reason}),
                            static_cast<std::uint32_t>(place)});
            board.out.send({message_kind::end});
            break;
        }
        default: break;
        }
    }
}

} // namespace

std::string pin_list(std::string_view ports, unsigned width) {
    std::string list;
    for (unsigned port = 0; port < most_ports; ++port)
        for (unsigned bit = 0; bit < pins_per_port; ++bit)
            list += bit < width && ports.find(static_cast<char>('A' + port)) != std::string_view::npos
                        ? name_of(pin_at(port, bit)) + " "
                        : "- ";
    return list;
}

int serve(const bridge_kind& kind) {
    if (fcntl(bridge_descriptor, F_SETFD, FD_CLOEXEC) < 0) {
        std::fputs("This program is started by oledsim\n", stderr);
        return 2;
    }
    // Ctrl-C is for oledsim, which then closes the link. Unlike SIG_IGN, a handler is not passed on.
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE})
        std::signal(number, [](int /*number*/) {});
    if (kind.runs_on_the_host) {
        adopt_orphans();
    } else {
        // The emulators print, but oledsim's output is not theirs.
        dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
        confine();
    }
    bridge_link link{bridge_descriptor};
    std::optional<std::string> refusal;
    try {
        if (const std::optional<job> code = receive_job(link)) {
            rig board{&link, code->elf.get()};
            converse(*kind.make(*code, board), board);
        }
    } catch (const std::exception& error) {
        refusal = error.what();
    }
    if (kind.runs_on_the_host)
        kill_descendants();
    if (refusal)
        link.send({message_kind::refusal, *refusal});
    while (link.receive()) {
    }
    // Nothing is left to save, and exit handlers may want what the filter forbids.
    _exit(0);
}

} // namespace oledsim::bridge
