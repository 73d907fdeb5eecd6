#include "testbench/input/capture/replay.h"

#include "model/base/input_error.h"
#include "testbench/io/read_ahead.h"

namespace oledsim {
namespace {

unsigned tied_high(const probe_choice& probes, pin which) {
    return probes.channels[which] ? 0U : 1U << static_cast<unsigned>(which);
}

pin_levels levels_of(const sample& each, unsigned tied_high) {
    return pin_levels{static_cast<unsigned>(each.levels) | tied_high};
}

/// Samples, seen as edges. It lets a vector be filled in one pass.
struct edge_iterator {
    using iterator_category = std::random_access_iterator_tag;
    using value_type = pin_change;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = pin_change;

    const sample* at;
    picoseconds shift;
    unsigned tied_high;

    pin_change operator*() const { return {at->time + shift, levels_of(*at, tied_high)}; }
    edge_iterator& operator++() {
        ++at;
        return *this;
    }
    edge_iterator& operator--() {
        --at;
        return *this;
    }
    edge_iterator& operator+=(std::ptrdiff_t n) {
        at += n;
        return *this;
    }
    std::ptrdiff_t operator-(const edge_iterator& other) const { return at - other.at; }
    bool operator!=(const edge_iterator& other) const { return at != other.at; }
};

class waveform_replay : public stimulus {
public:
    waveform_replay(std::unique_ptr<waveform> source, const input_file& file, const probe_choice& probes,
                    const input_traits& traits, std::uint16_t file_index)
        : source_{std::move(source)}, file_{file}, traits_{traits}, file_index_{file_index},
          tied_high_{tied_high(probes, pin::res_n) |
                     (probes.bus == bus_kind::i8080 ? tied_high(probes, pin::read) : 0)} {
        // Selected in the order of the pins, a sample's bits are pin levels as they stand.
        std::vector<int> channels;
        channels.reserve(all_pins.size());
        for (const pin role : all_pins)
            channels.push_back(probes.channels[role].value_or(-1));
        channels.resize(is_parallel(probes.bus) ? all_pins.size() : serial_pins.size());
        source_->select(channels);
    }

    bool next(batch& out, const controller& /*state*/) override {
        out.source = {file_index_, 0};
        if (!first_time_)
            return begin(out);
        if (!std::exchange(chunk_waiting_, false) && !ahead_.next(chunk_))
            return false;
        if (chunk_.end - longest_time > *first_time_ - began_at_)
            throw input_error{file_.name(), "the capture lasts longer than the limit of 100 days"};
        const picoseconds shift = -clock_offset();
        const sample* const first = chunk_.samples.data();
        out.edges.assign(edge_iterator{first, shift, tied_high_},
                         edge_iterator{first + chunk_.samples.size(), shift, tied_high_});
        for (std::size_t i = 0; i < chunk_.blurs.size(); ++i) {
            out.edges[i].ramp = chunk_.blurs[i].ramp;
            out.edges[i].leeway = chunk_.blurs[i].leeway;
        }
        if (traits_.guessed[pin::res_n])
            ignore_late_resets(out.edges);
        out.end = std::max(out.end, chunk_.end + shift);
        out.then = chunk_.then;
        return true;
    }

    picoseconds clock_offset() const override { return first_time_.value_or(picoseconds{}) - began_at_; }
    double progress() const override { return chunk_.progress; }

private:
    struct placed_chunk : waveform_chunk {
        double progress = 0;
    };

    bool begin(batch& out) {
        while (chunk_.samples.empty())
            if (!ahead_.next(chunk_))
                return false;
        chunk_waiting_ = true;
        first_time_ = chunk_.samples.front().time;
        began_at_ = out.end;
        out.then = input_start{traits_, levels_of(chunk_.samples.front(), tied_high_)};
        return true;
    }

    /// This may run on the second thread. Nothing else touches the reader.
    bool read_chunk(placed_chunk& out) {
        out.samples.clear();
        out.blurs.clear();
        out.then = {};
        out.end = read_until_;
        const bool any = source_->read(out);
        read_until_ = out.end;
        const std::optional<double> progress = source_->progress();
        out.progress = progress ? *progress : file_.progress();
        return any;
    }

    /// A channel that was only guessed to be RES# must not undo the traffic.
    void ignore_late_resets(std::vector<pin_change>& edges) {
        for (pin_change& edge : edges) {
            reset_over_ = reset_over_ ||
                          (was_reset_ && edge.levels[pin::res_n] && edge.levels[pin::clock] != last_clock_);
            was_reset_ = was_reset_ || !edge.levels[pin::res_n];
            last_clock_ = edge.levels[pin::clock];
            edge.levels = edge.levels.with(pin::res_n, edge.levels[pin::res_n] || reset_over_);
        }
    }

    std::unique_ptr<waveform> source_;
    const input_file& file_;
    input_traits traits_;
    std::uint16_t file_index_;
    unsigned tied_high_;
    placed_chunk chunk_;
    bool chunk_waiting_ = false;
    std::optional<picoseconds> first_time_;
    picoseconds began_at_{};
    bool was_reset_ = false;
    bool reset_over_ = false;
    bool last_clock_ = false;

    picoseconds read_until_{};
    read_ahead<placed_chunk> ahead_{[this](placed_chunk& out) { return read_chunk(out); }};
};

} // namespace

std::unique_ptr<stimulus> replay_waveform(std::unique_ptr<waveform> source, const input_file& file,
                                          const probe_choice& probes, const input_traits& traits,
                                          std::uint16_t file_index) {
    return std::make_unique<waveform_replay>(std::move(source), file, probes, traits, file_index);
}

} // namespace oledsim
