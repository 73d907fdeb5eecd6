#include "testbench/input/capture/vcd_header.h"

#include "model/base/text.h"
#include "testbench/io/limits.h"

#include <fmt/format.h>

#include <cmath>

namespace oledsim {
namespace {

/// A wider vector is a counter or a memory, not a port with bus lines on it.
constexpr std::uint64_t widest_port = 64;
constexpr std::int64_t femtoseconds_per_second = 1'000'000'000'000'000;

class header_parser {
public:
    explicit header_parser(vcd_words& words) : words_{words} {}

    vcd_header parse() {
        for (;;) {
            const std::string keyword = lower(words_.next());
            if (keyword.empty())
                throw words_.error("the file ends before $enddefinitions");
            if (keyword[0] != '$') {
                if (declared_)
                    throw words_.error("expected a declaration such as $var, not " + in_quotes(keyword));
                continue; // sigrok-cli may put a line of its own first
            }
            declared_ = true;
            const std::vector<std::string> text = words_.until_end(keyword);
            if (keyword == "$enddefinitions")
                return finish();
            declare(keyword, text);
        }
    }

private:
    void declare(const std::string& keyword, const std::vector<std::string>& text) {
        if (keyword == "$timescale") {
            read_timescale(text);
        } else if (keyword == "$scope") {
            if (scopes_.size() == limits::nesting)
                throw words_.error(
                    fmt::format("scopes are nested deeper than the limit of {}", limits::nesting));
            scopes_.push_back(text.empty() ? "" : text.back().substr(0, 64));
        } else if (keyword == "$upscope" && !scopes_.empty()) {
            scopes_.pop_back();
        } else if (keyword == "$var") {
            read_variable(text);
        } else if (keyword == "$comment" && !text.empty()) {
            read_comment(text);
        }
    }

    void read_timescale(const std::vector<std::string>& text) {
        const std::string joined = lower(plain_typing(fmt::format("{}", fmt::join(text, ""))));
        // Femtoseconds are read as picoseconds, and everything else a thousand times too large.
        const bool femto = ends_with(joined, "fs");
        const auto unit = parse_duration(femto ? joined.substr(0, joined.size() - 2) + "ps" : joined);
        if (!unit || *unit <= picoseconds{} || *unit > 100s)
            throw words_.error("expected a timescale such as 1 ns, not " + in_quotes(joined));
        header_.timescale = unit->count() * (femto ? 1 : 1000);
    }

    void read_comment(const std::vector<std::string>& text) {
        if (lower(text[0]) == vcd_setup_tag) {
            try {
                header_.info.setup = parse_recorded_setup(text);
            } catch (const input_error& error) {
                throw words_.error(error.what());
            }
        } else if (lower(text[0]) == "acquisition" && text.size() >= 3) {
            rate_ = parse_frequency(text[text.size() - 2] + text.back());
        }
    }

    void read_variable(const std::vector<std::string>& text) {
        const auto width = text.size() >= 4 ? parse_unsigned(text[1]) : std::nullopt;
        if (!width)
            throw words_.error("expected $var TYPE WIDTH CODE NAME $end");
        if (++declarations_ > limits::channels)
            throw words_.error(fmt::format("there are more signals than the limit of {}", limits::channels));
        const bool has_range = text.size() > 4 && text.back()[0] == '[';
        std::string name =
            fmt::format("{}", fmt::join(text.begin() + 3, text.end() - (has_range ? 1 : 0), " "));
        std::string range = has_range ? text.back() : "";
        if (const auto bracket = name.rfind('['); !has_range && *width > 1 && bracket != std::string::npos) {
            range = name.substr(bracket);
            name.erase(bracket);
        }

        const std::string type = lower(text[0]);
        const auto [place, is_new] = header_.variables.try_emplace(text[2]);
        vcd_variable& variable = place->second;
        if (type == "real" && is_new)
            variable.real = find_named(all_vcd_reals, lower(name));
        const bool is_logic = !starts_with(type, "real") && type != "parameter" && type != "event" &&
                              type != "integer" && type != "string" && type != "time";
        if (!is_logic || *width == 0 || *width > widest_port)
            return;
        // Vectors beyond the limit are registers of a large design; single nets are always kept.
        if (is_new && (*width == 1 || header_.info.channels.size() < limits::channels)) {
            variable.width = static_cast<int>(*width);
            variable.first_channel = static_cast<int>(header_.info.channels.size());
            header_.info.channels.resize(header_.info.channels.size() + *width, {{}, *width > 1});
        }
        if (variable.first_channel >= 0)
            name_bits(variable, name.substr(0, 256), range);
    }

