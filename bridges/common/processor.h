// What an emulator is given, and what it must do, to be a bridge.
#pragma once

#include "bridges/common/wires.h"

namespace oledsim::bridge {

struct firmware {
    std::vector<segment> segments;
    /// Null for a HEX file or a bare image.
    std::unique_ptr<elf_file> elf;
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
    /// Sends its last remarks, and says where it is.
    virtual idle_loop finish() = 0;
};

/// Throws input_error for firmware that it cannot run.
using processor_maker = std::unique_ptr<processor> (*)(const firmware& code, rig& board);

/// The whole of a bridge's main().
int serve(processor_maker make);

/// For ready_field::pins: `width` pins of each of `ports`, such as "BCD".
std::string pin_list(std::string_view ports, unsigned width);

} // namespace oledsim::bridge
