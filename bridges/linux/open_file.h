#pragma once

#include "bridges/linux/trap.h"

#include <cerrno>
#include <functional>
#include <memory>

namespace oledsim::pi {

class open_file;

/// An ioctl() on one of our files.
struct control_call {
    const held_call& call;
    std::uint32_t request;
    address argument;
    /// Gives the program a further open file, and returns its descriptor.
    std::function<int(std::unique_ptr<open_file>)> hand_over;

    /// Callers pass an int, which leaves the upper half of the argument undefined.
    std::uint32_t value() const { return static_cast<std::uint32_t>(argument); }
    template <class Value>
    Value get() const {
        return call.get<Value>(argument);
    }
    template <class Value>
    long give(const Value& value) const {
        call.put(argument, value);
        return 0;
    }
};

/// What one open() of a device has made. It lives until its last descriptor is closed. Each function returns
/// what the system call does, or throws call_fails.
class open_file {
public:
    open_file() = default;
    open_file(const open_file&) = delete;
    open_file& operator=(const open_file&) = delete;
    virtual ~open_file() = default;

    virtual long write(const held_call& /*call*/, address /*from*/, std::size_t /*size*/) {
        throw call_fails{EINVAL};
    }
    /// Nothing waits for an event, of which there are none.
    virtual std::optional<long> read(const held_call& /*call*/, address /*to*/, std::size_t /*size*/) {
        return std::nullopt;
    }
    virtual long control(const control_call& /*given*/) { throw call_fails{ENOTTY}; }
    /// False for a stream.
    virtual bool rewind() { return false; }
};

inline void require(bool holds, int error = EINVAL) {
    if (!holds)
        throw call_fails{error};
}

} // namespace oledsim::pi
