// The value changes of a VCD file (IEEE 1364, 18.2).
#include "model/base/text.h"
#include "testbench/input/capture/vcd_header.h"
#include "testbench/input/capture/vcd_skimmer.h"
#include "testbench/input/capture/waveform_input.h"

#include <fmt/format.h>

#include <cmath>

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

class vcd_reader : public waveform {
public:
    vcd_reader(const input_file& file, const waveform_options& options)
        : words_{file}, header_{read_vcd_header(words_)}, bus_{options.bus} {
        info_ = std::move(header_.info);
        picoseconds_per_unit_ = header_.timescale / 1000;
        last_unit_ = picoseconds_per_unit_ > 0
                         ? static_cast<std::uint64_t>(longest_time.count() / picoseconds_per_unit_)
                         : std::numeric_limits<std::uint64_t>::max() / 1000;
        skimmer_.set_unit(picoseconds{picoseconds_per_unit_}, last_unit_);
    }

    void select(const std::vector<int>& channels) override {
        slots_.assign(info_.channels.size(), 0);
        for (std::size_t slot = 0; slot < channels.size(); ++slot) {
            if (channels[slot] >= 0) {
                slots_[channels[slot]] |= channel_levels{1} << slot;
                instant_.levels |= channel_levels{1} << slot;
            }
        }
        has_reset_ = pin_levels{static_cast<unsigned>(instant_.levels)}[pin::res_n];
        for (const auto& [code, variable] : header_.variables) {
            if (code.size() == 1) {
                short_codes_[static_cast<unsigned char>(code[0])] = &variable;
                skimmer_.declare(code[0], scalar_slots(variable), !variable.real);
            }
        }
    }

    bool read(waveform_chunk& out) override {
        if (ended_)
            return false;
        const std::size_t enough = out.samples.size() + samples_per_chunk;
        while (const char* const word = words_.peek()) {
            if (out.samples.size() >= enough) {
                out.end = out.samples.back().time;
                return true;
            }
            if (word[0] != '#') {
                read_other(words_.next());
                continue;
            }
            const picoseconds next = read_time(word);
            const bool has_event = std::exchange(timed_, true) && next != time_ && close_instant(out);
            time_ = next;
            if (has_event)
                return true;
            skim(word, out);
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
    channel_levels scalar_slots(const vcd_variable& variable) const {
        return variable.first_channel >= 0 ? slots_[variable.first_channel] : 0;
    }

    void set(channel_levels slots, level value) {
        unknown_ = value == level::unknown ? unknown_ | slots : unknown_ & ~slots;
        if (value != level::unknown)
            instant_.levels = (instant_.levels & ~slots) | (value == level::high ? slots : 0);
    }

    /// Lets the skimmer read on from the time at `word`, if nothing but levels has to be kept.
    void skim(const char* word, waveform_chunk& out) {
        if (!reported_any_ || blurred_ || unknown_ != 0 || picoseconds_per_unit_ == 0 || !is_nothing(event_))
            return;
        skimmer_.read(words_, word, instant_, out.samples);
        time_ = picoseconds{static_cast<std::int64_t>(instant_.units) * picoseconds_per_unit_};
    }

    void look_for_unknown() {
        const pin_levels now{static_cast<unsigned>(instant_.levels)};
        const pin_levels unknown{static_cast<unsigned>(unknown_)};
        const bool latches_high = bus_ != bus_kind::m6800;
        const bool rose = now[pin::clock] == latches_high &&
                          pin_levels{static_cast<unsigned>(instant_.reported)}[pin::clock] != latches_high;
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
        if (units < instant_.units)
            throw words_.error(fmt::format("time goes backwards, from #{} to #{}", instant_.units, units));
        words_.skip_to(at);
        instant_.units = units;
        if (picoseconds_per_unit_ > 0)
            return picoseconds{static_cast<std::int64_t>(units) * picoseconds_per_unit_};
        return picoseconds{
            static_cast<std::int64_t>(units * static_cast<std::uint64_t>(header_.timescale) / 1000)};
    }

    /// True if an event ends the chunk.
    bool close_instant(waveform_chunk& out) {
        if (unknown_ != 0)
            look_for_unknown();
        if (instant_.levels != instant_.reported || !reported_any_)
            out.samples.push_back({time_, instant_.levels});
        if (blurred_ && out.blurs.size() < out.samples.size()) {
            out.blurs.resize(out.samples.size());
            out.blurs.back() = blur_;
        }
        instant_.reported = instant_.levels;
        reported_any_ = true;
        out.end = time_;
        if (is_nothing(event_))
            return false;
        out.then = std::exchange(event_, std::exchange(second_event_, {}));
        return true;
    }

    const vcd_variable& variable_of(std::string_view code) const {
        if (code.size() == 1)
            if (const vcd_variable* known = short_codes_[static_cast<unsigned char>(code[0])])
                return *known;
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
            if (const channel_levels slots = slots_[variable.first_channel + bit]; slots != 0)
                set(slots,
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

    /// For each channel, the bits of a sample that follow it.
    std::vector<channel_levels> slots_;
    /// The variables whose codes are one character.
    std::array<const vcd_variable*, 256> short_codes_{};
    vcd_skimmer skimmer_;

    vcd_instant instant_;
    picoseconds time_{};
    bool timed_ = false;
    bool reported_any_ = false;
    bool ended_ = false;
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
