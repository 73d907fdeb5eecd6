#include "testbench/input/program/find_wiring.h"

#include "testbench/stimulus/parallel_search.h"

#include <algorithm>
#include <bitset>
#include <tuple>
#include <utility>

namespace oledsim {
namespace {

using maybe_channels = std::vector<std::optional<int>>;

constexpr int opening_bytes = 32;
constexpr int most_bytes_read = 3000;

bool has(channel_levels levels, std::optional<int> channel) {
    return channel && (levels >> *channel & 1) != 0;
}

/// A rising edge of a clock.
struct tick {
    std::size_t sample;
    channel_levels levels;
    /// Since the tick before.
    channel_levels moved;
};

/// What an SPI slave makes of the ticks, wired in one way.
struct reading {
    found_wiring wiring;
    int landmarks = 0;
    int bytes = 0;
    int data_bytes = 0;
    /// Commands that follow so many others that they are more likely a picture.
    int runaway_commands = 0;
    int dc_changes = 0;
    int dc_changes_in_a_byte = 0;
    int selections = 0;
    std::size_t first_sample = 0;
    bool cs_is_plain = false;

    auto merit() const {
        const bool has_both = data_bytes > 0 && data_bytes < bytes && dc_changes <= bytes / 2 + 2;
        const role_channels& pins = wiring.channels;
        return std::tuple{std::min(landmarks, convincing_landmarks - 1),
                          runaway_commands * 20 <= bytes,
                          landmarks >= convincing_landmarks,
                          wiring.bus == bus_kind::spi4,
                          pins[pin::dc] ? (has_both ? 2 : 0) : 1,
                          dc_changes_in_a_byte * 2 <= dc_changes,
                          dc_changes,
                          cs_is_plain,
                          !pins[pin::cs_n],
                          !pins[pin::res_n],
                          selections};
    }
};

/// Counts the landmarks in either bit order, so that a driver with the wrong one is still found.
class landmark_count {
public:
    void add(unsigned byte) {
        unsigned reversed = 0;
        for (int bit = 0; bit < 8; ++bit)
            reversed |= (byte >> bit & 1) << (7 - bit);
        for (std::size_t i = 0; i < landmarks.size(); ++i) {
            straight_[i] = straight_[i] || landmarks[i] == (byte & 0xFF);
            reversed_[i] = reversed_[i] || landmarks[i] == reversed;
        }
    }
    int total() const { return static_cast<int>(std::max(straight_.count(), reversed_.count())); }

private:
    std::bitset<landmarks.size()> straight_;
    std::bitset<landmarks.size()> reversed_;
};

class wiring_search {
public:
    wiring_search(const sample_window& window, const wiring_clues& clues)
        : window_{window}, clues_{clues}, edges_{count_edges(window)} {
        for (std::size_t i = 1; i < window.size(); ++i)
            for (channel_levels moved = window[i].levels ^ window[i - 1].levels; moved != 0;
                 moved &= moved - 1)
                last_move_[__builtin_ctzll(moved)] = i;
    }

    std::optional<found_wiring> run() {
        const auto i2c = allows(bus_kind::i2c) ? find_i2c() : std::nullopt;
        if (i2c && i2c->sure)
            return i2c;
        const std::optional<reading> spi = find_spi(i2c);
        if (!spi || spi->landmarks < 2 * convincing_landmarks)
            if (const auto parallel = find_parallel_bus(spi ? spi->landmarks : 0))
                return parallel;
        if (!spi || (allows(bus_kind::i2c) && !sends_an_init(*spi) && (i2c || !has_shape(*spi))))
            return i2c;
        found_wiring found = spi->wiring;
        found.sure = sends_an_init(*spi) && spi->data_bytes >= 256;
        find_reset(found, spi->first_sample);
        return found;
    }

    found_wiring at_call(int scl, int sda) const {
        found_wiring found{bus_kind::i2c, {{scl, sda}}, true};
        find_reset(found, window_.size() - 1);
        return found;
    }

private:
    static bool sends_an_init(const reading& spi) {
        return spi.landmarks >= convincing_landmarks ||
               (spi.landmarks >= 2 &&
                spi.landmarks * 6 >= std::min(spi.bytes - spi.data_bytes, opening_bytes));
    }

    /// For a driver whose bytes come out wrong.
    bool has_shape(const reading& spi) const {
        const role_channels& pins = spi.wiring.channels;
        return pins[pin::dc] && spi.dc_changes_in_a_byte * 10 <= spi.dc_changes &&
               measure_spi(window_, *pins[pin::clock], *pins[pin::data]).like_data();
    }

