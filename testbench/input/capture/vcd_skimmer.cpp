#include "testbench/input/capture/vcd_skimmer.h"

#include "testbench/io/eight_bytes.h"

#include <algorithm>

namespace oledsim {
namespace {

/// Of a time, with its '#'.
constexpr std::ptrdiff_t longest_time_word = 16;
/// How far the text must go on after a word's start, for all that is loaded from there.
constexpr std::ptrdiff_t reach = 32;
/// A level, a code and a blank.
constexpr std::ptrdiff_t change_length = 3;

bool usually(bool holds) {
    return __builtin_expect(static_cast<long>(holds), 1) != 0;
}

/// Each product joins neighbours: digits to pairs, pairs to fours, and those to the whole.
std::uint64_t number_of(std::uint64_t values) {
    values = (values * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
    values = (values * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    return values * (1 + (std::uint64_t{10000} << 32)) >> 32;
}

std::size_t index_of(char code) {
    return static_cast<unsigned char>(code);
}

bool is_bit(char level) {
    return (level & ~1) == '0';
}

} // namespace

bool vcd_skimmer::stencil::matches(const char* text) const {
    return (eight_bytes(text) & mask) == wanted;
}

const vcd_skimmer::effect& vcd_skimmer::effect_of(const char* change) const {
    return effects_[2 * index_of(change[1]) + (change[0] & 1)];
}

void vcd_skimmer::set_unit(picoseconds unit, std::uint64_t last) {
    unit_ = unit;
    last_unit_ = last;
}

void vcd_skimmer::declare(char code, channel_levels slots, bool idle) {
    effects_[2 * index_of(code)] = {~slots, 0};
    effects_[2 * index_of(code) + 1] = {~slots, slots};
    idle_[index_of(code)] = idle;
}

bool vcd_skimmer::learn(const vcd_words& words, const char* word, std::uint64_t units) {
    constexpr std::uint64_t span = 100'000'000;
    const char* const end = words.place();
    const std::ptrdiff_t length = end - word;
    if (words.left(word) < reach || length > longest_time_word || last_unit_ - units < span ||
        !is_bit(end[1]) || (end[change_length] != '\n' && end[change_length] != ' '))
        return false;
    const auto cut = [](const char* text, std::uint64_t mask) {
        return stencil{mask, eight_bytes(text) & mask};
    };
    const std::ptrdiff_t digits = std::min<std::ptrdiff_t>(length - 1, 8);
    pattern_.head_length = length - digits;
    pattern_.head = cut(word, ~std::uint64_t{0} >> (64 - 8 * pattern_.head_length));
    pattern_.padding = static_cast<int>(64 - 8 * digits);
    pattern_.base = units - units % span;
    pattern_.change = cut(end, 0xFF'00'FE'FF);
    pattern_.other_change = pattern_.change;
    pattern_.other_change.wanted ^= std::uint64_t{' ' ^ '\n'} << 8 * change_length;
    pattern_.time_length = length;
    pattern_.lines = (*end == '\n' ? 1 : 0) + (end[change_length] == '\n' ? 1 : 0);
    return true;
}

/// The end of "r12 X", if X is idle and the number is short; else null.
const char* vcd_skimmer::past_idle_number(const char* at) const {
    at += bytes_before_less(eight_bytes(at), ' ' + 1);
    return *at == ' ' && idle_[index_of(at[1])] && vcd_words::is_blank(at[2]) ? at + 2 : nullptr;
}

[[gnu::noinline]] vcd_skimmer::stretch vcd_skimmer::find_times(const char* at, const char* limit,
                                                               channel_levels levels) {
    const pattern like = pattern_;
    time_word* found = times_.data();
    std::uint64_t lines = 0;
    while (at < limit) {
        if (usually(like.head.matches(at))) {
            const char* const blank = at + like.time_length;
            const effect& first = effect_of(blank + 1);
            if (!usually(like.change.matches(blank) && first.is_declared())) {
                if (!pattern_.other_change.matches(blank) || !first.is_declared())
                    break;
                lines += blank[change_length] == '\n' ? 1 : -1;
            }
            *found++ = {eight_bytes(at + like.head_length), levels};
            levels = first.on(levels);
            at = blank + 1 + change_length;
            continue;
        }
        if (is_bit(*at) && effect_of(at).is_declared() && vcd_words::is_blank(at[2])) {
            levels = effect_of(at).on(levels);
            at += 2;
        } else if (const char* end = *at == 'r' ? past_idle_number(at) : nullptr) {
            at = end;
        } else {
            break;
        }
        lines += *at++ == '\n' ? 1 : 0;
    }
    const auto times = static_cast<std::size_t>(found - times_.data());
    return {at, times, lines + times * like.lines, levels};
}

[[gnu::noinline]] bool vcd_skimmer::add_samples(const stretch& found, vcd_instant& instant,
                                                std::vector<sample>& samples) {
    sample* made = samples_.data();
    std::uint64_t units = instant.units;
    channel_levels reported = instant.reported;
    // A digit's value has nothing in its upper half, even with 6 added.
    std::uint64_t upper_halves = 0;
    for (const time_word *each = times_.data(), *end = each + found.times; each != end; ++each) {
        const std::uint64_t digits = (each->characters ^ eight_times('0')) << pattern_.padding;
        upper_halves |= digits | (digits + eight_times(6));
        const std::uint64_t next = pattern_.base + number_of(digits);
        if (usually(next > units && each->levels_before != reported))
            *made++ = {static_cast<std::int64_t>(units) * unit_, reported = each->levels_before};
        else if (next < units)
            return false;
        units = next;
    }
    if ((upper_halves & eight_times(0xF0)) != 0)
        return false;
    samples.insert(samples.end(), samples_.data(), made);
    instant = {units, found.levels, reported};
    return true;
}

void vcd_skimmer::read(vcd_words& words, const char* word, vcd_instant& instant,
                       std::vector<sample>& samples) {
    if (!learn(words, word, instant.units))
        return;
    const char* const first = words.peek();
    const auto room = (pattern_.time_length + 1 + change_length) * static_cast<std::ptrdiff_t>(most_times);
    const stretch found = find_times(
        first, first + std::clamp<std::ptrdiff_t>(words.left(first) - reach, 0, room), instant.levels);
    if (add_samples(found, instant, samples))
        words.skip_to(found.end, found.lines);
}

} // namespace oledsim
