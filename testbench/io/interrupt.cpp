#include "testbench/io/interrupt.h"

#include "model/base/input_error.h"

#include <atomic>
#include <csignal>

namespace oledsim {
namespace {

/// A thread that reads ahead looks at this too.
std::atomic<int> caught = 0;

volatile std::sig_atomic_t deferring = 0;
volatile std::sig_atomic_t deferred = 0;

void on_signal(int /*number*/) {
    if (deferring != 0)
        deferred = deferred + 1;
    else
        caught = 1;
}

void ignore_signal(int /*number*/) {}

} // namespace

void catch_signals() {
    struct sigaction action {};
    action.sa_handler = on_signal; // without SA_RESTART, so that a waiting read returns
    for (const int number : {SIGINT, SIGTERM, SIGHUP})
        sigaction(number, &action, nullptr);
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

void throw_if_interrupted() {
    if (interrupted())
        throw input_error{"interrupted; no output file was changed"};
}

} // namespace oledsim