    bool allows(bus_kind bus) const { return std::count(clues_.buses.begin(), clues_.buses.end(), bus) > 0; }

    static bool is_in(const role_channels& roles, int channel) {
        return std::count(roles.values.begin(), roles.values.end(), channel) > 0;
    }

    /// The user's choice; or else the free channels that move enough, the busiest first.
    maybe_channels candidates(pin role, int least_edges, const role_channels& taken, std::size_t most) const {
        if (clues_.settled[role])
            return {clues_.given[role]};
        maybe_channels found;
        for (int channel = 0; channel < static_cast<int>(edges_.size()); ++channel)
            if (edges_[channel] >= least_edges && !is_in(taken, channel) && !is_in(clues_.given, channel))
                found.emplace_back(channel);
        std::stable_sort(found.begin(), found.end(), [&](auto a, auto b) { return edges_[*a] > edges_[*b]; });
        found.resize(std::min(found.size(), most));
        if (role != pin::clock && role != pin::data)
            found.emplace_back();
        return found;
    }

    std::optional<found_wiring> find_i2c() const {
        std::optional<found_wiring> best;
        std::pair<bool, int> best_merit{};
        for (const auto scl : candidates(pin::clock, 17, {}, 8)) {
            for (const auto sda : candidates(pin::data, 2, {{scl}}, 12)) {
                const i2c_shape shape = measure_i2c(window_, *scl, *sda);
                // A bus that only ever calls the display is its bus all the same.
                const std::pair merit{shape.display_calls > 0, shape.sound_clocks};
                if ((!shape.plausible() && !shape.has_display()) || merit <= best_merit)
                    continue;
                best_merit = merit;
                best = {bus_kind::i2c, {{scl, sda}}, shape.has_display()};
                find_reset(*best, shape.first_display_sample);
            }
        }
        return best;
    }

    std::optional<reading> find_spi(const std::optional<found_wiring>& i2c) const {
        std::optional<reading> best;
        if (!allows(bus_kind::spi4) && !allows(bus_kind::spi3))
            return best;
        for (const auto clock : candidates(pin::clock, 15, i2c ? i2c->channels : role_channels{}, 4)) {
            const std::vector<tick> ticks = ticks_of(*clock);
            for (const auto data : candidates(pin::data, 3, {{clock}}, 5))
                for (const auto cs : candidates(pin::cs_n, 1, {{clock, data}}, 16))
                    try_framings(ticks, {{clock, data, cs}}, best);
        }
        return best;
    }

    void try_framings(const std::vector<tick>& ticks, role_channels pins,
                      std::optional<reading>& best) const {
        // Without CS#, only a reset makes the chip forget the clock's first twitches.
        const maybe_channels resets =
            pins[pin::cs_n] ? maybe_channels{clues_.given[pin::res_n]} : candidates(pin::res_n, 2, pins, 16);
        for (const auto dc : candidates(pin::dc, 1, pins, 12)) {
            for (const auto reset : resets) {
                pins[pin::dc] = dc;
                pins[pin::res_n] = reset;
                if (reset && !clues_.settled[pin::res_n] && (reset == dc || !rests_high(*reset)))
                    continue;
                for (const bus_kind bus : {bus_kind::spi4, bus_kind::spi3}) {
                    if (!allows(bus) || (bus == bus_kind::spi3 && dc))
                        continue;
                    const reading tried = read(ticks, {bus, pins});
                    if (tried.bytes > 0 && (!best || tried.merit() > best->merit()))
                        best = tried;
                }
            }
        }
    }

    std::vector<tick> ticks_of(int clock) const {
        std::vector<tick> ticks;
        channel_levels moved = 0;
        for (std::size_t i = 1; i < window_.size(); ++i) {
            moved |= window_[i].levels ^ window_[i - 1].levels;
            if (level_in(window_[i], clock) && !level_in(window_[i - 1], clock))
                ticks.push_back({i, window_[i].levels, std::exchange(moved, 0)});
        }
        return ticks;
    }

