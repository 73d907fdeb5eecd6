// The SystemC module: by its pins against a listener that only counts, and in batches against real time.
#include "benchmark/measure.h"
#include "testbench/input/script/script_reader.h"
#include "testbench/run/bus_wires.h"
#include "testbench/run/kernel_scope.h"
#include "testbench/stimulus/player.h"

#include <fmt/format.h>

namespace oledsim::benchmark {
namespace {

constexpr int frames = 100;
constexpr std::size_t edges_per_batch = 4096;

std::vector<pin_change> edges_of(bus_kind bus, hertz clock) {
    const input_file script{"frames", script_of("", random_frames(frames))};
    player_settings settings;
    settings.bus = bus;
    settings.clock = clock;
    const auto source = play_program(read_script(script), script, settings);
    const module_spec spec = builtin_module(default_module_name);
    const display idle{spec};
    std::vector<pin_change> edges;
    for (batch next; source->next(next, idle.state()); next.edges.clear())
        edges.insert(edges.end(), next.edges.begin(), next.edges.end());
    return edges;
}

enum class receiver : std::uint8_t { counter, pins, batches };

class board : public sc_core::sc_module {
public:
    board(const sc_core::sc_module_name& name, bus_kind bus, const std::vector<pin_change>& edges,
          receiver kind)
        : sc_module{name}, edges_{edges}, wires_{bus} {
        SC_HAS_PROCESS(board);
        if (kind == receiver::counter) {
            SC_METHOD(count);
            wires_.wake(sensitive);
        } else {
            oled_.emplace("oled", default_module_name, display_settings{bus});
            wires_.connect(*oled_);
        }
        if (kind == receiver::batches) {
            SC_METHOD(play_batch);
        } else {
            SC_METHOD(play_edge);
        }
    }

    bool received_everything() {
        return oled_ ? oled_->core().bytes_received(byte_kind::data) == frames * frame_bytes
                     : counted_ > edges_.size() / 2;
    }

private:
    void count() { ++counted_; }

    void play_edge() {
        if (next_ > 0)
            wires_.drive(edges_[next_ - 1].levels);
        if (next_ < edges_.size())
            next_trigger(ticks(edges_[next_++].time) - sc_core::sc_time_stamp());
    }

    void play_batch() {
        // The first call only lets the module read its pins.
        const std::size_t end =
            std::min(next_ + (std::exchange(begun_, true) ? edges_per_batch : 0), edges_.size());
        batch_.assign(edges_.data() + next_, edges_.data() + end);
        oled_->play(batch_);
        if ((next_ = end) < edges_.size())
            next_trigger(ticks(edges_[next_].time) - sc_core::sc_time_stamp());
    }

    const std::vector<pin_change>& edges_;
    std::vector<pin_change> batch_;
    std::size_t next_ = 0;
    std::size_t counted_ = 0;
    bool begun_ = false;

    bus_wires wires_;
    std::optional<sc_display> oled_;
};

contender simulation(bus_kind bus, const std::vector<pin_change>& edges, receiver kind) {
    return [bus, &edges, kind] {
        const kernel_scope kernel;
        board top{"board", bus, edges, kind};
        const seconds taken = time_of([] { sc_core::sc_start(); });
        require(top.received_everything(), "all traffic arrives");
        return taken;
    };
}

} // namespace

void against_bare_kernel() {
    for (const auto& [bus, clock] : {std::pair{bus_kind::i2c, hertz{400e3}}, {bus_kind::spi4, hertz{10e6}}}) {
        const std::vector<pin_change> edges = edges_of(bus, clock);
        const auto times =
            race(9, {simulation(bus, edges, receiver::counter), simulation(bus, edges, receiver::pins),
                     simulation(bus, edges, receiver::batches)});
        const auto per_edge = [&](seconds time) {
            return time.count() * 1e9 / static_cast<double>(edges.size());
        };
        const std::string what = fmt::format("{} at {}", name_of(bus), to_text(clock));
        print_row(
            what + " by pins",
            fmt::format("{:.0f} ns an edge; bare kernel {:.0f} ns", per_edge(times[1]), per_edge(times[0])),
            fmt::format("{:.2f} times the cost", times[1] / times[0]));
        print_row(what + " in batches",
                  fmt::format("{:.0f} ns an edge; {} for {}", per_edge(times[2]), in_ms(times[2]),
                              in_ms(edges.back().time)),
                  fmt::format("{:.1f} times real time", edges.back().time / times[2]));
    }
}

} // namespace oledsim::benchmark
