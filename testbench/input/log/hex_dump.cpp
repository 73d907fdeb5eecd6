// Nothing but hex bytes, all taken as commands: bare, or as xxd, hexdump, od and Wireshark lay them out.
#include "model/base/text.h"
#include "testbench/input/log/hex_text.h"
#include "testbench/io/limits.h"
#include "testbench/io/text_reader.h"
#include "testbench/stimulus/program_input.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

struct dump_row {
    std::string_view offset;
    std::string_view body;
};

/// A line as an offset and its bytes, without the column of characters.
dump_row split_row(std::string_view line) {
    const std::size_t end = std::min(line.find_first_of(" \t:"), line.size());
    dump_row row{line.substr(0, end), trim(line.substr(std::min(end + 1, line.size())))};
    row.offset.remove_prefix(starts_with(lower(row.offset), "0x") ? 2 : 0);
    row.body = row.body.substr(0, row.body.find_first_of("|>"));
    // Groups of two bytes end at a gap of two spaces. Single bytes have such a gap in their middle.
    const bool grouped = row.body.find(' ') > 2;
    row.body = row.body.substr(0, row.body.find(grouped ? "  " : "   "));
    if (const auto words = split(row.body);
        words.size() > 16 && !grouped && words[16].data()[-2] == ' ' && words[16].size() != 2)
        row.body = row.body.substr(0, static_cast<std::size_t>(words[16].data() - row.body.data()));
    return row;
}

/// Whether the first line of a dump begins with an offset, and not with bytes that are written together.
bool has_offset(std::string_view line) {
    const dump_row row = split_row(line);
    const auto words = split(row.body);
    if (row.offset.size() < 4 || !is_hex(row.offset) || words.empty())
        return false;
    const bool marked = contains(line.substr(0, row.offset.size() + 3), ":") || contains(line, "|");
    return marked || (row.offset.back() == '0' && (words[0].size() == 2 || row.offset.size() == 7));
}

class dump_reader : public program {
public:
    explicit dump_reader(const input_file& file) : reader_{file} {}

    bool next(statement& out) override {
        std::vector<std::uint8_t> bytes;
        for (std::string_view raw; bytes.empty() && reader_.next_line(raw);) {
            const std::string plain = plain_typing(raw);
            const std::string_view line = without_time_stamp(plain);
            if (split(without_comment(line), " \t,;").empty())
                continue;
            if (!has_offsets_)
                has_offsets_ = has_offset(line);
            if (!*has_offsets_)
                read(without_comment(line), bytes);
            else if (line == "*")
                repeats_ = true;
            else
                read_row(split_row(line), bytes);
        }
        if (repeats_ && bytes.empty())
            throw reader_.error("the dump ends at a *, so it does not say how often the last line repeats");
        out.line = reader_.line();
        if (!bytes.empty())
            add_transfer(out.steps, step::open{byte_kind::command}, bytes);
        return !bytes.empty();
    }

private:
    void read(std::string_view text, std::vector<std::uint8_t>& out) const {
        if (const auto bad = read_hex_bytes(text, out))
            throw reader_.error("expected a byte in hex, 00 to FF, not " + in_quotes(*bad));
    }

    /// How many bytes the offset says are left out. Its base is the first that has fitted so far.
    std::uint64_t gap_before(std::string_view offset) {
        if (first_offset_.empty())
            first_offset_ = offset;
        for (; !bases_.empty(); bases_.erase(bases_.begin())) {
            const auto first = parse_unsigned(first_offset_, bases_.front());
            const auto at = parse_unsigned(offset, bases_.front());
            if (!first || !at || *at < *first || *at - *first < count_)
                continue;
            const std::uint64_t gap = *at - *first - count_;
            if (repeats_ ? !last_.empty() && gap % last_.size() == 0 && gap <= limits::bytes_per_statement
                         : gap == 0)
                return gap;
        }
        throw reader_.error(fmt::format("expected the offset that follows {}, not {}; is a line missing?",
                                        count_of(count_, "byte"), in_quotes(offset)));
    }

    void read_row(const dump_row& row, std::vector<std::uint8_t>& out) {
        if (row.body.empty() && is_hex(row.offset) && !repeats_)
            return; // the closing offset
        if (first_offset_.empty() && row.offset.size() == 7)
            bases_ = {8, 16, 10}; // od
        for (std::uint64_t gap = gap_before(row.offset); gap > 0; gap -= last_.size())
            out.insert(out.end(), last_.begin(), last_.end());
        repeats_ = false;
        last_.clear();
        read(row.body, last_);
        if (row.offset.size() == 7 && !last_.empty() && split(row.body)[0].size() == 4)
            throw reader_.error(
                "this dump shows 16-bit words, whose bytes are swapped and padded; use `hexdump -C` or xxd");
        out.insert(out.end(), last_.begin(), last_.end());
        count_ += out.size();
    }

    text_reader reader_;
    std::optional<bool> has_offsets_;
    std::string first_offset_;
    std::vector<int> bases_{16, 8, 10};
    std::uint64_t count_ = 0;
    std::vector<std::uint8_t> last_;
    bool repeats_ = false;
};

bool looks_like_a_dump(const file_preview& file) {
    const bool offsets = has_offset(without_time_stamp(file.lines()[0]));
    return file.most([&](std::string_view line) {
        std::vector<std::uint8_t> bytes;
        line = without_time_stamp(line);
        return reads_as_hex(offsets ? split_row(line).body : without_comment(line), bytes);
    });
}

std::unique_ptr<opened_input> open_dump(input_request request) {
    return open_program(
        std::move(request), {"hex dump of commands", program_source::code},
        [](const input_file& file, const input_options& /*options*/) -> std::unique_ptr<program> {
            return std::make_unique<dump_reader>(file);
        });
}

} // namespace

extern const input_format hex_dump_format{"hex dump", looks_like_a_dump, open_dump};
// The characters at the side of a dump can look like anything, so one with offsets is recognised early.
extern const input_format offset_dump_format{"hex dump",
                                             [](const file_preview& file) {
                                                 return has_offset(without_time_stamp(file.lines()[0])) &&
                                                        looks_like_a_dump(file);
                                             },
                                             open_dump};

} // namespace oledsim