    reading read(const std::vector<tick>& ticks, const found_wiring& wiring) const {
        const role_channels& pins = wiring.channels;
        const int word_bits = wiring.bus == bus_kind::spi3 ? 9 : 8;
        const std::size_t from =
            pins[pin::res_n] && rests_high(*pins[pin::res_n]) ? last_move_[*pins[pin::res_n]] : 0;
        reading seen{wiring};
        landmark_count commands;
        unsigned word = 0;
        int bits = 0;
        int command_run = 0;
        bool dc = false;
        bool fresh = true;
        for (auto at = ticks.begin(); at != ticks.end() && seen.bytes < most_bytes_read; ++at) {
            if (has(at->moved, pins[pin::cs_n])) {
                bits = 0;
                fresh = true;
            }
            if (at->sample < from || has(at->levels, pins[pin::cs_n]))
                continue;
            if (std::exchange(dc, has(at->levels, pins[pin::dc])) != dc && seen.bytes > 0) {
                ++seen.dc_changes;
                seen.dc_changes_in_a_byte += bits > 0 ? 1 : 0;
            }
            word = word << 1 | (has(at->levels, pins[pin::data]) ? 1U : 0U);
            if (++bits < word_bits)
                continue;
            bits = 0;
            seen.selections += std::exchange(fresh, false) ? 1 : 0;
            seen.first_sample = seen.bytes++ == 0 ? at->sample : seen.first_sample;
            const bool is_data = word_bits == 9 ? (word & 0x100) != 0 : dc;
            command_run = is_data ? 0 : command_run + 1;
            seen.runaway_commands += command_run > longest_command_run ? 1 : 0;
            if (is_data)
                ++seen.data_bytes;
            else if (seen.bytes - seen.data_bytes <= opening_bytes)
                commands.add(word);
        }
        seen.landmarks = commands.total();
        // Any idle output is low at every clock. CS# frames transfers, or at least falls for the first.
        const auto cs = pins[pin::cs_n];
        seen.cs_is_plain = cs && (seen.selections > 1 || falls_before(*cs, seen.first_sample) > 0);
        return seen;
    }

    bool rests_high(int channel) const { return edges_[channel] <= 8 && level_in(window_.back(), channel); }

    /// From a level that was really driven.
    int falls_before(int channel, std::size_t sample) const {
        int falls = has(clues_.began_low, channel) ? -1 : 0;
        for (std::size_t i = 1; i <= sample; ++i)
            falls += level_in(window_[i - 1], channel) && !level_in(window_[i], channel) ? 1 : 0;
        return falls;
    }

    /// The last pulse before the first byte; or, failing that, the last pin that was held low for a while.
    void find_reset(found_wiring& wiring, std::size_t first_byte) const {
        std::optional<int>& reset = wiring.channels[pin::res_n];
        if (clues_.settled[pin::res_n])
            reset = clues_.given[pin::res_n];
        if (clues_.settled[pin::res_n] || reset)
            return;
        std::pair<bool, std::size_t> best{};
        for (const auto channel : candidates(pin::res_n, 2, wiring.channels, most_selected_channels)) {
            if (!channel || !rests_high(*channel) || last_move_[*channel] >= first_byte)
                continue;
            const std::pair merit{falls_before(*channel, first_byte) > 0, last_move_[*channel]};
            if (merit > best && (merit.first || longest_low(window_, *channel) >= clues_.shortest_reset)) {
                best = merit;
                reset = channel;
            }
        }
    }

    std::optional<found_wiring> find_parallel_bus(int landmarks_to_beat) const {
        parallel_clues clues{{}, clues_.settled, clues_.given, {}, {}};
        std::copy_if(clues_.buses.begin(), clues_.buses.end(), std::back_inserter(clues.buses), is_parallel);
        std::copy_if(clues_.in_order.begin(), clues_.in_order.end(), std::back_inserter(clues.pool),
                     [&](int channel) { return !is_in(clues_.given, channel); });
        const std::optional<parallel_wiring> parallel = find_parallel(window_, clues);
        // Among all the orders of eight lines, some have a few landmarks by chance.
        const int least = clues_.given[pin::d0] ? 0 : std::max(landmarks_to_beat, convincing_landmarks) + 2;
        if (!parallel || parallel->landmarks < least)
            return std::nullopt;
        found_wiring found{parallel->bus, parallel->channels, parallel->data_bytes >= 256};
        find_reset(found, parallel->first_sample);
        return found;
    }

    const sample_window& window_;
    const wiring_clues& clues_;
    std::array<int, most_selected_channels> edges_;
    std::array<std::size_t, most_selected_channels> last_move_{};
};

} // namespace

std::optional<found_wiring> find_wiring(const sample_window& window, const wiring_clues& clues) {
    return wiring_search{window, clues}.run();
}

found_wiring wiring_at_call(const sample_window& window, const wiring_clues& clues, int scl, int sda) {
    return wiring_search{window, clues}.at_call(scl, sda);
}

} // namespace oledsim
