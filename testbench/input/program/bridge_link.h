// The protocol between oledsim and a bridge, which is a helper program that runs the user's code. Both come
// from one build. docs/architecture.md has the order of a conversation.
#pragma once

#include "model/base/signals.h"

#include <cstring>
#include <deque>

namespace oledsim {

/// The descriptor that the link has in the bridge.
inline constexpr int bridge_descriptor = 63;

/// A processor's pin, by its place in the list that `ready` gives.
enum class pin_number : std::uint16_t {};

/// Each comment names the fields of a message that have a meaning. `texts` are strings, each ended by a NUL.
enum class message_kind : std::uint8_t {
    // To the bridge.

    /// bytes: an ELF file.
    file,
    /// number: an address; bytes: what the memory holds from there.
    segment,
    /// bytes: a word of a Linux program's command; or a sketch's path, and then its folders of libraries.
    argument,
    /// texts: the part, board or adapter, and the clock in Hz; either may be empty. For a Linux
    /// program, number: 1 if the user has set that clock; flag: the user has set the run's end. `ready` or
    /// `refusal` answers.
    start,
    /// Asks for `moves`, since the display's pins are not known yet.
    survey,
    /// bytes: a `wiring_plan`. Asks for `edges`, from the start. Code that cannot be run twice gets this in
    /// the midst of its survey, perhaps in place of an `answer`; the question is then asked again.
    wire,
    /// number: a pin; time: from when; flag: a button holds it low.
    press,
    /// time: how far. `reached` answers. Any other message breaks it off.
    run,
    /// flag: acknowledged; bytes: what was read.
    answer,
    /// Asks for `standstill`, the last remarks, and `end`. flag: a Linux program first gets Ctrl-C, and time
    /// to answer that.
    finish,

    // From the bridge.

    /// texts: see ready_field.
    ready,
    /// bytes: why the code cannot run.
    refusal,
    /// bytes: `pin_move`s.
    moves,
    /// bytes: `pin_change`s of the display's pins; number: the place that caused them.
    edges,
    /// The edges have carried this address (number), or want a byte from it. flag: on the display's wires;
    /// bytes: the `pin_number`s of SCL and SDA. `answer` answers.
    call,
    /// A read of the display's parallel bus has no address.
    fetch,
    /// number: a timing_scope, for a bus unit that sets some intervals itself.
    scope,
    /// bytes: what the code printed.
    serial,
    /// Defines a place, counting from 1. number: its line or 0; texts: its file, and its calls in words.
    place,
    /// number: the finding_code; time; bytes: the message. It is at the place of the last `edges`.
    finding,
    /// bytes: for the report.
    remark,
    /// bytes: how a unit was used without being enabled.
    unit_off,
    /// bytes: the name of a unit that was used, and is not simulated.
    unit_lacking,
    /// bytes: the clock that the times rest on, where that is a guess.
    clock_guess,
    /// time: how far it has run; flag: that is as far as was asked; number: 1 once the code has ended. While
    /// a sketch is being compiled, this only shows that the bridge is alive.
    reached,
    /// Where the code is as the run ends. number: the place; texts: see standstill_field.
    standstill,
    end,
};

enum class ready_field : std::uint8_t {
    /// For the report.
    description,
    /// All pins; then the clock and the data pin of the first I2C unit, and of the first SPI unit. Spaces
    /// separate them, and a pin's other names follow its own after slashes.
    pins,
    i2c_pins,
    spi_pins,
    /// The user's files that it has read, a line each.
    files,
};

enum class standstill_field : std::uint8_t {
    /// See name_of(activity).
    activity,
    /// The register that it keeps reading, and why that will never change, as far as those are known. For
    /// code that is running, the pins that can interrupt it.
    awaited,
    reason,
};

enum class activity : std::uint8_t { running, polling, halted, halted_in_handler, crashed, ended };
inline constexpr std::array all_activities{activity::running,           activity::polling, activity::halted,
                                           activity::halted_in_handler, activity::crashed, activity::ended};

constexpr std::string_view name_of(activity what) {
    constexpr std::array<std::string_view, all_activities.size()> names{
        "running", "polling", "halted", "halted in a handler", "crashed", "ended"};
    return names[static_cast<std::size_t>(what)];
}

struct wiring_plan {
    bus_kind bus = bus_kind::i2c;
    keyed_array<pin, std::optional<pin_number>, all_pins.size()> pins;
    /// The roles that the user did not give are high here.
    pin_levels guessed;
};

/// A pin's first move may be to the level that it seemed to have already.
struct pin_move {
    picoseconds time{};
    pin_number which{};
    /// Not a bool, since it comes from another process.
    std::uint8_t high = 0;
};

struct message {
    message_kind what = message_kind::end;
    std::string bytes{};
    std::uint32_t number = 0;
    picoseconds time{};
    bool flag = false;

    /// Empty if there are not that many.
    template <class Field>
    std::string text(Field which) const {
        return text_at(static_cast<std::size_t>(which));
    }
    template <class Record>
    void copy_records(std::vector<Record>& into) const {
        into.resize(bytes.size() / sizeof(Record));
        if (!into.empty())
            std::memcpy(static_cast<void*>(into.data()), bytes.data(), into.size() * sizeof(Record));
    }

private:
    std::string text_at(std::size_t index) const;
};

std::string texts(std::initializer_list<std::string_view> all);

template <class Record>
std::string bytes_of(const Record* records, std::size_t count) {
    return {reinterpret_cast<const char*>(records), count * sizeof(Record)};
}

/// Takes one message off the front of `stream`, if it is all there. Throws input_error if it is malformed.
std::optional<message> take_message(std::string_view& stream);

/// One end of the link, on a stream socket that it does not own.
class bridge_link {
public:
    explicit bridge_link(int socket) : socket_{socket} {}

    /// It leaves once there is enough, or when this end waits.
    void send(const message& next);
    void flush();
    /// Lets up to `bytes` wait for the other end to read them, so that flush() seldom blocks.
    void allow_backlog(std::size_t bytes) { backlog_ = bytes; }
    bool has_backlog() const { return !unsent_.empty(); }
    /// Whether receive() has something, or the other end has gone, within `patience`.
    bool wait(std::chrono::milliseconds patience);
    /// Nothing once the other end has gone.
    std::optional<message> receive();

private:
    bool read_more();

    int socket_;
    std::deque<std::string> unsent_;
    std::size_t backlog_ = 0;
    std::string received_;
    std::size_t taken_ = 0;
    std::optional<message> next_;
    bool closed_ = false;
};

} // namespace oledsim
