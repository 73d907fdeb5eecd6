#include "testbench/input/program/bridge_process.h"

#include "testbench/io/interrupt.h"

#include <unistd.h>

#include <thread>

namespace oledsim {
namespace {

using wall_clock = std::chrono::steady_clock;

/// A bridge reports its progress many times a second, so this only ends one that is lost.
constexpr auto longest_silence = 30s;

} // namespace

bridge_process::bridge_process(const std::string& helper, std::string subject, int output)
    : subject_{std::move(subject)}, ends_{file_handle::socket_pair()}, link_{ends_[0].descriptor()},
      child_{{helper}, {{ends_[1].descriptor(), bridge_descriptor}, {output, STDOUT_FILENO}}} {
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
            throw input_error{subject_, "the helper program that runs it has stopped making progress"};
    }
    std::optional<message> next = link_.receive();
    if (!next)
        throw input_error{subject_, "the helper program that runs it " + child_.wait().text()};
    if (next->what == message_kind::refusal)
        throw input_error{subject_, next->bytes};
    return std::move(*next);
}

message bridge_process::receive_ready() {
    message next;
    while ((next = receive()).what != message_kind::ready)
        throw_if_interrupted();
    return next;
}

} // namespace oledsim
