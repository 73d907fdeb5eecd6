#include "testbench/input/capture/track_merger.h"

namespace oledsim {

void track_merger::select(const std::vector<int>& channels) {
    for (std::size_t slot = 0; slot < channels.size(); ++slot) {
        if (channels[slot] < 0)
            continue;
        lane& added = lanes_.emplace_back();
        added.source = open_track(channels[slot]);
        added.slot = slot;
        added.ahead = added.source->next();
    }
}

bool track_merger::read(waveform_chunk& out) {
    if (ended_)
        return false;
    for (std::size_t count = 0; count < samples_per_chunk; ++count) {
        std::optional<std::uint64_t> earliest;
        for (const lane& each : lanes_)
            if (each.ahead && (!earliest || each.ahead->sample < *earliest))
                earliest = each.ahead->sample;
        if (!earliest) {
            for (const lane& each : lanes_)
                out.end = std::max(out.end, clock_->time_of(each.source->end()));
            ended_ = true;
            break;
        }
        for (lane& each : lanes_) {
            if (!each.ahead || each.ahead->sample != *earliest)
                continue;
            levels_ = (levels_ & ~(channel_levels{1} << each.slot)) |
                      channel_levels{each.ahead->high ? 1U : 0U} << each.slot;
            each.ahead = each.source->next();
        }
        out.end = clock_->time_of(*earliest);
        out.samples.push_back({out.end, levels_});
    }
    return true;
}

} // namespace oledsim
