#include "testbench/input/script/script_reader.h"

#include "model/base/text.h"
#include "testbench/io/limits.h"
#include "testbench/io/text_reader.h"
#include "testbench/stimulus/program_input.h"
#include "testbench/stimulus/words.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

using steps = std::vector<step::any>;

/// Takes the first word off `text`.
std::string_view take_word(std::string_view& text) {
    text = trim(text);
    const std::string_view word = text.substr(0, text.find_first_of(" \t,"));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    text = trim(text);
    return word;
}

template <class Value>
Value require(const std::optional<Value>& value, std::string_view what, std::string_view found) {
    if (!value)
        expected(what, found);
    return *value;
}

picoseconds duration_in(std::string_view text) {
    return require(parse_duration(text), "a time of at most 100 days with its unit, such as 100ms", text);
}

std::string path_in(std::string_view text) {
    if (text.size() >= 2 && text.front() == '"' && text.back() == '"')
        text = text.substr(1, text.size() - 2);
    if (text.empty())
        expected("a name", text);
    return std::string{text};
}

void parse_bytes(std::string_view text, steps& out) {
    // "00 * 127" is the same as "00*127".
    std::string joined;
    for (const std::string_view word : split(text, " \t,"))
        joined.append(joined.empty() || joined.back() == '*' || word[0] == '*' ? "" : " ").append(word);
    std::uint64_t total = 0;
    for (const std::string_view word : split(joined)) {
        const auto star = word.find('*');
        const std::string_view digits = word.substr(0, star);
        const std::uint8_t value =
            require(parse_hex_byte(digits), "a byte in hex, 00 to FF", digits.empty() ? word : digits);
        std::uint64_t count = 1;
        if (star != std::string_view::npos)
            count = parse_unsigned(word.substr(star + 1)).value_or(0);
        total += std::min(count, limits::bytes_per_statement + 1);
        if (count == 0 || total > limits::bytes_per_statement)
            throw input_error{fmt::format(
                "{}: a repeat count is a decimal number from 1, and a line sends at most {} bytes",
                in_quotes(word), limits::bytes_per_statement)};
        out.emplace_back(step::send{value, static_cast<std::uint32_t>(count)});
    }
}

void parse_transfer(byte_kind kind, std::string_view text, steps& out) {
    out.emplace_back(step::open{kind});
    parse_bytes(text, out);
    if (out.size() == 1)
        expected("at least one byte in hex", text);
    out.emplace_back(step::close{});
}

i2c_address take_address(std::string_view& text) {
    const std::string_view word = take_word(text);
    const std::uint8_t address = require(parse_hex_byte(word), "a 7-bit address in hex, such as 3C", word);
    if (address > 0x7F)
        throw input_error{fmt::format("{:02X} is not a 7-bit address; without its R/W bit it is {:02X}",
                                      address, address >> 1)};
    return static_cast<i2c_address>(address);
}

void parse_i2c(std::string_view text, steps& out) {
    out.emplace_back(step::open_i2c{take_address(text)});
    constexpr std::string_view no_stop = "nostop";
    const bool stop = !ends_with(lower(text), no_stop);
    parse_bytes(stop ? text : text.substr(0, text.size() - no_stop.size()), out);
    out.emplace_back(step::close{stop});
}

void parse_read(std::string_view text, steps& out) {
    std::string_view rest = text;
    if (const std::string what = lower(take_word(rest)); what == "status" || what == "data") {
        out.emplace_back(step::open_read{what == "data" ? byte_kind::data : byte_kind::command});
        text = rest;
    } else {
        out.emplace_back(step::open_i2c{take_address(text), true});
    }
    const std::uint64_t count = text.empty() ? 1 : parse_unsigned(text).value_or(0);
    if (count == 0 || count > 4096)
        expected("the number of bytes to read, 1 to 4096", text);
    out.emplace_back(step::receive{static_cast<std::uint32_t>(count)});
    out.emplace_back(step::close{});
}

