// One I2C transfer a line: "78 00 AE", "3C: 00 AE", "write to 0x3C ack data: 0x00 0xAE" as Logic 1 writes it,
// or "0 AE" as a driver prints what it hands to its I2C library.
#include "model/base/text.h"
#include "model/bus/i2c_target.h"
#include "testbench/input/log/bus_log.h"
#include "testbench/input/log/hex_text.h"
#include "testbench/io/text_reader.h"
#include "testbench/stimulus/program_input.h"

namespace oledsim {
namespace {

using kind = log_event::kind;

struct transfer_line {
    std::vector<std::uint8_t> bytes;
    bool read = false;
    /// The word after the first byte says that nothing answered it.
    bool refused = false;
    /// Words such as "write to" say that the first byte is an address.
    bool spelt_out = false;
};

/// `line` is in lower case. Nothing if it has a word that does not belong in a transfer.
std::optional<transfer_line> parse_line(std::string_view line) {
    transfer_line parsed;
    for (const std::string_view word : split(without_time_stamp(without_comment(line)), " \t,;:[]=+")) {
        if (is_among(word, "nak nack")) {
            parsed.refused = parsed.refused || parsed.bytes.size() == 1;
        } else if (is_among(word, "write read w r wr rd")) {
            parsed.read = word[0] == 'r';
            parsed.spelt_out = true;
        } else if (!is_among(word, "to from ack data addr address i2c start stop s p tx") &&
                   read_hex_bytes(word, parsed.bytes)) {
            return std::nullopt;
        }
    }
    return parsed;
}

bool is_addressed(std::string_view line) {
    const auto parsed = parse_line(line);
    if (!parsed || parsed->bytes.empty())
        return false;
    const int first = parsed->bytes[0];
    return parsed->spelt_out || ((first >> 1 == 0x3C >> 1 || first >> 2 == 0x78 >> 2) &&
                                 parsed->bytes.size() > 2 && is_control_byte(parsed->bytes[1]));
}

bool has_addresses(const file_preview& file) {
    return file.most(is_addressed);
}

/// Commands can begin with 00, 40, 80 or C0 too, but not on every line.
bool has_control_bytes(const file_preview& file) {
    std::size_t transfers = 0;
    bool any_command = false;
    for (const std::string& line : file.lines()) {
        const auto parsed = parse_line(line);
        if (!parsed || parsed->bytes.empty())
            continue;
        if (parsed->bytes.size() < 2 || !is_control_byte(parsed->bytes[0]))
            return false;
        ++transfers;
        any_command = any_command || (parsed->bytes[0] % 0x80 == 0 && parsed->bytes[1] > 0x80);
    }
    return transfers >= 2 && any_command && transfers * 2 > file.lines().size();
}

class line_source : public log_source {
public:
    /// `implied` is the address, where the lines have none.
    line_source(const input_file& file, std::optional<std::uint8_t> implied)
        : reader_{file}, implied_{implied} {}

    bool read(std::deque<log_event>& out) override {
        std::string_view raw;
        if (!reader_.next_line(raw))
            return false;
        const std::string line = lower(plain_typing(raw));
        const auto parsed = parse_line(line);
        // What else a program prints has no bearing, but a line that begins or ends like a transfer is a
        // broken one.
        const auto words = split(without_time_stamp(line), " \t,;:[]");
        const bool ends_in_bytes =
            words.size() > 3 && std::all_of(words.end() - 3, words.end(), parse_hex_byte);
        if (!parsed && !words.empty() && (parse_hex_byte(words[0]) || words[0] == "write" || ends_in_bytes))
            throw reader_.error("expected hex bytes, not " + in_quotes(trim(raw)));
        if (!parsed || parsed->bytes.empty())
            return true;
        const auto add = [&](kind what, std::uint8_t value = 0) {
            out.push_back({what, value, reader_.line(), {}});
        };
        const std::uint8_t address = implied_.value_or(parsed->bytes[0]);
        add(parsed->read || address == 0x79 || address == 0x7B ? kind::address_read : kind::address_write,
            address);
        if (parsed->refused)
            add(kind::not_acknowledged);
        for (std::size_t i = implied_ ? 0 : 1; i < parsed->bytes.size(); ++i)
            add(kind::i2c_byte, parsed->bytes[i]);
        add(kind::end);
        return true;
    }

private:
    text_reader reader_;
    std::optional<std::uint8_t> implied_;
};

std::unique_ptr<program> read_lines(const input_file& file, const input_options& options) {
    const bool addressed = has_addresses(file_preview{file});
    std::vector<std::string> remarks;
    if (!addressed)
        remarks.emplace_back(
            "each line is taken as one write to the display, beginning with its control byte");
    const auto display = static_cast<std::uint8_t>(value_of(options.address.value_or(i2c_address::sa0_low)));
    return read_bus_log(
        [&] {
            return std::make_unique<line_source>(file, addressed ? std::nullopt : std::optional{display});
        },
        remarks, bus_kind::i2c);
}

} // namespace

extern const input_format transfer_lines_format{
    "I2C transfers in hex",
    [](const file_preview& file) { return has_addresses(file) || has_control_bytes(file); },
    [](input_request request) {
        return open_program(std::move(request), {"I2C transfers, one a line", program_source::recording},
                            read_lines);
    }};

} // namespace oledsim
