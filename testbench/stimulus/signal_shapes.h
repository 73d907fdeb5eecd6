// What a stretch of samples says about the channels in it. Channels are given by their bit in the samples.
#pragma once

#include "testbench/stimulus/sample.h"

namespace oledsim {

using sample_window = std::vector<sample>;

using role_channels = keyed_array<pin, std::optional<int>, all_pins.size()>;

/// Commands that nearly every init has some of, and that other chips' traffic seldom has.
inline constexpr std::array<std::uint8_t, 20> landmarks{0xAE, 0xAF, 0x8D, 0xAD, 0xD5, 0xA8, 0xD3,
                                                        0xDA, 0x81, 0xD9, 0xDB, 0xA1, 0xC8, 0xA4,
                                                        0xA6, 0xFD, 0xB3, 0xA2, 0xBE, 0xCA};
inline constexpr int convincing_landmarks = 4;
/// More commands than this in a row are more likely a picture.
inline constexpr int longest_command_run = 64;

inline bool level_in(const sample& each, int bit) {
    return (each.levels >> bit & 1) != 0;
}

std::array<int, most_selected_channels> count_edges(const sample_window& window);
/// Whether two channels carry the same signal throughout, as a net does in two scopes of a simulation.
bool same_signal(const sample_window& window, int first, int second);

struct i2c_shape {
    /// Clocks since the first START, and those among them that made up whole transfers.
    int clocks = 0;
    int sound_clocks = 0;
    /// Payload bytes to 3C and to 3D.
    std::array<int, 2> display_bytes{};
    /// How often either address was sent, and the sample that began the first transfer with a payload.
    int display_calls = 0;
    std::size_t first_display_sample = 0;

    bool plausible() const { return sound_clocks > 0 && sound_clocks * 2 >= clocks; }
    bool has_display() const { return display_bytes[0] + display_bytes[1] > 0; }
};

i2c_shape measure_i2c(const sample_window& window, int scl, int sda);

/// How one channel behaves against the rising edges of an SPI clock.
struct spi_shape {
    int clocks_high = 0;
    int clocks_low = 0;
    /// The most clocks in a row that found it high.
    int longest_high = 0;
    /// Low stretches that held clocks and were seen whole, and how many of those held a multiple of 8 and
    /// of 9.
    int windows = 0;
    int windows_of_8 = 0;
    int windows_of_9 = 0;
    /// Clocks that found it changed since the last, by their place in a byte.
    std::array<int, 8> changes_at{};

    int changes() const;
    /// The place in a byte at which it changes most.
    int usual_place() const;
    bool like_chip_select() const;
    bool like_dc() const;
    bool like_data() const;
};

/// With `cs`, only the clocks while that is low count, and bytes are counted from its fall.
spi_shape measure_spi(const sample_window& window, int clock, int other,
                      std::optional<int> cs = std::nullopt);

/// Whether a channel ticks evenly from one end of the window to the other.
bool runs_freely(const sample_window& window, int bit);

/// Where the clock pauses after every `word_bits` clocks, the number of clocks before the first whole word.
std::optional<int> clocks_before_pause(const sample_window& window, int clock, int word_bits);

/// Rising clock edges before `other` first changes; nothing if it never does.
std::optional<int> clocks_before_change(const sample_window& window, int clock, int other);

/// Rising clock edges before `other` changes for the last time.
int clocks_before_last_change(const sample_window& window, int clock, int other);

/// The median time between rising edges.
std::optional<picoseconds> usual_period(const sample_window& window, int clock);

picoseconds longest_low(const sample_window& window, int bit);

} // namespace oledsim