void parse_bus(std::string_view text, steps& out) {
    const std::string_view name = take_word(text);
    step::set_bus bus{parse_bus_name(name), {}};
    const std::string rest = lower(text);
    const bool by_cs = is_parallel(bus.bus) && ends_with(rest, "cs");
    const auto mode_at = by_cs ? rest.size() - 2 : rest.find("mode");
    if (by_cs) {
        bus.mode = bus_mode::cs_strobe;
    } else if (mode_at != std::string::npos) {
        const std::string_view mode = trim(std::string_view{rest}.substr(mode_at + 4));
        if (family_of(bus.bus) != bus_family::spi || (mode != "0" && mode != "3"))
            throw input_error{"the display takes SPI modes 0 and 3, written mode0 and mode3"};
        bus.mode = mode == "3" ? bus_mode::mode3 : bus_mode::mode0;
    }
    if (const std::string_view clock = trim(text.substr(0, mode_at)); !clock.empty())
        bus.clock = parse_bus_clock(clock);
    out.emplace_back(bus);
}

void parse_timing(std::string_view text, steps& out) {
    const std::string symbol = lower(take_word(text));
    if (symbol == "c_b") {
        out.emplace_back(step::set_bus_load{require(parse_capacitance(text), "a load such as 100pF", text)});
        return;
    }
    std::optional<interval> known;
    std::vector<std::string> symbols;
    for (const bus_kind bus : all_buses) {
        known = known ? known : find_interval(bus, symbol);
        for (const interval which : intervals_of(bus))
            symbols.emplace_back(symbol_of(which));
    }
    if (!known)
        throw input_error{"there is no timing " + in_quotes(symbol) + suggestion(symbol, symbols)};
    if (is_the_displays(*known))
        throw input_error{fmt::format("{} is the display's timing, not the master's", symbol_of(*known))};
    const picoseconds length = duration_in(text);
    if (length > 1s)
        throw input_error{"a bus timing can be at most 1 s"};
    out.emplace_back(step::bend{symbol, length});
}

void parse_power(std::string_view text, steps& out) {
    const std::string name = lower(take_word(text));
    const rail which = require(find_named(all_rails, name == "vpp"   ? "vcc"
                                                     : name == "vci" ? "vdd"
                                                                     : name),
                               "vdd, vbat, vcc or vpp", name);
    const volts level =
        lower(text) == "off" ? volts{} : require(parse_voltage(text), "a voltage such as 3.3V, or off", text);
    out.emplace_back(step::set_power{which, level});
}

void parse_pin(std::string_view text, steps& out) {
    const std::string name = lower(take_word(text));
    if (name == "d") {
        out.emplace_back(step::set_data_pins{require(parse_hex_byte(text), "a byte in hex, 00 to FF", text)});
        return;
    }
    const std::string level = lower(text);
    const bool high = level == "1" || level == "high";
    if (name != "sa0" && !find_role(name))
        expected("a pin: res, cs, dc, sclk, sdin, scl, sda, sa0, wr, rd, e, rw, d or d0 to d7", name);
    if (!high && level != "0" && level != "low")
        expected("the level 0 or 1", text);
    if (name == "sa0")
        out.emplace_back(step::use_address{high ? i2c_address::sa0_high : i2c_address::sa0_low});
    else
        out.emplace_back(step::set_pin{*find_role(name), high});
}

struct keyword {
    std::string_view name;
    void (*parse)(std::string_view text, steps& out);
};

std::string_view name_of(const keyword& entry) {
    return entry.name;
}

