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

constexpr std::string_view display_words = "oled lcd disp display ssd sh screen panel";

std::string_view without_scopes(std::string_view name) {
    return name.substr(name.rfind('.') + 1);
}

bool is_known(std::string_view word) {
    return std::any_of(vocabulary.begin(), vocabulary.end(),
                       [&](const known_names& row) { return is_among(word, row.names); });
}

/// "oled_Cs_N" for "oledCsN". A run of capitals stays whole, as in "oledSCLK" and "oled_CSn".
std::string with_humps_parted(std::string_view word) {
    const auto is_upper = [&](std::size_t i) { return i < word.size() && word[i] >= 'A' && word[i] <= 'Z'; };
    const auto is_lower = [&](std::size_t i) { return i < word.size() && word[i] >= 'a' && word[i] <= 'z'; };
    std::string parted;
    for (std::size_t i = 0; i < word.size(); ++i) {
        const bool hump = i > 0 && is_upper(i) &&
                          (is_lower(i - 1) || (is_upper(i - 1) && is_lower(i + 1) && is_lower(i + 2)));
        parted.append(hump ? "_" : "").push_back(word[i]);
    }
    return parted;
}

/// The words of a name: "tb.OLED_D/C#" and "oledDc" give oled and dc.
std::vector<std::string> words_of(std::string_view name) {
    std::string text;
    for (const std::string_view word : split(without_scopes(name), " "))
        text += (text.empty() ? "" : " ") +
                lower(is_known(lower(word)) ? std::string{word} : with_humps_parted(word));
    std::vector<std::string> words;
    for (const std::string_view word : split(text, " _-/#()[]~!:=*")) {
        if (!words.empty() && is_among(words.back() + "/" + std::string{word},
                                       "r/w d/c d/cn d/cx c/d data/command chip/select"))
            words.back() += word;
        else
            words.emplace_back(word);
    }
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

std::string without_brackets(std::string name) {
    name.erase(std::remove_if(name.begin(), name.end(), [](char c) { return c == '[' || c == ']'; }),
               name.end());
    return name;
}

} // namespace

std::optional<named_role> role_by_name(const channel& each) {
    // On the chip itself, the serial clock and data are the pads D0 and D1.
    for (const auto& [pad, role] : {std::pair{"d0", pin::clock}, {"d1", pin::data}})
        if (names_a_display(each) && has_word(each, pad))
            return named_role{role, false, false, false, 3};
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

std::optional<std::string_view> strobe_by_name(const channel& each) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 4> strobes{
        {{"rw", "rw rwn rnw"},
         {"wr", "wr wrn nwr wrb wrx we wen nwe write"},
         {"rd", "rd rdn nrd rdb rdx oe oen noe read"},
         {"e", "e en enable"}}};
    for (const auto& [role, names] : strobes)
        if (!each.in_vector && has_word(each, names))
            return role;
    return std::nullopt;
}

std::optional<std::pair<std::string, int>> data_bit_by_name(const channel& each) {
    const std::string name = without_brackets(lower(each.name()));
    const std::string_view number = trailing_number(name);
    const std::string stem = name.substr(0, name.size() - number.size());
    const std::vector<std::string> words = words_of(stem);
    if (number.empty() || number.size() > 2 || words.empty() ||
        !(each.in_vector || is_among(words.back(), "d db data dq")))
        return std::nullopt;
    return std::pair{stem, static_cast<int>(*parse_unsigned(number))};
}

bool is_blank_name(const channel& each) {
    const std::vector<std::string> words = words_of(each.name());
    return std::all_of(words.begin(), words.end(), [](const std::string& word) {
        const bool latin = std::all_of(word.begin(), word.end(), [](char c) { return c > 0; });
        const std::size_t letters = word.find_last_not_of("0123456789") + 1;
        return !latin || letters <= 1 || (letters <= 2 && letters < word.size()) ||
               stands_for(word, display_words) ||
               stands_for(word, "ch chan channel kanal canal voie dio gpio io pin port probe sig signal in "
                                "input digital logic bus wire net ch1v ch2v ch3v ch4v mv");
    });
}

bool is_in_a_design(const channel& each) {
    return contains(each.name(), ".") &&
           !starts_with(each.name(), "logic."); // Wokwi's analyser has this one scope
}

bool names_a_display(const channel& each) {
    return has_word(each, display_words);
}

bool is_plain_reset_name(const channel& each) {
    return !names_a_display(each) && !has_word(each, "res resn nres resb");
}

std::vector<name_home> homes_of(const channel& each) {
    std::vector<name_home> homes;
    for (const std::string& name : each.names) {
        name_home home{name.substr(0, name.size() - without_scopes(name).size()), {}};
        const std::vector<std::string> words = words_of(name);
        for (auto word = words.begin(); word != words.end() && !is_known(*word) && !is_among(*word, "d0 d1");
             ++word)
            home.prefix += is_among(*word, "o i io n") ? "" : *word + "_";
        homes.push_back(std::move(home));
    }
    return homes;
}

bool is_foreign_name(const channel& each) {
    return has_word(each, "miso cipo poci fr");
}

int find_channel(const std::vector<channel>& channels, std::string_view name) {
    const std::string wanted = lower(trim(name));
    using rule = bool (*)(const std::string&, const std::string&);
    const std::array<rule, 4> rules{
        [](const std::string& have, const std::string& want) { return have == want; },
        [](const std::string& have, const std::string& want) { return ends_with(have, "." + want); },
        [](const std::string& have, const std::string& want) {
            return ends_with("." + without_brackets(have), "." + want);
        },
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
