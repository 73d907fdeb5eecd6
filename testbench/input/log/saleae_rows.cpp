#include "testbench/input/log/saleae_rows.h"

#include "model/base/text.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

using row_kind = saleae_row::kind;

constexpr const char* list_column = "decoded protocol result";

/// The trimmed text of `text` between two marks; the second may be missing.
std::string between(const std::string& text, std::string_view open, std::string_view close) {
    const auto at = lower(text).find(open);
    if (at == std::string::npos)
        return {};
    const std::size_t begin = at + open.size();
    return std::string{
        trim(std::string_view{text}.substr(begin, lower(text).find(close, begin + 1) - begin))};
}

} // namespace

saleae_rows::saleae_rows(const input_file& file) : reader_{file} {
    while (!has("packet id") && !has(list_column) && !has("start_time")) {
        if (!reader_.next_row())
            throw input_error{file.name(), "has no heading row of a Saleae table"};
        columns_.clear();
        for (std::size_t i = 0; i < reader_.row().size(); ++i) {
            const std::string heading = fmt::format("{}", fmt::join(split(lower(reader_.row()[i])), " "));
            columns_.emplace(heading, i);
            if (heading == "start_time" || starts_with(heading, "time"))
                time_at_ = i;
        }
    }
}

std::string saleae_rows::cell(const std::string& heading) const {
    const auto column = columns_.find(heading);
    return std::string{column != columns_.end() && column->second < reader_.row().size()
                           ? reader_.row()[column->second]
                           : ""};
}

std::optional<saleae_row> saleae_rows::next() {
    if (!reader_.next_row())
        return std::nullopt;
    saleae_row row;
    row.time = times_.read(time_at_ < reader_.row().size() ? reader_.row()[time_at_] : "", reader_);
    if (has("packet id"))
        read_analyser_row(row);
    else if (has(list_column))
        read_list_row(row);
    else
        read_data_table_row(row);
    return row;
}

void saleae_rows::read_analyser_row(saleae_row& row) const {
    row.packet = cell("packet id");
    if (has("mosi")) {
        row.what = row_kind::spi_word;
        row.value = cell("mosi");
        row.miso = cell("miso");
        return;
    }
    const std::string direction = lower(cell("read/write"));
    if (direction != "read" && direction != "write")
        throw reader_.error("expected Read or Write, not " + in_quotes(direction) + "; is the row cut off?");
    row.read = direction == "read";
    row.address = cell("address");
    row.value = cell("data");
    row.what = row.value.empty() ? row_kind::address : row_kind::addressed_byte;
    row.acknowledged = !row.value.empty() || lower(cell("ack/nak") + cell("ack")) == "ack";
}

void saleae_rows::read_list_row(saleae_row& row) const {
    // Saving with semicolons splits "MOSI: 0x03;  MISO: 0xFF" in two.
    std::string text;
    for (std::size_t i = columns_.at(list_column); i < reader_.row().size(); ++i)
        text.append(text.empty() ? "" : "; ").append(reader_.row()[i]);
    const std::string words = lower(text);
    if (starts_with(words, "mosi:")) {
        row.what = row_kind::spi_word;
        row.value = between(text, "mosi: ", ";");
        row.miso = between(text, "miso: ", ";");
    } else if (starts_with(words, "setup")) {
        row.what = row_kind::address;
        row.read = contains(words, "setup read");
        row.address = between(text, "[", "]");
        row.acknowledged = ends_with(words, "+ ack");
    } else if (ends_with(words, "ack") || ends_with(words, "nak")) {
        row.what = row_kind::i2c_byte;
        row.value = trim(std::string_view{text}.substr(0, text.rfind('+')));
    } else if (contains(lower(cell("analyzer name")), "i2c")) {
        throw reader_.error("expected a byte and ACK or NAK, not " + in_quotes(text));
    }
}

void saleae_rows::read_data_table_row(saleae_row& row) const {
    const std::string type = lower(cell("type"));
    if (type == "address") {
        row.what = row_kind::address;
        row.address = cell("address");
        const auto flag = [&](const char* heading, bool otherwise) {
            const std::string text = lower(cell(heading));
            if (!text.empty() && text != "true" && text != "false")
                throw reader_.error(
                    fmt::format("expected true or false under {}, not {}", heading, in_quotes(text)));
            return text.empty() ? otherwise : text == "true";
        };
        row.read = flag("read", false);
        row.acknowledged = flag("ack", true);
    } else if (type == "data" && !cell("ack").empty()) { // a serial analyser's rows are also called data
        row.what = row_kind::i2c_byte;
        row.value = cell("data");
    } else if (type == "data" && (!has("ack") || contains(lower(cell("name")), "i2c"))) {
        row.what = has("address") ? row_kind::i2c_byte : row_kind::other;
        row.value = cell("data");
    } else if (type == "result") {
        row.what = row_kind::spi_word;
        row.value = cell("mosi");
        row.miso = cell("miso");
    } else if (type == "start") {
        row.what = row_kind::start;
    } else if (type == "stop" || type == "disable") {
        row.what = row_kind::end;
    }
}

} // namespace oledsim
