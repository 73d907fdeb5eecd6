#include "testbench/input/program/bridge_process.h"

#include "testbench/io/interrupt.h"

#include <sys/socket.h>

#include <thread>

namespace oledsim {
namespace {

using wall_clock = std::chrono::steady_clock;

/// A bridge reports its progress many times a second, so this only ends one that is lost.
constexpr auto longest_silence = 30s;

std::array<file_handle, 2> socket_pair() {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
        file_handle{-1, "a socket"}.fail("create");
    return {file_handle{ends[0], "a socket"}, file_handle{ends[1], "a socket"}};
}

} // namespace

bridge_process::bridge_process(const std::vector<std::string>& command, std::string subject)
    : subject_{std::move(subject)}, ends_{socket_pair()}, link_{ends_[0].descriptor()},
      child_{command, {{ends_[1].descriptor(), bridge_descriptor}}} {
    ends_[1] = {};
}

bridge_process::~bridge_process() {
    ends_[0] = {};
    for (const auto limit = wall_clock::now() + 2s; !child_.poll() && wall_clock::now() < limit;)
        std::this_thread::sleep_for(200us);
}

message bridge_process::receive() {
    constexpr auto step = 100ms;
    for (auto silence = 0ms; !link_.wait(step); silence += step) {
        throw_if_interrupted();
        if (silence > longest_silence)
            throw input_error{subject_, "the emulator has stopped making progress; is the file damaged?"};
    }
    std::optional<message> next = link_.receive();
    if (!next)
        throw input_error{subject_, "the helper program that runs it " + child_.wait().text() +
                                        "; is the file damaged?"};
    if (next->what == message_kind::refusal)
        throw input_error{subject_, next->bytes};
    return std::move(*next);
}

} // namespace oledsim
