#include "testbench/stimulus/parallel_search.h"

#include <algorithm>
#include <bitset>
#include <numeric>
#include <tuple>

namespace oledsim {
namespace {

constexpr std::size_t opening_writes = 64;
/// Opcodes with their usual first argument.
constexpr std::array<unsigned, 22> phrases{0xA83F, 0xA81F, 0xA87F, 0x8D14, 0xD580, 0xD300, 0xDA12, 0xDA02,
                                           0xFD12, 0xFDB1, 0xD9F1, 0xDB40, 0xAD8E, 0xAD02, 0xCA3F, 0xCA7F,
                                           0xAB01, 0xA100, 0xA200, 0xA4A6, 0xA1C8, 0xA6AF};

bool has(channel_levels levels, std::optional<int> channel) {
    return channel && (levels >> *channel & 1) != 0;
}

/// The levels just before a strobe ends.
struct write_cycle {
    std::size_t sample;
    channel_levels levels;
};

/// The opening bytes on eight channels, and how much like an init they are in any order of their bits.
class opening {
public:
    opening(const std::vector<write_cycle>& writes, const byte_channels& lines, std::optional<int> dc) {
        for (const std::uint8_t byte : landmarks)
            is_landmark_.set(byte);
        for (const unsigned phrase : phrases)
            is_phrase_.set(phrase);
        for (std::size_t i = 0; i < std::min(writes.size(), opening_writes); ++i) {
            unsigned value = 0;
            for (std::size_t bit = 0; bit < lines.size(); ++bit)
                value |= has(writes[i].levels, lines[bit]) ? 1U << bit : 0;
            bytes_.push_back({value, !has(writes[i].levels, dc)});
        }
    }

    struct score {
        int landmarks = 0;
        int points = 0;
        std::size_t first = 0;
    };

    /// Line n is data bit `order[n]`.
    score in(const byte_channels& order) const {
        std::array<std::array<unsigned, 16>, 2> nibbles{};
        for (unsigned value = 1; value < 16; ++value)
            for (unsigned half = 0; half < 2; ++half)
                nibbles[half][value] =
                    nibbles[half][value & (value - 1)] | 1U << order[4 * half + __builtin_ctz(value)];
        score sum;
        std::bitset<256> seen;
        unsigned opcode = 0;
        for (std::size_t i = 0; i < bytes_.size(); ++i) {
            const unsigned byte = nibbles[0][bytes_[i].value & 15] | nibbles[1][bytes_[i].value >> 4];
            sum.points += is_phrase_[opcode << 8 | byte] ? 2 : 0;
            opcode = bytes_[i].is_command ? byte : 0;
            if (is_landmark_[opcode] && !seen[opcode]) {
                seen.set(opcode);
                sum.first = sum.landmarks++ == 0 ? i : sum.first;
            }
        }
        sum.points += sum.landmarks;
        return sum;
    }

private:
    struct written {
        unsigned value;
        bool is_command;
    };

    std::vector<written> bytes_;
    std::bitset<256> is_landmark_;
    std::bitset<65536> is_phrase_;
};

class parallel_search {
public:
    parallel_search(const sample_window& window, const parallel_clues& clues)
        : window_{window}, clues_{clues}, edges_{count_edges(window)} {}

    std::optional<parallel_wiring> run() {
        std::vector<int> strobes = those_of_the_pool(edges_, 15, {});
        strobes.resize(std::min<std::size_t>(strobes.size(), 2));
        for (const int strobe : clues_.given[pin::clock] ? std::vector{*clues_.given[pin::clock]} : strobes)
            try_strobe(strobe);
        return best_;
    }

private:
    using counts = std::array<int, most_selected_channels>;

    /// Those with at least so many, and no role yet; the one with most comes first.
    std::vector<int> those_of_the_pool(const counts& how_many, int least, const role_channels& taken) const {
        std::vector<int> found;
        for (const int channel : clues_.pool)
            if (how_many[channel] >= least &&
                std::count(taken.values.begin(), taken.values.end(), channel) == 0)
                found.push_back(channel);
        std::stable_sort(found.begin(), found.end(), [&](int a, int b) { return how_many[a] > how_many[b]; });
        return found;
    }

    /// WR# rests high, and E low.
    bus_kind bus_of(int strobe) const {
        if (clues_.buses.size() == 1)
            return clues_.buses.front();
        picoseconds balance{};
        bool has_moved = false;
        for (std::size_t i = 1; i < window_.size(); ++i) {
            const bool high = level_in(window_[i - 1], strobe);
            balance += has_moved ? (window_[i].time - window_[i - 1].time) * (high ? 1 : -1) : picoseconds{};
            has_moved = has_moved || (high != level_in(window_[i], strobe) && !high);
        }
        return balance > picoseconds{} ? bus_kind::i8080 : bus_kind::m6800;
    }

