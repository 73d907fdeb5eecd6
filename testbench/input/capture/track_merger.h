// Formats that store each channel by itself: DSView's and Saleae's.
#pragma once

#include "testbench/input/capture/waveform.h"

namespace oledsim {

struct track_edge {
    std::uint64_t sample = 0;
    bool high = false;
};

/// One channel.
class track {
public:
    track() = default;
    track(const track&) = delete;
    track& operator=(const track&) = delete;
    virtual ~track() = default;

    /// First the starting level, then each change in order; nothing at the end.
    virtual std::optional<track_edge> next() = 0;
    /// Once next() has given nothing: the sample after the last.
    virtual std::uint64_t end() const = 0;
};

class track_merger : public waveform {
public:
    void select(const std::vector<int>& channels) override;
    bool read(waveform_chunk& out) override;

protected:
    virtual std::unique_ptr<track> open_track(int channel) = 0;
    /// A derived class calls this before whatever its tracks read from is destroyed.
    void close_tracks() { lanes_.clear(); }

    std::optional<sample_clock> clock_;

private:
    struct lane {
        std::unique_ptr<track> source;
        std::size_t slot = 0;
        std::optional<track_edge> ahead;
    };

    std::vector<lane> lanes_;
    channel_levels levels_ = 0;
    bool ended_ = false;
};

} // namespace oledsim
