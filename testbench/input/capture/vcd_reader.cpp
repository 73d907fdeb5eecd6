// The value changes of a VCD file (IEEE 1364, 18.2).
#include "model/base/text.h"
#include "testbench/input/capture/vcd_header.h"
#include "testbench/input/capture/waveform_input.h"

#include <endian.h>
#include <fmt/format.h>

#include <cmath>
#include <cstring>

namespace oledsim {
namespace {

enum class level : std::uint8_t { invalid, low, high, unknown };

/// A floating line is high, as with a pull-up. An unknown one keeps its level, so it makes no edge.
constexpr std::array<level, 256> level_table = [] {
    std::array<level, 256> table{};
    for (const char c : {'0', 'l', 'L'})
        table[c] = level::low;
    for (const char c : {'1', 'h', 'H', 'z', 'Z'})
        table[c] = level::high;
    for (const char c : {'x', 'X', 'u', 'U', 'w', 'W', '-'})
        table[c] = level::unknown;
    return table;
}();

level level_of(char c) {
    return level_table[static_cast<unsigned char>(c)];
}

// Times are most of a large file, so eight digits are worked out in one word.
std::uint64_t digit_values(const char* text) {
    std::uint64_t word = 0;
    std::memcpy(&word, text, sizeof word);
    return le64toh(word) ^ 0x3030303030303030;
}

bool are_digits(std::uint64_t word) {
    return (((word + 0x0606060606060606) | word) & 0xF0F0F0F0F0F0F0F0) == 0;
}

std::uint64_t value_of_digits(std::uint64_t word) {
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
    return (word * 10000 + (word >> 32)) & 0xFFFFFFFF;
}

/// Reads times that differ from a known one only in their last eight digits.
class time_pattern {
public:
    /// Takes `word`, from its '#' to `end`, as the known one, unless such times could pass `limit`.
    void learn(const char* word, const char* end, std::uint64_t units, std::uint64_t limit) {
        constexpr std::uint64_t span = 100'000'000;
        const std::ptrdiff_t length = end - word;
        const std::ptrdiff_t digits = std::min<std::ptrdiff_t>(length - 1, 8);
        *this = {};
        if (length > longest || limit - units < span)
            return;
        length_ = length;
        head_length_ = length - digits;
        head_mask_ = ~std::uint64_t{0} >> (64 - 8 * head_length_);
        head_ = digit_values(word) & head_mask_;
        padding_ = static_cast<int>(64 - 8 * digits);
        base_ = units - units % span;
    }

    /// 0 if the word is of another pattern. More than `longest` characters must follow its start.
    std::uint64_t read(const char* word) const {
        const std::uint64_t tail = digit_values(word + head_length_) << padding_;
        const bool fits = (digit_values(word) & head_mask_) == head_ && are_digits(tail) &&
                          vcd_words::is_blank(word[length_]);
        return fits ? base_ + value_of_digits(tail) : 0;
    }
    std::ptrdiff_t length() const { return length_; }

    static constexpr std::ptrdiff_t longest = 16;

private:
    std::ptrdiff_t length_ = 0;
    std::ptrdiff_t head_length_ = 0;
    std::uint64_t head_mask_ = 0;
    std::uint64_t head_ = 1;
    int padding_ = 0;
    std::uint64_t base_ = 0;
};

class vcd_reader : public waveform {
public:
    vcd_reader(const input_file& file, const waveform_options& options)
        : words_{file}, header_{read_vcd_header(words_)}, bus_{options.bus} {
        info_ = std::move(header_.info);
        picoseconds_per_unit_ = header_.timescale / 1000;
        last_unit_ = picoseconds_per_unit_ > 0
                         ? static_cast<std::uint64_t>(longest_time.count() / picoseconds_per_unit_)
                         : std::numeric_limits<std::uint64_t>::max() / 1000;
    }

    void select(const std::vector<int>& channels) override {
        slots_.assign(info_.channels.size(), 0);
        for (std::size_t slot = 0; slot < channels.size(); ++slot) {
            if (channels[slot] >= 0) {
                slots_[channels[slot]] |= channel_levels{1} << slot;
                levels_ |= channel_levels{1} << slot;
            }
        }
        has_reset_ = pin_levels{static_cast<unsigned>(levels_)}[pin::res_n];
        for (const auto& [code, variable] : header_.variables)
            if (code.size() == 1)
                short_codes_[static_cast<unsigned char>(code[0])] = {&variable, scalar_slots(variable)};
    }

