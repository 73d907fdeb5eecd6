#include "model/bus/traffic_record.h"

#include <algorithm>
#include <utility>

namespace oledsim {
namespace {

constexpr std::size_t most_chunks = 14;
/// How many chunks are kept on either side of a notable one, and at the end.
constexpr std::size_t margin = 2;

} // namespace

void traffic_record::restart() {
    chunks_.clear();
    begin_chunk();
    mark_notable();
}

void traffic_record::begin_chunk() {
    chunk next;
    if (chunks_.size() == most_chunks) {
        const auto dropped = chunks_.begin() + static_cast<std::ptrdiff_t>(least_telling_chunk());
        (dropped + 1)->cut = dropped->cut.value_or(dropped->start);
        // Its buffers are used again, so that a long run allocates nothing.
        next.bursts.swap(dropped->bursts);
        next.bytes.swap(dropped->bytes);
        next.bursts.clear();
        next.bytes.clear();
        chunks_.erase(dropped);
    }
    next.start = {state_.regs().column, state_.regs().page, state_.rails(), state_.in_reset(),
                  state_.regs().graded.access};
    chunks_.push_back(std::move(next));
}

std::size_t traffic_record::least_telling_chunk() const {
    for (std::size_t i = margin + 1; i + margin < chunks_.size(); ++i)
        if (std::none_of(&chunks_[i - margin], &chunks_[i + margin] + 1,
                         [](const chunk& each) { return each.notable; }))
            return i;
    return chunks_.size() / 2;
}

void traffic_record::add_burst(wire_item first) {
    if (log_.variety() != std::exchange(findings_seen_, log_.variety()))
        mark_notable();
    // A chunk should begin where the driver sets an address, or at least with a transfer.
    const chunk& last = chunks_.back();
    const bool between_transfers = opens_ && state_.unfinished() == nullptr;
    const auto turns_to_commands = [&] {
        return last.bursts.back().first.what == item_kind::data &&
               (first.what == item_kind::command ||
                (first.what == item_kind::control && (first.value & 0x40) == 0));
    };
    if (last.size() >= chunk_size_ * (!between_transfers                                  ? 3
                                      : last.size() >= chunk_size_ && turns_to_commands() ? 1
                                                                                          : 2))
        begin_chunk();
    if (first.is_on_the_bus()) {
        first.opens = std::exchange(opens_, false);
        first.flawed = std::exchange(flawed_, false) || first.flawed;
    }
    chunks_.back().bursts.push_back({first, first.where.time, chunks_.back().bytes.size()});
}

void traffic_record::add_bytes(picoseconds ends, const std::uint8_t* bytes, std::size_t count) {
    chunk& last = chunks_.back();
    last.bytes.insert(last.bytes.end(), bytes, bytes + count);
    last.bursts.back().ends = ends;
}

void traffic_record::add(const wire_item& item) {
    add_burst(item);
    if (!item.is_on_the_bus())
        mark_notable();
}

void traffic_record::add_rails(const origin& where, const rail_levels& rails) {
    add({where, item_kind::rails});
    chunks_.back().rails.push_back(rails);
}

void traffic_record::set_falling_edges(std::uint8_t value) {
    chunk& last = chunks_.back();
    if (last.bytes.empty())
        return;
    if (last.falling_edges.size() < last.bytes.size())
        last.falling_edges.resize(last.bytes.size() + chunk_size_);
    last.falling_edges[last.bytes.size() - 1] = value;
}

void traffic_record::bridge(const chunk& next, traffic& out) const {
    const place& from = *next.cut;
    const place& to = next.start;
    const origin where = next.bursts.front().first.where;
    out.items.push_back({where, item_kind::gap});
    if (from.rails != to.rails) {
        out.items.push_back({where, item_kind::rails});
        out.rails.push_back(to.rails);
    }
    if (from.in_reset != to.in_reset)
        out.items.push_back({where, to.in_reset ? item_kind::reset_falls : item_kind::reset_rises});
    const auto send = [&](std::initializer_list<int> bytes) {
        for (const int value : bytes)
            out.items.push_back({where, item_kind::restore, static_cast<std::uint8_t>(value)});
    };
    // A graded chip's pointer cannot be set by itself, and its drivers set a window for whatever they draw.
    if (state_.part().graded) {
        if (to.access == ram_access::write)
            send({*state_.part().opcode_of(op::write_ram)});
        return;
    }
    const auto window = [](const address_counter& axis) { return std::pair{axis.start, axis.end}; };
    const bool moved = window(from.column) != window(to.column) || window(from.page) != window(to.page);
    if (moved && state_.part().has(op::column_window))
        send({0x21, to.column.start, to.column.end, 0x22, to.page.start, to.page.end});
    if (moved || from.column.at != to.column.at || from.page.at != to.page.at)
        send({0xB0 | to.page.at, to.column.at & 0x0F, 0x10 | to.column.at >> 4});
}

traffic traffic_record::expand() const {
    traffic out;
    out.starting_rails = chunks_.front().start.rails;
    std::size_t size = 0;
    for (const chunk& each : chunks_)
        size += each.size();
    out.items.reserve(size + 16 * most_chunks);
    for (const chunk& each : chunks_) {
        if (each.cut)
            bridge(each, out);
        out.rails.insert(out.rails.end(), each.rails.begin(), each.rails.end());
        for (auto part = each.bursts.begin(); part != each.bursts.end(); ++part) {
            wire_item item = part->first;
            if (!item.is_payload())
                out.items.push_back(item);
            const std::size_t end =
                part + 1 != each.bursts.end() ? (part + 1)->first_byte : each.bytes.size();
            const picoseconds step =
                (part->ends - item.where.time) /
                std::max<std::int64_t>(static_cast<std::int64_t>(end - part->first_byte) - 1, 1);
            for (std::size_t i = part->first_byte; i < end; ++i) {
                item.value = each.bytes[i];
                item.detail = i < each.falling_edges.size() ? each.falling_edges[i] : item.value;
                out.items.push_back(item);
                item.where.time += step;
                item.opens = item.flawed = false;
            }
        }
    }
    return out;
}

} // namespace oledsim
