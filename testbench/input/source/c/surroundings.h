// What a running listing acts on: everything that its files do not hold.
#pragma once

#include "testbench/input/source/c/value.h"

#include <functional>

namespace oledsim::listing {

class machine;

struct argument {
    value is;
    const node* written = nullptr;
    /// If it names an object.
    std::optional<location> at{};
};

struct call {
    std::string_view name;
    /// What stands before the dot, if anything does.
    std::string_view object;
    const token* at = nullptr;
    std::vector<argument> arguments;
    /// Its definition or its prototype, if there is one.
    const function* callee = nullptr;
    std::optional<location> self;
    bool has_body = false;

    const value& operator[](std::size_t index) const { return arguments[index].is; }
};

/// What a branch would have done to the surroundings.
struct side_effects {
    bool sent = false;
    bool clocked = false;
    /// The labels of the pins that it left high and low.
    label_set high = 0;
    label_set low = 0;
    /// It called something that might send.
    bool skipped = false;
};

/// Ends a run at a loop that has no way out.
struct endless_loop {
    place where;
};

class surroundings {
public:
    surroundings() = default;
    surroundings(const surroundings&) = delete;
    surroundings& operator=(const surroundings&) = delete;
    virtual ~surroundings() = default;

    /// Every call comes here, even one with a body, which machine::run_body() then runs.
    virtual value on_call(machine& runner, const call& made) = 0;
    /// An assignment to something that nothing declares. False if that is just a variable.
    virtual bool on_store(machine& runner, const node& assignment, const value& stored) = 0;
    /// A statement that could not be parsed. Throws refusal if it matters.
    virtual void on_broken(const node& statement) = 0;
    virtual void assume(place where, const std::string& text) = 0;
    /// A value for a name that has none.
    virtual std::optional<std::int64_t> guess(const std::string& name) = 0;

    /// Whether a variable of this name holds the glass's width or height.
    virtual bool names_a_size(const std::string& name) const = 0;

    /// Grows with each byte.
    virtual std::uint64_t sent() const = 0;
    /// Runs `action`, which must not throw, and then takes back all that it did.
    virtual side_effects try_out(const std::function<void()>& action) = 0;
    /// One of two things has happened, and `cause` decides which.
    virtual void either(const side_effects& one, const side_effects& other, const std::string& cause,
                        place where) = 0;
};

} // namespace oledsim::listing