    bool read(waveform_chunk& out) override {
        if (ended_)
            return false;
        const std::size_t enough = out.samples.size() + samples_per_chunk;
        for (read_plain(out); words_.peek() != nullptr; read_plain(out)) {
            if (out.samples.size() >= enough) {
                out.end = out.samples.back().time;
                return true;
            }
            const char* const word = words_.peek();
            const level value = level_of(word[0]);
            if (word[0] == '#') {
                const picoseconds next = read_time(word);
                if (next == time_ && timed_)
                    continue;
                const bool full = timed_ && close_instant(out);
                time_ = next;
                timed_ = true;
                if (full)
                    return true;
            } else if (value != level::invalid && short_code(word[1]).variable != nullptr &&
                       vcd_words::is_blank(word[2])) {
                set(short_code(word[1]).slots, value);
                words_.skip_to(word + 2);
            } else {
                read_other(words_.next());
            }
        }
        close_instant(out);
        ended_ = true;
        return true;
    }

    std::vector<bool> find_moving() override {
        constexpr std::size_t most_words = 20'000'000;
        std::vector<int> changes(info_.channels.size());
        std::size_t count = 0;
        for (std::string_view word = words_.next(); !word.empty() && ++count < most_words;
             word = words_.next()) {
            const bool scalar = level_of(word[0]) != level::invalid;
            if (lower(word) == "$comment")
                words_.until_end("$comment");
            else if (scalar || contains("bBrRsS", word.substr(0, 1)))
                if (const vcd_variable& variable = variable_of(scalar ? word.substr(1) : words_.next());
                    variable.first_channel >= 0)
                    for (int bit = 0; bit < variable.width; ++bit)
                        ++changes[variable.first_channel + bit];
        }
        std::vector<bool> moving;
        moving.reserve(changes.size());
        for (const int each : changes)
            moving.push_back(each > 1); // the first only gives its level
        return moving;
    }

private:
    struct coded {
        const vcd_variable* variable = nullptr;
        channel_levels slots = 0;
    };

    const coded& short_code(char code) const { return short_codes_[static_cast<unsigned char>(code)]; }

    channel_levels scalar_slots(const vcd_variable& variable) const {
        return variable.first_channel >= 0 ? slots_[variable.first_channel] : 0;
    }

    void set(channel_levels slots, level value) {
        unknown_ = value == level::unknown ? unknown_ | slots : unknown_ & ~slots;
        if (value != level::unknown)
            levels_ = (levels_ & ~slots) | (value == level::high ? slots : 0);
    }

    /// Reads on through rising times and 0s and 1s of one-character codes, which are nearly all of a large
    /// file. It stops at anything else, and now and then, so that a chunk can end.
    void read_plain(waveform_chunk& out) {
        const char* at = words_.peek();
        if (at == nullptr || !reported_any_ || blurred_ || unknown_ != 0 || picoseconds_per_unit_ == 0 ||
            !is_nothing(event_))
            return;
        // A time and its blank are three characters at least.
        const auto room = static_cast<std::ptrdiff_t>(3 * plain_samples_.size());
        const char* const safe_end =
            at + std::clamp<std::ptrdiff_t>(words_.left(at) - 2 * time_pattern::longest, 0, room);
        sample* found = plain_samples_.data();
        std::uint64_t lines = 0;
        std::uint64_t units = units_;
        channel_levels levels = levels_;
        channel_levels reported = reported_;
        while (at < safe_end) {
            if (const std::uint64_t next = times_.read(at); next > units) {
                *found = {picoseconds{static_cast<std::int64_t>(units) * picoseconds_per_unit_}, levels};
                found += levels != reported ? 1 : 0;
                reported = levels;
                units = next;
                at += times_.length();
                lines += *at++ == '\n' ? 1 : 0;
            } else if (const char* end = *at == 'r' ? past_idle_number(at, safe_end) : nullptr) {
                at = end;
                lines += *at++ == '\n' ? 1 : 0;
            } else if (!is_plain_change(at)) {
                break;
            }
            while (is_plain_change(at) && at < safe_end) {
                const channel_levels slots = short_code(at[1]).slots;
                levels = (levels & ~slots) | (slots * (*at & 1));
                at += 2;
                lines += *at++ == '\n' ? 1 : 0;
            }
        }
        words_.skip_to(at, lines);
        out.samples.insert(out.samples.end(), plain_samples_.data(), found);
        units_ = units;
        time_ = picoseconds{static_cast<std::int64_t>(units) * picoseconds_per_unit_};
        levels_ = levels;
        reported_ = reported;
    }

