// Runs a program so that some of its system calls, and those of all that it starts, wait for this process to
// answer them (seccomp_unotify(2)).
#pragma once

#include "testbench/io/file_handle.h"

#include <array>
#include <cstring>
#include <optional>
#include <vector>

namespace oledsim::pi {

/// Thrown to make the system call fail.
struct call_fails {
    int error;
};

/// In the program's memory.
using address = std::uint64_t;

/// A system call that waits. Whatever touches the program's memory can throw call_fails.
class held_call {
public:
    int number = 0;
    int thread = 0;
    std::array<std::uint64_t, 6> arguments{};

    std::string read(address from, std::size_t size) const;
    std::string read_path(address from) const;
    void write(address to, std::string_view bytes) const;
    template <class Value>
    Value get(address from) const {
        Value value{};
        std::memcpy(&value, read(from, sizeof value).data(), sizeof value);
        return value;
    }
    template <class Value>
    void put(address to, const Value& value) const {
        write(to, {reinterpret_cast<const char*>(&value), sizeof value});
    }
    /// Gives the program a copy of `ours`, and returns its number there.
    int hand_over(int ours, bool close_on_exec) const;

    /// `result` is an errno value negated, for a failure.
    void answer(long result) const { reply(result, false); }
    void leave_to_the_kernel() const { reply(0, true); }

private:
    friend class trap;

    void reply(long result, bool goes_on) const;
    void check_copy(long copied, std::size_t size) const;

    int listener_ = -1;
    std::uint64_t id_ = 0;
};

class trap {
public:
    /// Throws input_error.
    trap(std::vector<std::string> command, const std::vector<int>& trapped_calls);

    int program() const { return program_; }
    /// Is readable when a call waits.
    int descriptor() const { return listener_.descriptor(); }
    /// Nothing if its thread has died since.
    std::optional<held_call> take() const;

private:
    int program_ = 0;
    file_handle listener_;
};

/// Negative if this machine has no such call.
int number_of_call(std::string_view name);

} // namespace oledsim::pi
