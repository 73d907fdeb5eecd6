// What a bridge is given, and what it must do.
#pragma once

#include "bridges/common/wires.h"

namespace oledsim::bridge {

struct job {
    std::vector<segment> segments;
    /// Null for a HEX file or a bare image.
    std::unique_ptr<elf_file> elf;
    std::vector<std::string> arguments;
    message start;
    /// As the user gave them.
    std::string part;
    std::optional<hertz> clock;
};

/// Everything but the processor itself.
struct rig {
    rig(bridge_link* link, const elf_file* file) : out{link}, code{file, out}, pins{time, out, code} {}

    agenda time;
    reporter out;
    places code;
    wires pins;
};

/// A loop that a processor has been shown to repeat unchanged, until something else happens.
struct idle_loop {
    activity what = activity::running;
    call_path where{};
    std::string awaited{};
    std::string reason{};
};

/// How long to run before looking for an idle loop again. Looking costs time, so it is done seldom in code
/// that turns out to be busy.
class idle_backoff {
public:
    std::uint64_t cycles() const { return cycles_; }
    void found_idle() { cycles_ = least; }
    void found_busy() { cycles_ = std::min(cycles_ + cycles_ / 2, most); }

private:
    static constexpr std::uint64_t least = 64;
    static constexpr std::uint64_t most = 30'000;

    std::uint64_t cycles_ = least;
};

class processor {
public:
    processor() = default;
    processor(const processor&) = delete;
    processor& operator=(const processor&) = delete;
    virtual ~processor() = default;

    virtual message ready() const = 0;
    /// It may go a few instructions further. After a crash, time just passes.
    virtual void run_until(picoseconds time) = 0;
    /// After run_until(`asked`). Code that goes by the wall clock, or that has ended, may be elsewhere.
    virtual picoseconds time_reached(picoseconds asked) const { return asked; }
    virtual bool has_ended() const { return false; }
    /// Before finish(), if the user has ended the run.
    virtual void interrupt() {}
    /// Sends its last remarks, and says where it is.
    virtual idle_loop finish() = 0;
};

struct bridge_kind {
    /// Throws input_error for code that it cannot run.
    std::unique_ptr<processor> (*make)(const job& code, rig& board);
    /// An emulator is confined. Code that runs on the host is not, but leaves no process behind.
    bool runs_on_the_host = false;
};

/// The whole of a bridge's main().
int serve(const bridge_kind& kind);

/// For ready_field::pins: `width` pins of each of `ports`, such as "BCD".
std::string pin_list(std::string_view ports, unsigned width);

} // namespace oledsim::bridge