    bool is_plain_change(const char* at) const {
        return (*at & ~1) == '0' && short_code(at[1]).variable != nullptr && vcd_words::is_blank(at[2]);
    }

    /// The end of "r12 X", if X is a real that says nothing of the input; else null.
    const char* past_idle_number(const char* at, const char* limit) const {
        while (at < limit && !vcd_words::is_blank(*at))
            ++at;
        const vcd_variable* variable =
            *at == ' ' && vcd_words::is_blank(at[2]) ? short_code(at[1]).variable : nullptr;
        return variable != nullptr && !variable->real ? at + 2 : nullptr;
    }

    void look_for_unknown() {
        const pin_levels now{static_cast<unsigned>(levels_)};
        const pin_levels unknown{static_cast<unsigned>(unknown_)};
        const bool latches_high = bus_ != bus_kind::m6800;
        const bool rose = now[pin::clock] == latches_high &&
                          pin_levels{static_cast<unsigned>(reported_)}[pin::clock] != latches_high;
        if (!bus_ || !reported_any_ || !rose || (now[pin::cs_n] && !unknown[pin::cs_n]) ||
            (has_reset_ && !now[pin::res_n]))
            return;
        for (const pin which : all_pins) {
            if (unknown[which] && which != pin::clock && which != pin::res_n && bus_) {
                queue(outside_finding{finding_code::capture_unknown_level,
                                      fmt::format("{} is x as the {}", upper(role_name(which, *bus_)),
                                                  is_parallel(*bus_) ? "strobe ends" : "clock rises")});
                bus_.reset();
            }
        }
    }

    picoseconds read_time(const char* word) {
        constexpr int most_digits = 19;
        std::uint64_t units = 0;
        const char* at = word + 1;
        for (; *at >= '0' && *at <= '9'; ++at)
            units = units * 10 + static_cast<unsigned>(*at - '0');
        if (at == word + 1 || !vcd_words::is_blank(*at))
            throw words_.error("expected a time in whole units, not " + in_quotes(words_.next()));
        if (at - word > most_digits + 1 || units > last_unit_)
            throw words_.error("the time " + in_quotes(words_.next()) + " is beyond the limit of 100 days");
        if (units < units_)
            throw words_.error(fmt::format("time goes backwards, from #{} to #{}", units_, units));
        if (words_.left(word) > time_pattern::longest)
            times_.learn(word, at, units, last_unit_);
        words_.skip_to(at);
        units_ = units;
        if (picoseconds_per_unit_ > 0)
            return picoseconds{static_cast<std::int64_t>(units) * picoseconds_per_unit_};
        return picoseconds{
            static_cast<std::int64_t>(units * static_cast<std::uint64_t>(header_.timescale) / 1000)};
    }

    /// True if the chunk is complete.
    bool close_instant(waveform_chunk& out) {
        if (unknown_ != 0)
            look_for_unknown();
        if (levels_ != reported_ || !reported_any_)
            out.samples.push_back({time_, levels_});
        if (blurred_ && out.blurs.size() < out.samples.size()) {
            out.blurs.resize(out.samples.size());
            out.blurs.back() = blur_;
        }
        reported_ = levels_;
        reported_any_ = true;
        out.end = time_;
        if (!is_nothing(event_)) {
            out.then = std::exchange(event_, std::exchange(second_event_, {}));
            return true;
        }
        return out.samples.size() >= samples_per_chunk;
    }

    const vcd_variable& variable_of(std::string_view code) const {
        if (code.size() == 1 && short_code(code[0]).variable != nullptr)
            return *short_code(code[0]).variable;
        const auto found = header_.variables.find(std::string{code});
        if (found == header_.variables.end())
            throw words_.error(code.empty() ? "a value has no signal code; is the file cut off?"
                                            : "no $var declares the signal code " + in_quotes(code));
        return found->second;
    }

