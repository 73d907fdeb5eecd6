#include "testbench/io/interrupt.h"

#include "model/base/input_error.h"

#include <csignal>

namespace oledsim {
namespace {

volatile std::sig_atomic_t caught = 0;

volatile std::sig_atomic_t deferring = 0;
volatile std::sig_atomic_t deferred = 0;
volatile std::sig_atomic_t sent_by_terminal = 0;

void on_signal(int /*number*/, siginfo_t* info, void* /*context*/) {
    sent_by_terminal = info->si_code == SI_KERNEL ? 1 : 0;
    if (deferring != 0)
        deferred = deferred + 1;
    else
        caught = 1;
}

void ignore_signal(int /*number*/) {}

} // namespace

void catch_signals() {
    struct sigaction action {};
    action.sa_sigaction = on_signal;
    action.sa_flags = SA_SIGINFO; // without SA_RESTART, so that a waiting read returns
    for (const int number : {SIGINT, SIGTERM, SIGHUP})
        sigaction(number, &action, nullptr);
    action.sa_flags = 0;
    action.sa_handler = ignore_signal; // unlike SIG_IGN, a handler is not passed on to child programs
    for (const int number : {SIGPIPE, SIGXFSZ})
        sigaction(number, &action, nullptr);
}

bool interrupted() {
    return caught != 0;
}

interrupts_deferred::interrupts_deferred() {
    deferred = 0;
    deferring = 1;
}

interrupts_deferred::~interrupts_deferred() {
    deferring = 0;
}

int interrupts_deferred::count() {
    return deferred;
}

bool interrupts_deferred::from_terminal() {
    return sent_by_terminal != 0;
}

void throw_if_interrupted() {
    if (interrupted())
        throw input_error{"interrupted; no output file was changed"};
}

} // namespace oledsim
