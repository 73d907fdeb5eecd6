// What sigrok-cli, PulseView and DSView write for the I2C decoder that they share.
#include "model/base/text.h"
#include "testbench/input/log/bus_log.h"
#include "testbench/io/csv_reader.h"
#include "testbench/stimulus/program_input.h"
#include "testbench/stimulus/sample_clock.h"

namespace oledsim {
namespace {

using kind = log_event::kind;

/// "110-145 i2c-1: address write: 3c".
struct annotation {
    std::optional<std::uint64_t> first_sample;
    std::string_view decoder;
    std::string_view text;
};

/// `line` is in lower case. Nothing unless it is from an I2C or SPI decoder.
std::optional<annotation> parse_annotation(std::string_view line) {
    annotation note;
    const std::string_view range = line.substr(0, line.find_first_of(" \t"));
    if (contains(range, "-"))
        note.first_sample = parse_unsigned(range.substr(0, range.find('-')));
    line = trim(line.substr(note.first_sample ? range.size() : 0));
    const auto colon = line.find(':');
    note.decoder = trim(line.substr(0, colon));
    // PulseView writes the 2 as a superscript, which a code page may have turned into anything.
    const std::string_view name = note.decoder.substr(0, note.decoder.find_first_of("- "));
    if (colon == std::string_view::npos ||
        !(name == "spi" || (name.size() >= 3 && name.size() <= 4 && name[0] == 'i' && name.back() == 'c')))
        return std::nullopt;
    note.text = trim(line.substr(colon + 1));
    return note;
}

/// The texts of the I2C decoder, in lower case.
class i2c_annotations {
public:
    explicit i2c_annotations(std::string file) : file_{std::move(file)} {}

    void read(std::string_view text, std::uint64_t line, std::optional<picoseconds> time,
              std::deque<log_event>& out) {
        log_event event{kind::end, 0, line, time};
        const std::string_view last = trim(text.substr(text.rfind(':') + 1));
        const bool address = contains(text, "address write") || contains(text, "address read");
        if (address || contains(text, "data write") || contains(text, "data read")) {
            const auto value = parse_hex_byte(last);
            if (!value || last.size() < 2)
                throw input_error{file_, line, "expected a byte as two hex digits, not " + in_quotes(last)};
            event.what = !address                 ? kind::i2c_byte
                         : contains(text, "read") ? kind::address_read
                                                  : kind::address_write;
            event.value = *value;
            saw_address_ = saw_address_ || address;
            first_byte_line_ = first_byte_line_.value_or(line);
        } else if (last == "nack") {
            event.what = kind::not_acknowledged;
        } else if (last == "start repeat") {
            event.what = kind::repeated_start;
        } else if (last != "stop") {
            return;
        }
        out.push_back(event);
    }

    void finish() const {
        if (first_byte_line_ && !saw_address_)
            throw input_error{file_, *first_byte_line_,
                              "the log has no addresses, so it does not show where a transfer begins. Export "
                              "the whole Address/Data row; in sigrok-cli, use -A i2c=addr-data"};
    }

private:
    std::string file_;
    bool saw_address_ = false;
    std::optional<std::uint64_t> first_byte_line_;
};

/// DSView's table: "Id,Time[ns],0:I2C: Address/Data".
class dsview_source : public log_source {
public:
    explicit dsview_source(const input_file& file) : reader_{file}, i2c_{file.name()} {
        while (reader_.next_row() && lower(reader_.row()[0]) != "id") {
        }
        if (contains(lower(reader_.text()), "spi") && !contains(lower(reader_.text()), "address"))
            throw reader_.error(no_dc_reason);
    }

    bool read(std::deque<log_event>& out) override {
        if (!reader_.next_row()) {
            i2c_.finish();
            return false;
        }
        const csv_row& cells = reader_.row();
        if (cells.size() < 3)
            throw reader_.error("expected a number, a time and an annotation; is the row cut off?");
        i2c_.read(lower(cells[2]), reader_.line(), times_.read(cells[1], reader_), out);
        return true;
    }

private:
    csv_reader reader_;
    time_column times_{1ns};
    i2c_annotations i2c_;
};

std::unique_ptr<program> read_dsview_table(const input_file& file, const input_options& /*options*/) {
    return read_bus_log([&] { return std::make_unique<dsview_source>(file); }, {}, bus_kind::i2c);
}

bool is_dsview_heading(std::string_view line) {
    const auto cells = split(line, ",;\t\" ");
    return cells.size() >= 3 && cells[0] == "id" && cells[1] == "time[ns]";
}

class annotation_source : public log_source {
public:
    annotation_source(const input_file& file, std::optional<picoseconds> sample_period) : reader_{file} {
        if (sample_period && *sample_period > picoseconds{})
            clock_.emplace(*sample_period, file.name());
    }

    bool read(std::deque<log_event>& out) override {
        std::string_view raw;
        if (!reader_.next_line(raw)) {
            if (first_spi_line_ && !saw_i2c_)
                throw input_error{reader_.name(), *first_spi_line_, no_dc_reason};
            i2c_.finish();
            return false;
        }
        std::string line;
        const std::string plain = lower(plain_typing(raw));
        for (const std::string_view word : split(plain))
            line.append(line.empty() ? "" : " ").append(word);
        const auto note = parse_annotation(line);
        // Other decoders' lines, and a title, have no bearing. A broken line among ours may have held a byte.
        if (!note && saw_i2c_ && !line.empty() && line[0] != '#' && !contains(line, ": "))
            throw reader_.error("expected an annotation such as 'i2c-1: Data write: AE', not " +
                                in_quotes(raw));
        if (note && starts_with(note->decoder, "spi"))
            first_spi_line_ = first_spi_line_.value_or(reader_.line());
        else if (note)
            read_i2c(*note, out);
        return true;
    }

private:
    void read_i2c(const annotation& note, std::deque<log_event>& out) {
        saw_i2c_ = true;
        const auto time =
            clock_ && note.first_sample ? std::optional{clock_->time_of(*note.first_sample)} : std::nullopt;
        i2c_.read(note.text, reader_.line(), time, out);
    }

    text_reader reader_;
    i2c_annotations i2c_{reader_.name()};
    std::optional<sample_clock> clock_;
    bool saw_i2c_ = false;
    std::optional<std::uint64_t> first_spi_line_;
};

std::unique_ptr<program> read_annotations(const input_file& file, const input_options& options) {
    const std::optional<picoseconds> sample_period = options.resolution;
    std::vector<std::string> remarks;
    if (!sample_period)
        remarks.emplace_back("it gives no sample rate, so pauses are left out; --resolution restores them");
    return read_bus_log([&] { return std::make_unique<annotation_source>(file, sample_period); }, remarks,
                        bus_kind::i2c);
}

bool looks_like_annotations(const file_preview& file) {
    return file.count([](std::string_view line) { return parse_annotation(line).has_value(); }) * 2 >=
           file.lines().size();
}

} // namespace

extern const input_format annotations_format{
    "sigrok annotations", looks_like_annotations, [](input_request request) {
        return open_program(std::move(request), {"sigrok annotations", program_source::recording},
                            read_annotations);
    }};

extern const input_format dsview_table_format{
    "DSView decoder export", [](const file_preview& file) { return file.count(is_dsview_heading) > 0; },
    [](input_request request) {
        return open_program(std::move(request), {"DSView decoder export", program_source::recording},
                            read_dsview_table);
    }};

} // namespace oledsim
