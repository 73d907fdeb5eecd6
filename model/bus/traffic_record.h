// A bounded record of the traffic. It keeps the start, the end, and the surroundings of everything notable;
// what it drops first are the frames in between.
#pragma once

#include "model/bus/traffic.h"
#include "model/core/controller.h"

namespace oledsim {

class traffic_record {
public:
    static constexpr std::size_t longest_burst = 2048;

    traffic_record(const controller& state, const finding_log& log) : state_{state}, log_{log} { restart(); }

    /// Forgets everything, and takes the rails as they are for those of the start.
    void restart();

    // Call these before the controller gets what they record.

    void add_byte(const origin& where, byte_kind kind, std::uint8_t value) {
        if (!extends_burst(where, item_of(kind)))
            add_burst({where, item_of(kind)});
        chunk& last = chunks_.back();
        last.bytes.push_back(value);
        last.bursts.back().ends = where.time;
    }
    /// More of the kind that was added last, the last of them at `ends`. At most `longest_burst` at a time.
    void add_bytes(picoseconds ends, const std::uint8_t* bytes, std::size_t count);
    /// Anything but a command or a data byte.
    void add(const wire_item& item);
    void add_rails(const origin& where, const rail_levels& rails);

    void open_transfer() { opens_ = true; }
    /// Marks the next byte.
    void flaw_next() { flawed_ = true; }
    /// For the last byte: see wire_item::detail.
    void set_falling_edges(std::uint8_t value);
    void mark_notable() { chunks_.back().notable = true; }

    traffic expand() const;

private:
    /// Bytes of one kind, evenly spread in time; or another item.
    struct burst {
        wire_item first;
        picoseconds ends{};
        std::size_t first_byte = 0;
    };
    /// What a replay must restore to go on from here.
    struct place {
        address_counter column;
        address_counter page;
        rail_levels rails;
        bool in_reset = false;
        ram_access access = ram_access::closed;
    };
    struct chunk {
        std::vector<burst> bursts;
        std::vector<std::uint8_t> bytes;
        std::vector<std::uint8_t> falling_edges;
        std::vector<rail_levels> rails;
        place start;
        /// Where the chunk before this one ended, if some between them were dropped.
        std::optional<place> cut;
        bool notable = false;

        std::size_t size() const { return bursts.size() + bytes.size(); }
    };

    static constexpr picoseconds longest_step = 2ms;

    bool extends_burst(const origin& where, item_kind what) const {
        const chunk& last = chunks_.back();
        if (opens_ || flawed_ || last.bursts.empty())
            return false;
        const burst& open = last.bursts.back();
        return open.first.what == what && open.first.where.source.line == where.source.line &&
               open.first.where.source.part == where.source.part && where.time - open.ends < longest_step &&
               last.bytes.size() - open.first_byte < longest_burst;
    }
    void add_burst(wire_item first);
    void begin_chunk();
    std::size_t least_telling_chunk() const;
    void bridge(const chunk& next, traffic& out) const;

    const controller& state_;
    const finding_log& log_;
    /// A graded chip's frames are larger.
    std::size_t chunk_size_ = state_.part().graded ? 16384 : 2048;
    std::vector<chunk> chunks_;
    std::size_t findings_seen_ = 0;
    bool opens_ = true;
    bool flawed_ = false;
};

} // namespace oledsim
