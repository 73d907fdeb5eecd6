#include "testbench/input/capture/channel_names.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

#include <numeric>

namespace oledsim {
namespace {

struct known_names {
    named_role meaning;
    std::string_view names;
};

// Earlier rows win, so that "SPI_CS_DATA" is not taken for the data line.
constexpr std::array<known_names, 10> vocabulary{{
    {{pin::res_n}, "res rst reset resn rstn nres nrst resetn nreset resb rstb"},
    {{pin::dc, true}, "dc a0 rs cd dcn dcx datacommand"},
    {{pin::cs_n, true}, "cs csn ncs csb csx ss nss ssn ce cen nce chipselect"},
    {{pin::clock, false, true}, "scl"},
    {{pin::data, false, true}, "sda"},
    {{pin::clock, true}, "sclk sck"},
    {{pin::data, true}, "sdin mosi copi pico sdi din si"},
    {{pin::clock}, "clk clock"},
    {{pin::data}, "data dat"},
    {{pin::cs_n}, "enable"},
}};

std::string_view without_scopes(std::string_view name) {
    return name.substr(name.rfind('.') + 1);
}

/// The words of a name: "tb.OLED_D/C#" gives oled and dc.
std::vector<std::string> words_of(std::string_view name) {
    std::string text = lower(without_scopes(name));
    for (const std::string_view pair : {"d/c", "c/d", "d_c", "data/command", "chip select"})
        if (const auto at = text.find(pair); at != std::string::npos)
            text.erase(text.find_first_of("/_ ", at), 1);
    std::vector<std::string> words;
    for (const std::string_view word : split(text, " _-/#()[]~!:=*"))
        words.emplace_back(word);
    return words;
}

/// "scl1" and "cs0" count, but not the analog pin "a1".
bool stands_for(std::string_view word, std::string_view names) {
    return is_among(word, names) || is_among(word.substr(0, word.find_last_not_of("0123456789") + 1), names);
}

bool has_word(const channel& each, std::string_view names) {
    for (const std::string& name : each.names)
        for (const std::string& word : words_of(name))
            if (stands_for(word, names) && !contains(without_scopes(name), "["))
                return true;
    return false;
}

std::string_view trailing_number(std::string_view name) {
    return name.substr(name.find_last_not_of("0123456789") + 1);
}

} // namespace

std::optional<named_role> role_by_name(const channel& each) {
    for (const known_names& row : vocabulary) {
        if (!has_word(each, row.names))
            continue;
        const auto is_plain = [&](const std::string& name) {
            const std::vector<std::string> words = words_of(name);
            return std::all_of(words.begin(), words.end(), [&](const std::string& word) {
                return stands_for(word, row.names) ||
                       stands_for(word, "oled lcd disp display i2c iic twi spi pin n b gpio io bus");
            });
        };
        named_role found = row.meaning;
        found.certainly_i2c = found.says_i2c && has_word(each, "i2c iic twi");
        found.strength = (found.says_i2c || found.says_spi ? 2 : 0) +
                         (std::any_of(each.names.begin(), each.names.end(), is_plain) ? 1 : 0);
        return found;
    }
    return std::nullopt;
}

bool is_foreign_name(const channel& each) {
    return has_word(each, "miso cipo poci fr");
}

int find_channel(const std::vector<channel>& channels, std::string_view name) {
    const std::string wanted = lower(trim(name));
    using rule = bool (*)(const std::string&, const std::string&);
    const std::array<rule, 3> rules{
        [](const std::string& have, const std::string& want) { return have == want; },
        [](const std::string& have, const std::string& want) { return ends_with(have, "." + want); },
        [](const std::string& have, const std::string& want) {
            return !want.empty() && trailing_number(have) == want;
        }};
    for (const rule fits : rules) {
        std::vector<int> found;
        for (std::size_t i = 0; i < channels.size(); ++i)
            if (std::any_of(channels[i].names.begin(), channels[i].names.end(),
                            [&](const std::string& have) { return fits(lower(have), wanted); }))
                found.push_back(static_cast<int>(i));
        if (found.size() == 1)
            return found[0];
        if (!found.empty())
            throw input_error{in_quotes(name) + " fits several channels: " + list_channels(channels, found)};
    }
    std::vector<int> all(channels.size());
    std::iota(all.begin(), all.end(), 0);
    throw input_error{"there is no channel " + in_quotes(name) + "; the capture has " +
                      list_channels(channels, all)};
}

std::string list_channels(const std::vector<channel>& channels, const std::vector<int>& indices) {
    constexpr std::size_t most_listed = 16;
    std::vector<std::string> names;
    for (std::size_t i = 0; i < std::min(indices.size(), most_listed); ++i)
        names.push_back(in_quotes(channels[indices[i]].name()));
    if (indices.size() > most_listed)
        names.push_back(std::to_string(indices.size() - most_listed) + " more");
    return names.empty() ? "none" : list_of(names);
}

} // namespace oledsim