constexpr std::array<keyword, 15> keywords{{
    {"cmd", [](std::string_view text, steps& out) { parse_transfer(byte_kind::command, text, out); }},
    {"data", [](std::string_view text, steps& out) { parse_transfer(byte_kind::data, text, out); }},
    {"i2c", parse_i2c},
    {"read", parse_read},
    {"wait", [](std::string_view text, steps& out) { out.emplace_back(step::wait{duration_in(text)}); }},
    {"reset",
     [](std::string_view text, steps& out) { out.emplace_back(step::pulse_reset{duration_in(text)}); }},
    {"pin", parse_pin},
    {"power", parse_power},
    {"timing", parse_timing},
    {"bus", parse_bus},
    {"module", [](std::string_view text, steps& out) { out.emplace_back(step::use_module{path_in(text)}); }},
    {"address", [](std::string_view text,
                   steps& out) { out.emplace_back(step::use_address{parse_display_address(text)}); }},
    {"supply",
     [](std::string_view text, steps& out) {
         out.emplace_back(
             step::use_supply{require(find_named(all_supplies, lower(text)), "pump or external", text)});
     }},
    {"draw", [](std::string_view text, steps& out) { out.emplace_back(step::draw{path_in(text)}); }},
    {"expect", [](std::string_view text, steps& out) { out.emplace_back(step::expect{path_in(text)}); }},
}};

std::string_view without_comment(std::string_view line) {
    bool quoted = false;
    for (std::size_t i = 0; i < line.size(); ++i) {
        quoted = quoted != (line[i] == '"');
        if (line[i] == '#' && !quoted)
            return line.substr(0, i);
    }
    return line;
}

class script_reader : public program {
public:
    explicit script_reader(const input_file& file) : reader_{file} {}

    bool next(statement& out) override {
        for (std::string_view line; reader_.next_line(line);) {
            const std::string plain = plain_typing(without_comment(line));
            std::string_view text = trim(plain);
            if (text.empty())
                continue;
            const std::string_view word = take_word(text);
            const auto found = find_named(keywords, lower(word));
            if (!found)
                throw reader_.error("there is no statement " + in_quotes(word) + hint_for(word));
            try {
                found->parse(text, out.steps);
            } catch (const input_error& error) {
                throw reader_.error(fmt::format("{}: {}", found->name, error.what()));
            }
            out.line = reader_.line();
            return true;
        }
        return false;
    }

private:
    static std::string hint_for(std::string_view word) {
        if (parse_hex_byte(word))
            return "; bytes need cmd or data before them";
        if (starts_with(word, "//") || starts_with(word, ";"))
            return "; a comment begins with #";
        const std::string close = suggestion(word, names_of(keywords));
        return close.empty() ? "; known are " + list_of(names_of(keywords)) : close;
    }

    text_reader reader_;
};

bool is_statement(std::string_view line) {
    const std::string_view code = line.substr(0, line.find('#'));
    const auto words = split(code, " \t,");
    return !words.empty() && find_named(keywords, words[0]) && !ends_with(trim(code), ";") &&
           !contains(code, "=");
}

bool looks_like_a_script(const file_preview& file) {
    return (is_statement(file.lines()[0]) || file.most(is_statement)) &&
           file.lines_of_code() <= file.count(is_statement);
}

/// Enough of a script that the user is best served by hearing what is wrong with its first bad line.
bool looks_like_a_mistyped_script(const file_preview& file) {
    const auto words = split(file.lines()[0]);
    const bool misspelt = words.size() > 1 && parse_unsigned(words[1].substr(0, 1), 16) &&
                          !suggestion(words[0], names_of(keywords)).empty();
    return misspelt || file.count(is_statement) * 4 >= file.lines().size();
}

std::unique_ptr<opened_input> open_script(input_request request) {
    return open_program(
        std::move(request), {"script", program_source::script},
        [](const input_file& file, const input_options& /*options*/) { return read_script(file); });
}

} // namespace

std::unique_ptr<program> read_script(const input_file& file) {
    return std::make_unique<script_reader>(file);
}

extern const input_format script_format{".oled script", looks_like_a_script, open_script};
extern const input_format mistyped_script_format{".oled script", looks_like_a_mistyped_script, open_script};

} // namespace oledsim