    void name_bits(const vcd_variable& variable, const std::string& name, const std::string& range) {
        std::string path;
        for (const std::string& scope : scopes_)
            if (lower(scope) != "libsigrok" && lower(scope) != "oledsim" && path.size() < 256)
                path += scope + ".";
        const auto bounds = split(range, "[]:");
        const auto bound = [&](std::size_t i, int otherwise) {
            return bounds.size() == 2
                       ? static_cast<int>(parse_unsigned(bounds[i]).value_or(otherwise) % 1'000'000)
                       : otherwise;
        };
        const span indices{bound(1, 0), bound(0, variable.width - 1)};
        for (int bit = 0; bit < variable.width; ++bit) {
            auto& names = header_.info.channels[variable.first_channel + bit].names;
            const std::string index = variable.width > 1   ? fmt::format("[{}]", indices[bit])
                                      : bounds.size() == 1 ? range.substr(0, 16)
                                                           : "";
            if (names.size() < 16)
                names.push_back(fmt::format("{}{}{}", path, name, index));
        }
    }

    vcd_header finish() {
        waveform_info& info = header_.info;
        info.format = "VCD";
        info.simulated = !rate_;
        if (header_.timescale == 0)
            throw words_.error("there is no $timescale, so the times mean nothing");
        if (info.setup) {
            info.resolution = info.setup->traits.resolution;
        } else if (rate_) {
            // Where the sample period is not a whole number of time units, rounding adds one of those.
            const picoseconds period = sample_clock{*rate_, {}}.period();
            const picoseconds unit{(header_.timescale + 999) / 1000};
            info.resolution = period + (period % unit == picoseconds{} ? picoseconds{} : unit);
        } else if (header_.timescale == femtoseconds_per_second) {
            untimed();
        }
        return std::move(header_);
    }

    void untimed() {
        header_.timescale = femtoseconds_per_second / 1'000'000'000;
        header_.info.timed = false;
        header_.info.remarks.emplace_back(
            "the timescale is 1 s, a simulator's default: read as 1 ns, with timing unchecked");
    }

    vcd_words& words_;
    vcd_header header_;
    std::vector<std::string> scopes_;
    std::optional<hertz> rate_;
    std::size_t declarations_ = 0;
    bool declared_ = false;
};

} // namespace

bool vcd_words::refill() {
    if (ended_)
        return false;
    reader_.add_lines(std::exchange(lines_, 0));
    const std::string_view block = reader_.next_block();
    at_ = block.data();
    end_ = at_ + block.size();
    ended_ = block.empty();
    return !ended_;
}

input_error vcd_words::error(const std::string& cause) const {
    return {reader_.name(), std::max<std::uint64_t>(reader_.line() + lines_ + (ended_ ? 0 : 1), 1), cause};
}

std::vector<std::string> vcd_words::until_end(std::string_view keyword) {
    constexpr std::size_t most_kept = 64;
    const input_error unclosed = error(in_quotes(keyword) + " has no $end");
    std::vector<std::string> text;
    for (std::string_view word = next(); word.size() != 4 || lower(word) != "$end"; word = next()) {
        if (word.empty())
            throw input_error{unclosed};
        if (text.size() < most_kept)
            text.emplace_back(word);
    }
    return text;
}

vcd_header read_vcd_header(vcd_words& words) {
    return header_parser{words}.parse();
}

} // namespace oledsim
