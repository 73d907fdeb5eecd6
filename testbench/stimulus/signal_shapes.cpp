#include "testbench/stimulus/signal_shapes.h"

#include <algorithm>
#include <numeric>

namespace oledsim {
namespace {

bool rose(const sample_window& window, std::size_t i, int bit) {
    return level_in(window[i], bit) && !level_in(window[i - 1], bit);
}

bool changed(const sample_window& window, std::size_t i, int bit) {
    return level_in(window[i], bit) != level_in(window[i - 1], bit);
}

std::vector<picoseconds> periods_of(const sample_window& window, int clock) {
    std::vector<picoseconds> periods;
    std::optional<picoseconds> last;
    for (std::size_t i = 1; i < window.size(); ++i) {
        if (!rose(window, i, clock))
            continue;
        if (last)
            periods.push_back(window[i].time - *last);
        last = window[i].time;
    }
    return periods;
}

/// One stretch from a START to the next START or STOP.
struct i2c_transfer {
    int clocks = 0;
    unsigned first_byte = 0;
    bool data_moved = false;
    std::size_t first_sample = 0;

    bool for_display() const {
        return clocks >= 9 && (first_byte >> 2) == value_of(i2c_address::sa0_low) >> 1;
    }

    void add_to(i2c_shape& shape, bool closed) const {
        shape.clocks += clocks;
        // The clock rises once more before a STOP or a repeated START. An open end proves little by itself.
        if (!data_moved || !(closed ? clocks >= 10 && clocks % 9 == 1 : for_display()))
            return;
        shape.sound_clocks += clocks;
        if (!for_display())
            return;
        ++shape.display_calls;
        if (!shape.has_display())
            shape.first_display_sample = first_sample;
        shape.display_bytes[first_byte >> 1 & 1] += clocks / 9 - 1;
    }
};

} // namespace

std::array<int, most_selected_channels> count_edges(const sample_window& window) {
    std::array<int, most_selected_channels> edges{};
    for (std::size_t i = 1; i < window.size(); ++i)
        for (channel_levels bits = window[i].levels ^ window[i - 1].levels; bits != 0; bits &= bits - 1)
            ++edges[__builtin_ctzll(bits)];
    return edges;
}

bool same_signal(const sample_window& window, int first, int second) {
    return std::all_of(window.begin(), window.end(),
                       [&](const sample& s) { return level_in(s, first) == level_in(s, second); });
}

i2c_shape measure_i2c(const sample_window& window, int scl, int sda) {
    i2c_shape shape;
    i2c_transfer transfer;
    bool open = false;
    for (std::size_t i = 1; i < window.size(); ++i) {
        const bool data = level_in(window[i], sda);
        if (changed(window, i, sda) && level_in(window[i], scl) && !changed(window, i, scl)) {
            if (open)
                transfer.add_to(shape, true);
            transfer = {0, 0, false, i};
            open = !data;
            continue;
        }
        transfer.data_moved = transfer.data_moved || changed(window, i, sda);
        if (rose(window, i, scl) && ++transfer.clocks <= 8)
            transfer.first_byte = transfer.first_byte << 1 | (data ? 1U : 0U);
        if (!open && shape.clocks > 0 && rose(window, i, scl))
            ++shape.clocks;
    }
    if (open)
        transfer.add_to(shape, false);
    return shape;
}

int spi_shape::changes() const {
    return std::accumulate(changes_at.begin(), changes_at.end(), 0);
}

int spi_shape::usual_place() const {
    return static_cast<int>(std::max_element(changes_at.begin(), changes_at.end()) - changes_at.begin());
}

bool spi_shape::like_chip_select() const {
    return clocks_low >= 8 && longest_high < 8 && clocks_high * 10 <= clocks_low;
}

bool spi_shape::like_dc() const {
    return clocks_low >= 8 && clocks_high >= 8 && changes_at[usual_place()] * 10 >= changes() * 9;
}

bool spi_shape::like_data() const {
    return changes() >= 3 && changes_at[usual_place()] * 10 < changes() * 8;
}

spi_shape measure_spi(const sample_window& window, int clock, int other, std::optional<int> cs) {
    spi_shape shape;
    int place = 0;
    int run_high = 0;
    std::optional<int> window_clocks;
    std::optional<bool> last;
    // A selection that began before the window has its bytes at an unknown place.
    bool aligned = !cs || level_in(window.front(), *cs) || !clocks_before_change(window, clock, *cs);
    for (std::size_t i = 1; i < window.size(); ++i) {
        const bool high = level_in(window[i], other);
        if (cs && changed(window, i, *cs)) {
            place = 0;
            aligned = true;
        }
        if (changed(window, i, other)) {
            if (high && window_clocks.value_or(0) > 0) {
                ++shape.windows;
                shape.windows_of_8 += *window_clocks % 8 == 0 ? 1 : 0;
                shape.windows_of_9 += *window_clocks % 9 == 0 ? 1 : 0;
            }
            window_clocks = high ? std::nullopt : std::optional{0};
            run_high = 0;
        }
        if (!rose(window, i, clock) || (cs && level_in(window[i], *cs)))
            continue;
        ++(high ? shape.clocks_high : shape.clocks_low);
        if (high)
            shape.longest_high = std::max(shape.longest_high, ++run_high);
        else if (window_clocks)
            ++*window_clocks;
        if (aligned && last && *last != high)
            ++shape.changes_at[place];
        last = high;
        place = (place + 1) % 8;
    }
    return shape;
}

bool runs_freely(const sample_window& window, int bit) {
    const std::vector<picoseconds> periods = periods_of(window, bit);
    if (periods.empty())
        return false;
    const auto [shortest, longest] = std::minmax_element(periods.begin(), periods.end());
    const picoseconds covered = std::accumulate(periods.begin(), periods.end(), picoseconds{});
    return *longest - *shortest <= *shortest / 2 &&
           (window.back().time - window.front().time - covered) / 3 < *longest;
}

std::optional<int> clocks_before_pause(const sample_window& window, int clock, int word_bits) {
    const std::optional<picoseconds> middle = usual_period(window, clock);
    if (!middle)
        return std::nullopt;
    const std::vector<picoseconds> periods = periods_of(window, clock);
    std::vector<int> pauses_at(word_bits);
    for (std::size_t i = 0; i < periods.size(); ++i)
        if (periods[i] - *middle > *middle / 2)
            ++pauses_at[(i + 1) % word_bits];
    const auto best = std::max_element(pauses_at.begin(), pauses_at.end());
    if (*best == 0 || *best * 10 < std::accumulate(pauses_at.begin(), pauses_at.end(), 0) * 7)
        return std::nullopt;
    return static_cast<int>(best - pauses_at.begin());
}

std::optional<int> clocks_before_change(const sample_window& window, int clock, int other) {
    int clocks = 0;
    for (std::size_t i = 1; i < window.size(); ++i) {
        if (changed(window, i, other))
            return clocks;
        clocks += rose(window, i, clock) ? 1 : 0;
    }
    return std::nullopt;
}

int clocks_before_last_change(const sample_window& window, int clock, int other) {
    int clocks = 0;
    int before = 0;
    for (std::size_t i = 1; i < window.size(); ++i) {
        before = changed(window, i, other) ? clocks : before;
        clocks += rose(window, i, clock) ? 1 : 0;
    }
    return before;
}

std::optional<picoseconds> usual_period(const sample_window& window, int clock) {
    std::vector<picoseconds> periods = periods_of(window, clock);
    if (periods.empty())
        return std::nullopt;
    const auto middle = periods.begin() + static_cast<std::ptrdiff_t>(periods.size() / 2);
    std::nth_element(periods.begin(), middle, periods.end());
    return *middle;
}

picoseconds longest_low(const sample_window& window, int bit) {
    picoseconds longest{};
    picoseconds fell = window.front().time;
    for (std::size_t i = 1; i < window.size(); ++i) {
        if (rose(window, i, bit))
            longest = std::max(longest, window[i].time - fell);
        else if (changed(window, i, bit))
            fell = window[i].time;
    }
    return longest;
}

} // namespace oledsim
