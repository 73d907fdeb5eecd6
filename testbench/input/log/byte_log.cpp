// Lines of C or D and hex bytes, as --bytes writes them.
#include "model/base/text.h"
#include "testbench/input/log/hex_text.h"
#include "testbench/io/text_reader.h"
#include "testbench/stimulus/program_input.h"

namespace oledsim {
namespace {

/// The kind, and the text after it.
std::optional<std::pair<byte_kind, std::string_view>> parse_byte_line(std::string_view line) {
    line = without_time_stamp(without_comment(line));
    const std::size_t end = std::min(line.find_first_of(" \t,;:"), line.size());
    const std::string first = lower(line.substr(0, end));
    const bool has_colon = end < line.size() && line[end] == ':';
    const std::string_view rest = line.substr(std::min(end + 1, line.size()));
    if (first == "c" || (has_colon && is_among(first, "cmd command")))
        return std::pair{byte_kind::command, rest};
    if (first == "d" || (has_colon && is_among(first, "dat data")))
        return std::pair{byte_kind::data, rest};
    return std::nullopt;
}

class byte_log_reader : public program {
public:
    explicit byte_log_reader(const input_file& file) : reader_{file} {}

    bool next(statement& out) override {
        for (std::string_view line; reader_.next_line(line);) {
            const std::string plain = plain_typing(line);
            if (split(without_comment(plain), " \t,;").empty())
                continue;
            const auto parsed = parse_byte_line(plain);
            if (!parsed)
                throw reader_.error("expected C or D and then hex bytes, not " +
                                    in_quotes(without_comment(plain)));
            std::vector<std::uint8_t> bytes;
            if (const auto bad = read_hex_bytes(parsed->second, bytes))
                throw reader_.error("expected a byte in hex, 00 to FF, not " + in_quotes(*bad));
            out.line = reader_.line();
            add_transfer(out.steps, step::open{parsed->first}, bytes);
            return true;
        }
        return false;
    }

private:
    text_reader reader_;
};

bool is_byte_log_line(std::string_view line) {
    const auto parsed = parse_byte_line(line);
    return parsed && is_hex(trim(parsed->second).substr(0, 1));
}

std::unique_ptr<opened_input> open_byte_log(input_request request) {
    return open_program(
        std::move(request), {"byte log", program_source::recording},
        [](const input_file& file, const input_options& /*options*/) -> std::unique_ptr<program> {
            return std::make_unique<byte_log_reader>(file);
        });
}

} // namespace

extern const input_format byte_log_format{
    "byte log", [](const file_preview& file) { return file.most(is_byte_log_line); }, open_byte_log};

} // namespace oledsim
