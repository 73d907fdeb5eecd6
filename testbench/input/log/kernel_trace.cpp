// The Linux kernel's trace events i2c_write, i2c_read, i2c_reply and i2c_result, and their smbus_ twins.
#include "model/base/text.h"
#include "testbench/input/log/bus_log.h"
#include "testbench/input/log/hex_text.h"
#include "testbench/io/text_reader.h"
#include "testbench/stimulus/program_input.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

using kind = log_event::kind;

/// The kernel prints no more of a message than this.
constexpr std::size_t most_printed = 64;

bool is_event(std::string_view line) {
    return (contains(line, "i2c_") || contains(line, "smbus_")) &&
           (contains(line, ": i2c-") || contains(line, "  i2c-"));
}

std::optional<std::string_view> field(std::string_view line, std::string_view name) {
    const auto at = line.find(name);
    if (at == std::string_view::npos)
        return std::nullopt;
    return line.substr(at + name.size(), line.find(' ', at + name.size()) - at - name.size());
}

class trace_source : public log_source {
public:
    /// An adapter without SMBus logs such a call twice, so only one family of events is read.
    trace_source(const input_file& file, std::string family) : reader_{file}, family_{std::move(family)} {}

    bool read(std::deque<log_event>& out) override {
        std::string_view raw;
        const bool more = reader_.next_line(raw);
        const std::string line = more ? lower(plain_typing(raw)) : "";
        if (contains(line, "[lost ") && contains(line, "events]"))
            throw reader_.error("the kernel has lost events here; raise buffer_size_kb and trace again");
        const bool result = contains(line, family_ + "result:");
        const bool write = contains(line, family_ + "write:");
        const bool request = write || contains(line, family_ + "read:");
        if (!more || result || (request && !(contains(line, " #") && !contains(line, " #0 "))))
            flush(out, result && (contains(line, "ret=-") || contains(line, "res=-")));
        if (request)
            read_message(line, write);
        return more || !out.empty();
    }

    /// How many bytes the kernel has left out so far.
    std::uint64_t missing = 0;

private:
    std::uint64_t number(std::string_view line, std::string_view name, int base) const {
        const auto value = parse_unsigned(field(line, name).value_or(""), base);
        if (!value || *value > 0xFFFF)
            throw reader_.error(fmt::format("expected{} and a number; is the line cut off?", name));
        return *value;
    }

    std::optional<picoseconds> time_of(std::string_view line) {
        const auto words = split(line.substr(0, line.find(family_)), " \t:");
        for (auto word = words.rbegin(); word != words.rend(); ++word) {
            if (const auto seconds = contains(*word, ".") ? parse_decimal(*word) : std::nullopt) {
                // Uptime can be longer than any input may be.
                origin_ = origin_.value_or(*seconds > 86400 ? *seconds : 0);
                return from_seconds(
                    std::clamp(static_cast<double>(*seconds - *origin_), 0.0, in_seconds(longest_time)));
            }
        }
        return std::nullopt;
    }

    void read_message(std::string_view line, bool write) {
        const auto time = time_of(line);
        const auto add = [&](kind what, std::uint64_t value = 0) {
            pending_.push_back({what, static_cast<std::uint8_t>(value), reader_.line(), time});
        };
        if (!pending_.empty())
            add(kind::repeated_start);
        add(write ? kind::address_write : kind::address_read, number(line, " a=", 16) & 0x7F);
        if (!write)
            return;
        const auto open = line.rfind('[');
        std::string text{line.substr(open + 1, line.find(']', open) - open - 1)};
        std::replace(text.begin(), text.end(), '-', ' ');
        std::vector<std::uint8_t> bytes;
        const std::uint64_t length = number(line, " l=", 10);
        if (open < line.find(" l=") || line.find(']', open) == std::string_view::npos ||
            read_hex_bytes(text, bytes) || bytes.size() != std::min<std::uint64_t>(length, most_printed))
            throw reader_.error(
                fmt::format("expected {} between [ and ]; is the line cut off?", count_of(length, "byte")));
        missing += length - bytes.size();
        bytes.resize(length);
        if (family_ == "smbus_" && !contains(line, " quick ")) {
            add(kind::i2c_byte, number(line, " c=", 16));
            // The block begins with its length, which an I2C block write does not send.
            if (contains(line, "i2c_block") && !bytes.empty())
                bytes.erase(bytes.begin());
        }
        for (const std::uint8_t value : bytes)
            add(kind::i2c_byte, value);
    }

    void flush(std::deque<log_event>& out, bool failed) {
        if (pending_.empty())
            return;
        // The result does not say where a transfer failed. It is nearly always at the address.
        if (failed)
            pending_ = {pending_.front(), {kind::not_acknowledged, 0, pending_.front().line, {}}};
        out.insert(out.end(), pending_.begin(), pending_.end());
        out.push_back({kind::end, 0, pending_.back().line, {}});
        pending_.clear();
    }

    text_reader reader_;
    std::string family_;
    std::vector<log_event> pending_;
    std::optional<long double> origin_;
};

std::unique_ptr<program> read_trace(const input_file& file, const input_options& /*options*/) {
    const bool plain =
        file_preview{file}.count([](std::string_view line) { return contains(line, "i2c_write:"); }) > 0;
    const std::string family = plain ? "i2c_" : "smbus_";
    trace_source first_look{file, family};
    for (std::deque<log_event> events; first_look.read(events);)
        events.clear();
    std::vector<std::string> remarks;
    if (first_look.missing > 0)
        remarks.push_back(fmt::format("the kernel prints only {} bytes of a message, so {} are unknown and "
                                      "taken as 00: the picture is not the real one",
                                      most_printed, count_of(first_look.missing, "byte")));
    return read_bus_log([&] { return std::make_unique<trace_source>(file, family); }, remarks, bus_kind::i2c);
}

} // namespace

extern const input_format kernel_trace_format{
    "Linux I2C trace",
    [](const file_preview& file) {
        return file.count(is_event) > 0 && file.lines_of_code() * 2 < file.lines().size();
    },
    [](input_request request) {
        return open_program(std::move(request), {"Linux I2C trace events", program_source::recording},
                            read_trace);
    }};

} // namespace oledsim
