#include "testbench/io/csv_reader.h"

#include "model/base/text.h"
#include "testbench/io/limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ctime>

namespace oledsim {
namespace {

char find_separator(const input_file& file) {
    // Titles and comments come first, so the last of the opening lines are the ones to go by.
    constexpr int lines_read = 100;
    text_reader reader{file};
    char separator = ',';
    for (std::string_view line; reader.line() < lines_read && reader.next_line(line);) {
        line = trim(line);
        if (line.empty() || line[0] == ';' || line[0] == '#')
            continue;
        std::string outside;
        bool quoted = false;
        for (const char c : line) {
            quoted = quoted != (c == '"');
            outside += quoted ? 'x' : c;
        }
        // Between commas, a semicolon can be data: a character, or the mark between MOSI and MISO.
        if (contains(outside, "\t") && !contains(outside, ",\t") && !contains(outside, ";\t") &&
            !contains(outside, "\t,"))
            separator = '\t';
        else if (contains(outside, ";") && !contains(outside, ",;,") && !contains(outside, ",MOSI:"))
            separator = ';';
        else if (contains(outside, ","))
            separator = ',';
    }
    return separator;
}

/// A time as whole units and a fraction, so that a large one loses no digit.
struct split_time {
    std::int64_t whole = 0;
    long double fraction = 0;
};

std::optional<split_time> parse_plain(std::string_view cell) {
    const bool negative = starts_with(cell, "-");
    cell.remove_prefix(negative ? 1 : 0);
    const auto point = cell.find_first_of(".,");
    const std::string_view digits = point == std::string_view::npos ? "0" : cell.substr(point + 1);
    const auto whole = parse_unsigned(cell.substr(0, point));
    const auto fraction = digits.size() <= 18 ? parse_unsigned(digits) : std::nullopt;
    if (!whole || !fraction || *whole > std::uint64_t{1} << 61)
        return std::nullopt;
    std::uint64_t scale = 1;
    for (std::size_t i = 0; i < digits.size(); ++i)
        scale *= 10;
    const int sign = negative ? -1 : 1;
    return split_time{sign * static_cast<std::int64_t>(*whole),
                      sign * static_cast<long double>(*fraction) / static_cast<long double>(scale)};
}

std::optional<split_time> parse_iso(std::string_view cell) {
    constexpr std::size_t seconds_at = 17;
    if (cell.size() < seconds_at + 2 || cell[4] != '-' || cell[7] != '-' || cell[13] != ':')
        return std::nullopt;
    const std::size_t zone_at = std::min(cell.find_first_of("+-Zz", seconds_at), cell.size());
    auto time = parse_plain(cell.substr(seconds_at, zone_at - seconds_at));
    bool sound = time.has_value();
    const auto number = [&](std::size_t at, std::size_t size) {
        const auto value = parse_unsigned(cell.substr(std::min(at, cell.size()), size));
        sound = sound && value;
        return static_cast<int>(value.value_or(0));
    };
    std::tm moment{};
    moment.tm_year = number(0, 4) - 1900;
    moment.tm_mon = number(5, 2) - 1;
    moment.tm_mday = number(8, 2);
    moment.tm_hour = number(11, 2);
    moment.tm_min = number(14, 2);
    if (cell.size() > zone_at + 1)
        moment.tm_min -=
            (cell[zone_at] == '-' ? -1 : 1) * (number(zone_at + 1, 2) * 60 + number(cell.size() - 2, 2));
    if (!sound)
        return std::nullopt;
    time->whole += timegm(&moment);
    return time;
}

std::optional<split_time> parse_time(std::string_view cell) {
    if (const auto plain = parse_plain(cell))
        return plain;
    if (const auto number = parse_cell_number(cell); number && std::abs(*number) < 1e18L)
        return split_time{static_cast<std::int64_t>(*number), *number - std::trunc(*number)};
    return parse_iso(cell);
}

} // namespace

csv_reader::csv_reader(const input_file& file) : reader_{file}, separator_{find_separator(file)} {}

bool csv_reader::next_line() {
    while (reader_.next_line(text_))
        if (!trim(text_).empty())
            return true;
    return false;
}

const csv_row& csv_reader::cells() {
    cells_.clear();
    std::string_view rest = text_;
    if (std::any_of(rest.begin(), rest.end(),
                    [](char c) { return c == '"' || static_cast<unsigned char>(c) >= 0x80; })) {
        // Separators become newlines, which no cell can hold. A quote that nothing closes is a character.
        const std::string plain = plain_typing(rest);
        unquoted_.clear();
        bool quoted = false;
        bool cell_start = true;
        for (std::size_t i = 0; i < plain.size(); ++i) {
            const char c = plain[i];
            if (c == '"' && quoted && i + 1 < plain.size() && plain[i + 1] == '"')
                unquoted_ += plain[++i];
            else if (c == '"' && (quoted || (cell_start && plain.find('"', i + 1) != std::string::npos)))
                quoted = !quoted;
            else
                unquoted_ += c == separator_ && !quoted ? '\n' : c;
            cell_start = !quoted && (c == separator_ || (cell_start && c == ' '));
        }
        rest = unquoted_;
    }
    const char separator = rest.data() == text_.data() ? separator_ : '\n';
    for (std::size_t start = 0, i = 0; i <= rest.size(); ++i) {
        if (i < rest.size() && rest[i] != separator)
            continue;
        if (cells_.size() == limits::channels)
            throw error(fmt::format("there are more columns than the limit of {}", limits::channels));
        cells_.push_back(trim(rest.substr(start, i - start)));
        start = i + 1;
    }
    while (!cells_.empty() && cells_.back().empty())
        cells_.pop_back();
    return cells_;
}

bool csv_reader::next_row() {
    while (next_line())
        if (!cells().empty())
            return true;
    return false;
}

std::optional<long double> parse_cell_number(std::string_view cell) {
    std::string text{cell};
    std::replace(text.begin(), text.end(), ',', '.');
    if (starts_with(text, "\u2212"))
        text.replace(0, 3, "-");
    return parse_decimal(text);
}

bool time_column::can_read(std::string_view cell) {
    return parse_time(cell).has_value();
}

picoseconds time_column::read(std::string_view cell, const csv_reader& reader) {
    const auto time = parse_time(cell);
    if (!time)
        throw reader.error("expected a time, not " + in_quotes(cell));
    const std::int64_t most_units = longest_time / 2 / unit_;
    if (!origin_)
        origin_ = std::abs(time->whole) > most_units / 50 ? time->whole : 0;
    if (std::abs(time->whole - *origin_) > most_units)
        throw reader.error("the time " + in_quotes(cell) + " is more than 50 days from the start");
    return (time->whole - *origin_) * unit_ +
           picoseconds{std::llround(time->fraction * static_cast<long double>(unit_.count()))};
}

} // namespace oledsim