    void read_other(std::string_view word) {
        const char kind = static_cast<char>(word[0] | 0x20);
        if (word[0] == '$') {
            if (lower(word) == "$comment")
                words_.until_end("$comment");
            else if (!starts_with(lower(word), "$dump") && lower(word) != "$end")
                throw words_.error("expected a time or a value, not " + in_quotes(word));
        } else if (level_of(word[0]) != level::invalid) {
            set(scalar_slots(variable_of(word.substr(1))), level_of(word[0]));
        } else if (kind == 'b' || kind == 'r' || kind == 's') {
            value_ = word.substr(1);
            const vcd_variable& variable = variable_of(words_.next());
            if (kind == 'b')
                set_vector(variable);
            else if (kind == 'r' && variable.real && info_.setup)
                set_real(*variable.real);
        } else {
            throw words_.error("expected a time or a value, not " + in_quotes(word));
        }
    }

    void set_vector(const vcd_variable& variable) {
        if (value_.empty() ||
            std::any_of(value_.begin(), value_.end(), [](char c) { return level_of(c) == level::invalid; }))
            throw words_.error("expected binary digits, not " + in_quotes(value_));
        const char padding = value_[0] == '1' ? '0' : value_[0];
        for (int bit = 0; variable.first_channel >= 0 && bit < variable.width; ++bit) {
            const auto from_end = static_cast<std::size_t>(bit);
            set(slots_[variable.first_channel + bit],
                level_of(from_end < value_.size() ? value_[value_.size() - 1 - from_end] : padding));
        }
    }

    void set_real(vcd_real which) {
        const auto parsed = parse_decimal(value_);
        if (!parsed || std::abs(*parsed) > 1e15L)
            throw words_.error("expected a number, not " + in_quotes(value_));
        const auto value = static_cast<double>(*parsed);
        if (const auto supply = find_named(all_rails, name_of(which))) {
            rails_[*supply] = {std::round(value * 1e6) / 1e6};
            if (!info_.setup->supply)
                queue(rails_);
            return;
        }
        const picoseconds time = from_seconds(std::clamp(value * 1e-9, 0.0, 1.0));
        switch (which) {
        case vcd_real::t_ramp:
            blur_.ramp = std::chrono::duration_cast<ramp_time>(std::min<picoseconds>(time, 1ms));
            blurred_ = true;
            return;
        case vcd_real::t_leeway:
            blur_.leeway = to_leeway(time);
            blurred_ = true;
            return;
        case vcd_real::c_b: rates_.bus_load = picofarads{std::max(value, 0.0)}; break;
        case vcd_real::t_doubt: rates_.doubt = time; break;
        case vcd_real::t_r: rates_.rise = time; break;
        case vcd_real::t_f: rates_.fall = time; break;
        case vcd_real::t_r_min: rates_.fastest_rise = time; break;
        default: rates_.fastest_fall = time; break;
        }
        queue(rates_);
    }

    /// A chunk carries one event, so of rails and edge rates at one instant the second waits for the next.
    template <class Event>
    void queue(const Event& event) {
        (is_nothing(event_) || std::holds_alternative<Event>(event_) ? event_ : second_event_) = event;
    }

    vcd_words words_;
    vcd_header header_;
    /// While an x at a clock edge is still to be reported.
    std::optional<bus_kind> bus_;
    bool has_reset_ = false;
    channel_levels unknown_ = 0;
    edge_blur blur_;
    bool blurred_ = false;
    std::int64_t picoseconds_per_unit_ = 0;
    std::uint64_t last_unit_ = 0;

    /// For each channel, the bits of `levels_` that follow it.
    std::vector<channel_levels> slots_;
    /// The same for the one-character codes, which are nearly all of a large capture.
    std::array<coded, 256> short_codes_;

    std::uint64_t units_ = 0;
    time_pattern times_;
    picoseconds time_{};
    bool timed_ = false;
    channel_levels levels_ = 0;
    channel_levels reported_ = 0;
    bool reported_any_ = false;
    bool ended_ = false;
    std::array<sample, samples_per_chunk> plain_samples_;
    std::string value_;
    rail_levels rails_;
    edge_rates rates_;
    stimulus_event event_;
    stimulus_event second_event_;
};

bool is_declaration(std::string_view line) {
    return starts_with(line, "$") &&
           (contains(line, "$var") || contains(line, "$timescale") || contains(line, "$date") ||
            contains(line, "$version") || contains(line, "$comment") || contains(line, "$scope"));
}

} // namespace

std::unique_ptr<waveform> read_vcd(const input_file& file, const waveform_options& options) {
    return std::make_unique<vcd_reader>(file, options);
}

extern const input_format vcd_format{
    "VCD", [](const file_preview& file) { return file.count(is_declaration) > 0; }, open_with<read_vcd>};

} // namespace oledsim
