// Saleae's analyser tables, decoded lists and data tables.
#include "model/base/text.h"
#include "model/bus/i2c_target.h"
#include "testbench/input/log/bus_log.h"
#include "testbench/input/log/saleae_rows.h"
#include "testbench/stimulus/program_input.h"

#include <algorithm>

namespace oledsim {
namespace {

using row_kind = saleae_row::kind;
using kind = log_event::kind;

/// Where a SPI word's D/C# comes from.
enum class dc_source : std::uint8_t { miso, ninth_bit, always_low };

/// What only the whole table shows.
struct table_habits {
    /// Printable bytes are written as themselves, so a lone 4 is 0x34.
    bool ascii = false;
    bool has_i2c = false;
    bool packets_numbered = false;
    /// From one byte of a transfer to the next.
    picoseconds byte_time{};
    /// Most gaps that have room for an address are followed by a control byte.
    bool control_after_gaps = true;
    dc_source dc = dc_source::miso;
    std::vector<std::string> remarks;
};

bool shows_ascii(std::string_view text) {
    return (text.size() == 1 && !parse_unsigned(text)) || (contains(text, "'") && !contains(text, "(")) ||
           text == "COMMA" || starts_with(text, "\\");
}

std::optional<std::uint64_t> parse_value(std::string_view text, bool ascii) {
    if (const auto both = text.rfind("(0"); both != std::string_view::npos && ends_with(text, ")"))
        text = text.substr(both + 1, text.size() - both - 2);
    std::string word = lower(text);
    if (text.size() == 1 && ascii)
        return static_cast<unsigned char>(text[0]);
    for (const auto& [name, value] :
         {std::pair{"comma", ','}, {"' '", ' '}, {"\\r", '\r'}, {"\\n", '\n'}, {"\\t", '\t'}, {"\\0", '\0'}})
        if (word == name)
            return value;
    word.erase(std::remove_if(word.begin(), word.end(), [](char c) { return c == '\'' || c == ' '; }),
               word.end());
    if (starts_with(word, "0x") || starts_with(word, "\\x"))
        return parse_unsigned(word.substr(2), 16);
    if (ends_with(word, "h"))
        return parse_hex_byte(word);
    return starts_with(word, "0b") ? parse_unsigned(word.substr(2), 2) : parse_unsigned(word);
}

bool has_room_for_an_address(picoseconds step, const table_habits& habits) {
    return step / 39 > habits.byte_time / 20;
}

dc_source choose_dc(const input_options& wishes, bool miso_is_dc, const input_file& file,
                    table_habits& habits) {
    const auto wished = [&](std::string_view option) {
        return std::any_of(wishes.pins.begin(), wishes.pins.end(),
                           [&](const std::string& p) { return lower(p) == option; });
    };
    if (wishes.bus == bus_kind::spi3)
        return dc_source::ninth_bit;
    if (wished("dc=none"))
        return dc_source::always_low;
    if (!miso_is_dc && !wished("dc=miso"))
        throw input_error{file.name(), std::string{no_dc_reason} + ", or assign D/C# to the analyser's MISO"};
    habits.remarks.emplace_back("MISO is read as D/C#");
    return dc_source::miso;
}

table_habits study(const input_file& file, const input_options& wishes) {
    constexpr std::size_t steps_looked_at = 10'000;
    table_habits habits;
    saleae_rows rows{file};
    std::optional<saleae_row> last;
    std::vector<std::pair<picoseconds, bool>> steps; // and whether a control byte follows
    bool unambiguous = false;
    bool has_spi = false;
    std::array<bool, 3> miso_seen{}; // 00, FF, anything else
    while (auto row = rows.next()) {
        for (const std::string& text : {row->address, row->value}) {
            habits.ascii = habits.ascii || shows_ascii(text);
            unambiguous = unambiguous || text.size() > 1;
        }
        habits.has_i2c =
            habits.has_i2c || row->what == row_kind::address || row->what == row_kind::addressed_byte;
        if (row->what == row_kind::spi_word) {
            has_spi = true;
            const auto miso = parse_value(row->miso, false);
            miso_seen[miso == 0x00U ? 0 : miso == 0xFFU ? 1 : 2] = true;
        }
        if (last && !row->packet.empty() && !last->packet.empty() && row->packet != last->packet)
            habits.packets_numbered = true;
        if (last && row->what == row_kind::addressed_byte && steps.size() < steps_looked_at)
            steps.emplace_back(row->time - last->time,
                               is_control_byte(static_cast<std::uint8_t>(
                                   parse_value(row->value, habits.ascii).value_or(1))));
        if (!row->packet.empty() || !last || last->packet.empty())
            last = std::move(row);
    }
    if (!habits.has_i2c && !has_spi)
        throw input_error{file.name(), "the table holds no I2C or SPI traffic"};
    if (!habits.has_i2c)
        habits.dc = choose_dc(wishes, miso_seen[0] && miso_seen[1] && !miso_seen[2], file, habits);
    if (!unambiguous && !habits.ascii)
        throw input_error{
            file.name(),
            "every value is a single digit, which may be decimal or a character; export it in hexadecimal"};
    if (!steps.empty()) {
        std::sort(steps.begin(), steps.end());
        habits.byte_time = steps[steps.size() / 4].first;
        int votes = 0;
        for (const auto& [step, control] : steps)
            votes += !has_room_for_an_address(step, habits) ? 0 : control ? 1 : -1;
        habits.control_after_gaps = votes >= 0;
        if (!habits.packets_numbered)
            habits.remarks.emplace_back(
                "it does not number its transfers, so they are told apart by the pauses between bytes");
    }
    return habits;
}

class table_source : public log_source {
public:
    table_source(const input_file& file, table_habits habits) : rows_{file}, habits_{std::move(habits)} {}

