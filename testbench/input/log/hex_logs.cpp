// Byte logs, as --bytes writes them, and hex dumps, all of whose bytes are taken as commands.
#include "model/base/text.h"
#include "testbench/io/text_reader.h"
#include "testbench/stimulus/program_input.h"

namespace oledsim {
namespace {

constexpr std::string_view separators = " \t,;";

std::string_view without_comment(std::string_view line) {
    return trim(line.substr(0, std::min(line.find('#'), line.find("//"))));
}

bool is_hex(std::string_view word) {
    return !word.empty() && word.find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos;
}

/// Drops the offset and the column of characters that xxd and `hexdump -C` put round the bytes.
std::string_view dump_body(std::string_view line) {
    line = trim(line);
    const std::size_t first_end = std::min(line.find_first_of(" :"), line.size());
    if (first_end < 4 || !is_hex(line.substr(0, first_end)))
        return without_comment(line);
    const std::string_view rest = line.substr(first_end);
    if (starts_with(rest, ": "))
        return rest.substr(2, rest.find("  ", 2) - 2);
    if (first_end == 8 && starts_with(rest, "  ") && contains(rest, "|"))
        return rest.substr(0, rest.find('|'));
    return without_comment(line);
}

/// Returns the first word that is not hex, if there is one.
std::optional<std::string_view> read_bytes(std::string_view text, std::vector<step::any>& out) {
    for (std::string_view word : split(text, " \t,;\\\"'[]")) {
        if (word[0] == 'x' || word[0] == '$')
            word.remove_prefix(1);
        if (const auto value = parse_hex_byte(word))
            out.emplace_back(step::send{*value});
        else if (is_hex(word) && word.size() % 2 == 0)
            for (std::size_t i = 0; i < word.size(); i += 2)
                out.emplace_back(step::send{*parse_hex_byte(word.substr(i, 2))});
        else
            return word;
    }
    return std::nullopt;
}

std::optional<byte_kind> kind_of_line(std::string_view line) {
    const std::string first = lower(line.substr(0, line.find_first_of(" \t,;:")));
    return first == "c"   ? std::optional{byte_kind::command}
           : first == "d" ? std::optional{byte_kind::data}
                          : std::nullopt;
}

class hex_reader : public program {
public:
    hex_reader(const input_file& file, bool has_kinds) : reader_{file}, has_kinds_{has_kinds} {}

    bool next(statement& out) override {
        for (std::string_view line; reader_.next_line(line);) {
            const std::string plain = plain_typing(line);
            std::string_view text = has_kinds_ ? without_comment(plain) : dump_body(plain);
            // hexdump ends with the offset alone.
            const bool closing_offset = has_offsets_ && is_hex(text) && trim(plain).size() == 8;
            has_offsets_ = contains(plain, "|");
            if (text.find_first_not_of(separators) == std::string_view::npos || closing_offset)
                continue;
            const auto kind = has_kinds_ ? kind_of_line(text) : byte_kind::command;
            if (!kind)
                throw reader_.error("expected C or D and then hex bytes, not " + in_quotes(text));
            text.remove_prefix(has_kinds_ ? std::min<std::size_t>(2, text.size()) : 0);
            out.line = reader_.line();
            out.steps.emplace_back(step::open{*kind});
            if (const auto bad = read_bytes(text, out.steps))
                throw reader_.error("expected a byte in hex, 00 to FF, not " + in_quotes(*bad));
            out.steps.emplace_back(step::close{});
            return true;
        }
        return false;
    }

private:
    text_reader reader_;
    bool has_kinds_;
    bool has_offsets_ = false;
};

bool is_byte_log_line(std::string_view line) {
    return line.size() > 2 && kind_of_line(line) && is_hex(trim(line.substr(2)).substr(0, 1));
}

bool is_hex_dump_line(std::string_view line) {
    // The line may have been cut short for a first look, so its last word does not count against it.
    std::vector<step::any> bytes;
    const std::string_view body = dump_body(line);
    const auto bad = read_bytes(body, bytes);
    return !bad || (bytes.size() >= 2 && bad->data() + bad->size() == body.data() + body.size());
}

std::unique_ptr<program> read_byte_log(const input_file& file, const input_options& /*options*/) {
    return std::make_unique<hex_reader>(file, true);
}

std::unique_ptr<program> read_hex_dump(const input_file& file, const input_options& /*options*/) {
    return std::make_unique<hex_reader>(file, false);
}

} // namespace

extern const input_format byte_log_format{
    "byte log", [](const file_preview& file) { return file.most(is_byte_log_line); },
    [](input_request request) {
        return open_program(std::move(request), {"byte log", program_source::recording}, read_byte_log);
    }};

extern const input_format hex_dump_format{
    "hex dump", [](const file_preview& file) { return file.most(is_hex_dump_line); },
    [](input_request request) {
        return open_program(std::move(request), {"hex dump of commands", program_source::code},
                            read_hex_dump);
    }};

} // namespace oledsim
