// The fast way through what is nearly all of a large VCD: rising times, and 0s and 1s of one-character codes.
// It refuses nothing, but stops before anything else, which the reader then takes word by word.
#pragma once

#include "testbench/input/capture/vcd_header.h"

namespace oledsim {

/// The instant whose changes are being read.
struct vcd_instant {
    std::uint64_t units = 0;
    channel_levels levels = 0;
    /// The levels of the last sample.
    channel_levels reported = 0;
};

class vcd_skimmer {
public:
    /// `last` is the greatest number of units that a time may have.
    void set_unit(picoseconds unit, std::uint64_t last);
    /// `code` drives these bits of a sample. `idle` says that a real number given to it means nothing.
    void declare(char code, channel_levels slots, bool idle);

    /// Reads on from the time at `word`, which `words` has just passed, for as long as later times are
    /// written like it. Adds a sample for each instant that ends with new levels. It also stops now and then,
    /// so that a chunk can end.
    void read(vcd_words& words, const char* word, vcd_instant& instant, std::vector<sample>& samples);

private:
    /// Up to eight characters, of which only some bits count.
    struct stencil {
        std::uint64_t mask = 0;
        std::uint64_t wanted = 0;

        bool matches(const char* text) const;
    };

    /// A time and the first change after it, as in "#1200\n0!\n". Only the time's last eight digits, the
    /// level and the code may differ from the one that was learnt.
    struct pattern {
        stencil head;
        std::ptrdiff_t head_length = 0;
        /// The bits by which the digits are fewer than eight.
        int padding = 0;
        std::uint64_t base = 0;
        /// From the blank after the time to the blank after the change.
        stencil change;
        /// The same with the other ending: a space, as before a second change on the line, or a newline.
        stencil other_change;
        std::ptrdiff_t time_length = 0;
        std::uint64_t lines = 0;
    };

    /// What a 0 or a 1 of one code does to the levels.
    struct effect {
        /// None, for a code that is not declared.
        channel_levels kept = 0;
        channel_levels set = 0;

        bool is_declared() const { return kept != 0; }
        channel_levels on(channel_levels levels) const { return (levels & kept) | set; }
    };

    struct time_word {
        /// Those after the pattern's head, which should be digits.
        std::uint64_t characters;
        channel_levels levels_before;
    };

    /// Text that has the right shape. Its times are in `times_`.
    struct stretch {
        const char* end;
        std::size_t times;
        std::uint64_t lines;
        channel_levels levels;
    };

    /// From the time at `word`, which is `units`. False if there is no such pattern.
    bool learn(const vcd_words& words, const char* word, std::uint64_t units);
    // These are two steps, since the loop of each then fits the registers.
    stretch find_times(const char* at, const char* limit, channel_levels levels);
    /// False, with nothing changed, if a time is no number or goes backwards.
    bool add_samples(const stretch& found, vcd_instant& instant, std::vector<sample>& samples);

    const effect& effect_of(const char* change) const;
    const char* past_idle_number(const char* at) const;

    static constexpr std::size_t most_times = 512;

    picoseconds unit_{};
    std::uint64_t last_unit_ = 0;
    pattern pattern_;
    std::array<effect, 2 * 256> effects_{};
    std::array<bool, 256> idle_{};
    std::array<time_word, most_times> times_{};
    std::array<sample, most_times> samples_{};
};

} // namespace oledsim