    void try_strobe(int strobe) {
        parallel_wiring wiring{bus_of(strobe), clues_.given};
        role_channels& pins = wiring.channels;
        pins[pin::clock] = strobe;
        const bool rest = wiring.bus == bus_kind::i8080;
        std::vector<write_cycle> writes;
        for (std::size_t i = 1; i < window_.size(); ++i)
            if (const channel_levels before = window_[i - 1].levels;
                has(before, strobe) != rest && level_in(window_[i], strobe) == rest &&
                !has(before, pins[pin::cs_n]) && (rest || !has(before, pins[pin::read])))
                writes.push_back({i, before});
        counts changes{};
        counts highs{};
        for (std::size_t i = 0; i < writes.size(); ++i) {
            for (const int channel : clues_.pool) {
                highs[channel] += has(writes[i].levels, channel) ? 1 : 0;
                changes[channel] += i > 0 && has(writes[i].levels ^ writes[i - 1].levels, channel) ? 1 : 0;
            }
        }
        // A board that is setting its pins up makes a cycle or two in which nothing is as it should be.
        constexpr int most_chatter = 2;
        for (const int channel : those_of_the_pool(edges_, 1, pins))
            if (!clues_.settled[pin::cs_n] && !pins[pin::cs_n] && highs[channel] <= most_chatter &&
                edges_[channel] > 2 * highs[channel] + 2 && !is_in_a_byte(channel))
                pins[pin::cs_n] = channel;
        if (rest && !clues_.settled[pin::read] && pins[pin::cs_n])
            for (const int channel : those_of_the_pool(edges_, 4, pins))
                if (highs[channel] + most_chatter >= static_cast<int>(writes.size()) &&
                    pulses_only_within(channel, *pins[pin::cs_n], strobe))
                    pins[pin::read] = channel;
        std::vector<std::optional<int>> dcs{pins[pin::dc]};
        for (const int channel :
             clues_.settled[pin::dc] ? std::vector<int>{} : those_of_the_pool(changes, 1, pins))
            if (dcs.size() < 12 && !is_in_a_byte(channel))
                dcs.emplace_back(channel);
        for (const auto dc : dcs) {
            pins[pin::dc] = dc;
            try_data(writes, wiring, changes);
        }
    }

    /// Whether a channel is like RD#: each time it rises, CS# is low and WR# high.
    bool pulses_only_within(int channel, int cs, int wr) const {
        int within = 0;
        int outside = 0;
        for (std::size_t i = 1; i < window_.size(); ++i)
            if (const channel_levels before = window_[i - 1].levels;
                !has(before, channel) && level_in(window_[i], channel))
                ++(!has(before, cs) && has(before, wr) && has(window_[i].levels, wr) ? within : outside);
        return within >= 2 && outside <= 1;
    }

    bool is_in_a_byte(int channel) const {
        return clues_.bytes.size() == 1 &&
               std::count(clues_.bytes[0].begin(), clues_.bytes[0].end(), channel) > 0;
    }

    void try_data(const std::vector<write_cycle>& writes, const parallel_wiring& wiring,
                  const counts& changes) {
        byte_channels order{};
        std::iota(order.begin(), order.end(), 0);
        const auto& roles = wiring.channels;
        byte_channels lines{};
        if (std::all_of(data_pins.begin(), data_pins.end(),
                        [&](pin which) { return roles[which].has_value(); })) {
            std::transform(data_pins.begin(), data_pins.end(), lines.begin(),
                           [&](pin which) { return *roles[which]; });
            return offer(writes, wiring, lines, order);
        }
        for (const byte_channels& named : clues_.bytes)
            offer(writes, wiring, named, order);
        std::vector<int> busiest = those_of_the_pool(changes, 3, roles);
        if (!clues_.bytes.empty() || busiest.size() < lines.size())
            return;
        busiest.resize(lines.size());
        std::copy_if(clues_.pool.begin(), clues_.pool.end(), lines.begin(),
                     [&](int channel) { return std::count(busiest.begin(), busiest.end(), channel) > 0; });
        // Wires in a row are the likeliest.
        const opening bytes{writes, lines, roles[pin::dc]};
        byte_channels likeliest = order;
        int most_points = bytes.in(order).points + 1;
        while (std::next_permutation(order.begin(), order.end())) {
            if (const int points =
                    bytes.in(order).points + (std::is_sorted(order.rbegin(), order.rend()) ? 1 : 0);
                points > most_points) {
                most_points = points;
                likeliest = order;
            }
        }
        offer(writes, wiring, lines, likeliest);
    }

    void offer(const std::vector<write_cycle>& writes, parallel_wiring wiring, const byte_channels& lines,
               const byte_channels& order) {
        if (writes.empty())
            return;
        const std::optional<int> dc = wiring.channels[pin::dc];
        const opening::score score = opening{writes, lines, dc}.in(order);
        int run = 0;
        std::size_t runaways = 0;
        for (const write_cycle& each : writes) {
            run = has(each.levels, dc) ? 0 : run + 1;
            runaways += run > longest_command_run ? 1 : 0;
            wiring.data_bytes += run == 0 ? 1 : 0;
        }
        const merit earned{score.landmarks >= convincing_landmarks, runaways * 20 <= writes.size(),
                           score.points, dc ? edges_[*dc] : 0};
        if (best_ && earned <= best_merit_)
            return;
        for (std::size_t i = 0; i < lines.size(); ++i)
            wiring.channels[data_pins[order[i]]] = lines[i];
        wiring.landmarks = score.landmarks;
        wiring.first_sample = writes[score.first].sample;
        best_ = wiring;
        best_merit_ = earned;
    }

    using merit = std::tuple<bool, bool, int, int>;

    const sample_window& window_;
    const parallel_clues& clues_;
    counts edges_;
    std::optional<parallel_wiring> best_;
    merit best_merit_;
};

} // namespace

std::optional<parallel_wiring> find_parallel(const sample_window& window, const parallel_clues& clues) {
    return clues.buses.empty() ? std::nullopt : parallel_search{window, clues}.run();
}

} // namespace oledsim
