#include "testbench/run/bus_marks.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

using edge = std::vector<pin_change>::const_iterator;

constexpr std::ptrdiff_t most_edges_shown = 8000;
/// Longer than the transfer of a whole frame.
constexpr std::ptrdiff_t most_edges_back = 400'000;

/// SDA moves while SCL is high.
bool frames_i2c(edge at) {
    return at->levels[pin::clock] && at[-1].levels[pin::clock] &&
           at->levels[pin::data] != at[-1].levels[pin::data];
}

std::vector<bus_mark> i2c_marks(edge begin, edge first, edge last) {
    edge at = first;
    while (at > begin + 1 && !frames_i2c(at) && first - at < most_edges_back)
        --at;
    std::vector<bus_mark> marks;
    std::optional<bus_mark> byte;
    int bits = 0;
    for (; at < last; ++at) {
        const bool high = at->levels[pin::data];
        if (frames_i2c(at)) {
            marks.push_back({high ? mark_kind::stop : mark_kind::start, at->time, at->time});
            byte = high ? std::nullopt : std::optional{bus_mark{mark_kind::address}};
            bits = 0;
        } else if (!byte || at->levels[pin::clock] == at[-1].levels[pin::clock]) {
            continue;
        } else if (at->levels[pin::clock]) {
            byte->what = ++bits < 9 ? byte->what : high ? mark_kind::nack : mark_kind::ack;
            byte->value = static_cast<std::uint8_t>(byte->value << 1 | (high ? 1 : 0));
        } else if (bits == 0) {
            byte->from = at->time;
        } else if (bits >= 8) {
            byte->to = at->time;
            if (at >= first)
                marks.push_back(*byte);
            byte = bus_mark{mark_kind::byte, at->time};
            bits %= 9;
        }
    }
    return marks;
}

/// When the word that was taken at `taken` began.
picoseconds start_of_word(edge begin, edge taken, bus_kind bus) {
    int clock_edges = bus == bus_kind::spi3 ? 17 : 15;
    edge at = taken;
    for (; at > begin && taken - at < 200; --at)
        if (is_parallel(bus) ? at < taken && access_of(at[-1].levels, bus) == bus_access::none
                             : at->levels[pin::clock] != at[-1].levels[pin::clock] && --clock_edges == 0)
            break;
    return at->time;
}

} // namespace

std::string to_text(const bus_mark& mark) {
    switch (mark.what) {
    case mark_kind::start: return "START";
    case mark_kind::stop: return "STOP";
    case mark_kind::ack: return "ACK";
    case mark_kind::nack: return "NACK";
    case mark_kind::address:
        return fmt::format("{:02X} {}", mark.value >> 1, (mark.value & 1) != 0 ? "read" : "write");
    case mark_kind::command: return fmt::format("{:02X} cmd", mark.value);
    case mark_kind::data: return fmt::format("{:02X} data", mark.value);
    case mark_kind::byte: break;
    }
    return fmt::format("{:02X}", mark.value);
}

std::vector<bus_mark> marks_between(const timeline& run, bus_kind bus, picoseconds from, picoseconds to) {
    const std::vector<pin_change>& wires = run.wires();
    const edge view_begin = run.edge_after(from);
    const edge view_end = run.edge_after(to);
    // A byte that begins in view ends within this many edges.
    const edge last = view_end + std::min<std::ptrdiff_t>(wires.end() - view_end, 32);
    if (wires.size() < 2 || last - view_begin > most_edges_shown)
        return {};
    const edge first = std::clamp(view_begin, wires.begin() + 1, wires.end() - 1);
    if (bus == bus_kind::i2c)
        return i2c_marks(wires.begin(), first, last);
    std::vector<bus_mark> marks;
    run.each_byte(std::max(from, wires.front().time), last[-1].time,
                  [&](picoseconds time, byte_kind kind, std::uint8_t value) {
                      marks.push_back({kind == byte_kind::data ? mark_kind::data : mark_kind::command,
                                       start_of_word(wires.begin(), run.edge_after(time) - 1, bus), time,
                                       value});
                  });
    return marks;
}

} // namespace oledsim
