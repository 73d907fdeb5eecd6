#include "oledsim_guest.h"

#include <execinfo.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <initializer_list>

// The linker's names for the two ends of the code.
extern "C" const char __executable_start;
extern "C" const char etext;

namespace oledsim::guest {
namespace {

nanoseconds clock_now = 0;
nanoseconds next_tick = 0;
char unsent[16384];
size_t unsent_size = 0;
/// A signal's handler must then keep off the link.
volatile sig_atomic_t is_talking = 0;

struct call_chain {
    uint32_t addresses[deepest_stack];
    uint32_t depth = 0;

    /// False for an address outside the sketch and its libraries.
    bool add(const void* address, bool is_return) {
        const bool is_ours = address >= &__executable_start && address < &etext;
        if (is_ours && depth < deepest_stack)
            addresses[depth++] =
                static_cast<uint32_t>(reinterpret_cast<uintptr_t>(address)) - (is_return ? 1 : 0);
        return is_ours;
    }
};

// By number, since a sketch is free to have variables called read and write.
void transfer(long call, const void* bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const long count =
            syscall(call, link_descriptor, static_cast<const char*>(bytes) + done, size - done);
        if (count == 0 || (count < 0 && errno != EINTR))
            _exit(0);
        done += count > 0 ? static_cast<size_t>(count) : 0;
    }
}

void flush() {
    transfer(SYS_write, unsent, unsent_size);
    unsent_size = 0;
}

void append(const void* bytes, size_t size) {
    if (size > sizeof unsent - unsent_size)
        flush();
    if (size > sizeof unsent)
        return transfer(SYS_write, bytes, size);
    if (size > 0)
        memcpy(unsent + unsent_size, bytes, size);
    unsent_size += size;
}

void append(request next, const call_chain& calls, const void* bytes, size_t size) {
    next.nanoseconds = clock_now;
    next.depth = calls.depth;
    next.size = static_cast<uint32_t>(size);
    append(&next, sizeof next);
    append(calls.addresses, calls.depth * sizeof(uint32_t));
    append(bytes, size);
}

/// All of our code keeps frame pointers, which are far quicker to follow than unwind tables.
call_chain callers() {
    call_chain calls;
#if defined(__x86_64__) || defined(__i386__) || defined(__aarch64__)
    auto* const* frame = static_cast<void* const*>(__builtin_frame_address(0));
    while (calls.depth < deepest_stack && calls.add(frame[1], true))
        frame = static_cast<void* const*>(frame[0]);
#endif
    return calls;
}

/// In a signal's handler: its own two frames and the kernel's, the instruction that was broken off, and then
/// the calls.
call_chain interrupted_code() {
    constexpr int handler_frames = 3;
    void* frames[2 * deepest_stack];
    const int count = backtrace(frames, 2 * deepest_stack);
    call_chain calls;
    for (int i = handler_frames; i < count; ++i)
        calls.add(frames[i], i > handler_frames);
    return calls;
}

void on_crash(int number) {
    const char* const cause = number == SIGFPE    ? "crashed on a division by zero"
                              : number == SIGABRT ? "aborted"
                              : number == SIGILL  ? "crashed on an illegal instruction"
                                                  : "crashed on a bad pointer or a full stack";
    append({request_kind::failed}, interrupted_code(), cause, strlen(cause));
    flush();
    _exit(1);
}

void on_nudge(int /*number*/) {
    if (is_talking != 0)
        return;
    const call_chain calls = interrupted_code();
    attend_to_pins();
    append({request_kind::busy}, calls, nullptr, 0);
    flush();
}

ssize_t print(void* /*cookie*/, const char* bytes, size_t size) {
    send({request_kind::print}, bytes, size);
    return static_cast<ssize_t>(size);
}

/// Before the sketch's own constructors.
__attribute__((constructor(101))) void begin() {
    syscall(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL);
    void* unused = nullptr;
    backtrace(&unused, 1); // its first call loads a library, which no handler may do
    static char spare_stack[1 << 16];
    const stack_t stack{spare_stack, 0, sizeof spare_stack};
    sigaltstack(&stack, nullptr);
    struct sigaction action {};
    action.sa_flags = SA_ONSTACK | SA_RESTART;
    action.sa_handler = on_crash;
    for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
        sigaction(number, &action, nullptr);
    action.sa_handler = on_nudge;
    sigaction(SIGURG, &action, nullptr);
    stdout = stderr = fopencookie(nullptr, "w", {nullptr, print, nullptr, nullptr});
    setvbuf(stdout, nullptr, _IONBF, 0);
    atexit(flush);
    append({}, {}, nullptr, 0);
    flush();
}

} // namespace

nanoseconds now() {
    return clock_now;
}

void pass(nanoseconds length) {
    const nanoseconds end = clock_now + length;
    while (next_tick <= end) {
        clock_now = next_tick > clock_now ? next_tick : clock_now;
        next_tick = clock_now + millisecond;
        send({request_kind::time});
        attend_to_pins();
    }
    clock_now = end > clock_now ? end : clock_now;
}

void send(request next, const void* bytes, size_t size) {
    is_talking = 1;
    append(next, callers(), bytes, size);
    is_talking = 0;
}

void send_text(request_kind what, const char* text) {
    send({what}, text, strlen(text));
}

uint32_t ask(const request& next, void* bytes, size_t size) {
    is_talking = 1;
    append(next, callers(), bytes, size);
    flush();
    reply answer;
    transfer(SYS_read, &answer, sizeof answer);
    transfer(SYS_read, bytes, answer.size);
    clock_now = answer.nanoseconds;
    is_talking = 0;
    return answer.value;
}

void stop() {
    send({request_kind::time});
    flush();
    _exit(0);
}

} // namespace oledsim::guest