    bool read(std::deque<log_event>& out) override {
        auto row = rows_.next();
        if (!row)
            return false;
        const auto add = [&](kind what, std::uint8_t value = 0) {
            out.push_back({what, value, rows_.reader().line(), row->time});
        };
        if (row->what == row_kind::address ||
            (row->what == row_kind::addressed_byte && begins_transfer(*row))) {
            add(row->read ? kind::address_read : kind::address_write, byte_of(row->address));
            if (!row->acknowledged)
                add(kind::not_acknowledged);
        }
        if (row->what == row_kind::i2c_byte || row->what == row_kind::addressed_byte)
            add(kind::i2c_byte, byte_of(row->value));
        if (row->what == row_kind::start)
            add(kind::repeated_start);
        if (row->what == row_kind::end ||
            (row->what == row_kind::spi_word && !habits_.has_i2c && row->packet != last_.packet))
            add(kind::end);
        if (row->what == row_kind::spi_word && !habits_.has_i2c) {
            const std::uint64_t word =
                value_of(row->value, habits_.dc == dc_source::ninth_bit ? 0x1FF : 0xFF);
            const bool data = habits_.dc == dc_source::miso ? (byte_of(row->miso) & 1) != 0 : word > 0xFF;
            add(data ? kind::spi_data : kind::spi_command, static_cast<std::uint8_t>(word));
        }
        last_ = std::move(*row);
        return true;
    }

private:
    bool begins_transfer(const saleae_row& row) const {
        if (last_.what != row_kind::addressed_byte || row.address != last_.address || row.read != last_.read)
            return true;
        if (habits_.packets_numbered && !row.packet.empty() && !last_.packet.empty())
            return row.packet != last_.packet;
        // The address byte, which has no row, takes one byte time of its own. So can a pause, but a driver
        // that begins its transfers with control bytes does not go on with one after that.
        const auto value = parse_value(row.value, habits_.ascii);
        return has_room_for_an_address(row.time - last_.time, habits_) &&
               (!habits_.control_after_gaps || is_control_byte(static_cast<std::uint8_t>(value.value_or(0))));
    }

    std::uint64_t value_of(const std::string& text, std::uint64_t most) const {
        const auto value = parse_value(text, habits_.ascii);
        if (!value || *value > most || (starts_with(lower(text), "0x") && text.size() < 4))
            throw rows_.reader().error("expected a byte, not " + in_quotes(text) +
                                       (value > 0xFFU ? "; for 9-bit words, pass --bus spi3" : ""));
        return *value;
    }

    std::uint8_t byte_of(const std::string& text) const {
        return static_cast<std::uint8_t>(value_of(text, 0xFF));
    }

    saleae_rows rows_;
    table_habits habits_;
    saleae_row last_;
};

std::unique_ptr<program> read_saleae_table(const input_file& file, const input_options& wishes) {
    const table_habits habits = study(file, wishes);
    return read_bus_log([&] { return std::make_unique<table_source>(file, habits); }, habits.remarks,
                        habits.has_i2c                      ? bus_kind::i2c
                        : habits.dc == dc_source::ninth_bit ? bus_kind::spi3
                                                            : bus_kind::spi4);
}

bool is_table_heading(std::string_view line) {
    return contains(line, "packet id") || contains(line, "analyzer name") ||
           (contains(line, "start_time") && contains(line, "type"));
}

std::unique_ptr<opened_input> open_table(input_request request) {
    program_kind table{"Saleae table", program_source::recording};
    table.takes.pins = true;
    return open_program(std::move(request), table, read_saleae_table);
}

} // namespace

extern const input_format saleae_table_format{
    "Saleae table", [](const file_preview& file) { return file.count(is_table_heading) > 0; }, open_table};

} // namespace oledsim
