// AVR firmware as the input (docs/firmware.md). simavr is under the GPL, so it runs in a helper program.
#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/input/program/firmware_record.h"
#include "testbench/io/child_process.h"
#include "testbench/io/helper_program.h"
#include "testbench/stimulus/input_format.h"
#include "testbench/stimulus/words.h"

#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

namespace oledsim {
namespace {

using record_kind = firmware_record::kind;

constexpr hertz usual_cpu_clock{16e6};
constexpr picoseconds usual_duration = 2s;
constexpr picoseconds longest_duration = 1h;

class record_reader {
public:
    explicit record_reader(const input_file& records) : stream_{records.open()} {}

    /// False at the end.
    bool next(firmware_record& record, std::string& text) {
        if (!take(reinterpret_cast<char*>(&record), sizeof record))
            return false;
        text.resize(record.text_size);
        return take(text.data(), text.size());
    }

private:
    bool take(char* into, std::size_t size) {
        if (buffer_.size() - at_ < size) {
            buffer_.erase(0, std::exchange(at_, 0));
            const std::size_t kept = buffer_.size();
            buffer_.resize(kept + std::max<std::size_t>(size, 1 << 16));
            buffer_.resize(kept + stream_->fill(buffer_.data() + kept, buffer_.size() - kept));
        }
        const std::size_t copied = buffer_.copy(into, size, at_);
        at_ += copied;
        return copied == size;
    }

    std::unique_ptr<byte_stream> stream_;
    std::string buffer_;
    std::size_t at_ = 0;
};

class firmware_replay : public stimulus {
public:
    firmware_replay(const input_file& records, timing_scope scope, std::uint16_t file_index)
        : records_{records}, reader_{records}, scope_{scope}, file_index_{file_index} {}

    bool next(batch& out, const controller& /*state*/) override {
        constexpr std::size_t edges_per_batch = 4096;
        out.source = {file_index_, 0};
        firmware_record record;
        std::string text;
        while (out.edges.size() < edges_per_batch && is_nothing(out.then)) {
            if (!reader_.next(record, text))
                return std::exchange(more_, false);
            if (!began_at_) {
                began_at_ = out.end;
                input_traits traits{{}, scope_};
                traits.must_send = true;
                out.then = input_start{traits, record.levels};
            } else if (record.what == record_kind::pins) {
                out.edges.push_back({*began_at_ + record.time, record.levels});
            } else if (record.what == record_kind::finding) {
                out.then = outside_finding{record.code, text};
            }
            out.end = *began_at_ + record.time;
        }
        return true;
    }

    picoseconds clock_offset() const override { return -began_at_.value_or(picoseconds{}); }
    double progress() const override { return records_.progress(); }

private:
    const input_file& records_;
    record_reader reader_;
    timing_scope scope_;
    std::uint16_t file_index_;
    std::optional<picoseconds> began_at_;
    bool more_ = true;
};

/// avr-libc leaves the part's name in a note.
std::optional<std::string> mcu_named_in(const input_file& file) {
    const std::string bytes = file.open()->read_all(file.name());
    constexpr std::size_t machine_at = 18;
    constexpr char avr_machine = 83;
    if (bytes.size() <= machine_at + 1 || bytes[machine_at] != avr_machine || bytes[machine_at + 1] != 0)
        throw input_error{
            file.name(),
            "is an ELF file, but not for an AVR. To run a Linux program, use `oledsim exec -- PROGRAM`"};
    for (const std::string_view family : {"atmega", "attiny", "at90"})
        if (const auto at = bytes.find('\0' + std::string{family}); at != std::string::npos)
            return bytes.substr(at + 1, std::min<std::size_t>(bytes.find('\0', at + 1) - at - 1, 24));
    return std::nullopt;
}

class firmware_input : public opened_input {
public:
    firmware_input(std::unique_ptr<input_file> file, const input_options& options)
        : opened_input{std::move(file)}, options_{options}, cpu_clock_{options.firmware.cpu_clock.value_or(
                                                                usual_cpu_clock)},
          duration_{options.firmware.duration.value_or(usual_duration)} {
        takes_.pins = takes_.firmware = true;
        const auto named = mcu_named_in(*file_);
        if (!options.firmware.mcu && !named)
            throw input_error{file_->name(),
                              "does not name its part; give it with --mcu, such as --mcu atmega328p"};
        mcu_ = lower(options.firmware.mcu.value_or(named.value_or("")));
        if (cpu_clock_ < hertz{1e3} || cpu_clock_ > hertz{1e8} || duration_ > longest_duration)
            throw input_error{"--cpu-clock is from 1kHz to 100MHz, and --for at most 1h"};
        description_ = fmt::format(
            "firmware for the {} at {}{}, run for {}", printable(mcu_), to_text(cpu_clock_),
            options.firmware.cpu_clock ? "" : " (the default; --cpu-clock overrides)", to_text(duration_));
        if (named && *named != mcu_)
            remarks_.push_back("it was built for the " + printable(*named));
        read_pins();
    }

    std::unique_ptr<stimulus> play(const module_spec& spec, bus_kind bus, i2c_address address,
                                   std::uint16_t file_index) override {
        records_.emplace(file_->name(), run_helper(spec, bus, address));
        timing_scope scope = timing_scope::all;
        record_reader reader{*records_};
        firmware_record record;
        for (std::string text; reader.next(record, text);) {
            if (record.what == record_kind::remark)
                remarks_.push_back(text);
            if (record.what == record_kind::used_twi)
                scope = timing_scope::clock_and_reset;
        }
        return std::make_unique<firmware_replay>(*records_, scope, file_index);
    }

private:
    void read_pins() {
        bool spi = false;
        for (const std::string_view option : options_.pins) {
            const std::string name = lower(option.substr(0, option.find('=')));
            const auto role = find_role(name);
            if (!role || !contains(option, "="))
                throw input_error{"--pin " + in_quotes(option) +
                                  ": expected a role and a port pin, such as dc=PD6"};
            pins_[*role] = upper(option.substr(name.size() + 1));
            spi = spi || (*role != pin::res_n && name != "scl" && name != "sda");
        }
        wishes_.bus = spi ? bus_kind::spi4 : bus_kind::i2c;
    }

    file_handle run_helper(const module_spec& spec, bus_kind bus, i2c_address address) const {
        const auto helper = find_helper("oledsim-avr");
        if (!helper)
            throw input_error{
                file_->name(),
                "this build cannot run AVR firmware. Install libsimavr-dev and libelf-dev, and build again"};
        // The helper has a display of its own, only to answer reads; any module with the same chip will do.
        std::vector<std::string> command{*helper,
                                         mcu_,
                                         fmt::format("{:.0f}", cpu_clock_.value),
                                         std::to_string(duration_.count()),
                                         std::string{spec.part->name},
                                         std::string{name_of(bus)},
                                         std::to_string(value_of(address))};
        command.insert(command.end(), pins_.values.begin(), pins_.values.end());
        file_handle records = file_handle::temporary();
        const file_handle messages = file_handle::temporary();
        const process_end end = child_process{
            command,
            {{file_->seekable().descriptor(), STDIN_FILENO},
             {records.descriptor(), STDOUT_FILENO},
             {messages.descriptor(),
              STDERR_FILENO}}}.wait();
        if (end.succeeded())
            return records;
        std::string cause(1000, '\0');
        cause.resize(messages.read_at(0, cause.data(), cause.size()));
        const bool refused = WIFEXITED(end.status) && WEXITSTATUS(end.status) == firmware_refused;
        throw input_error{file_->name(),
                          refused ? std::string{trim(cause)}
                                  : "simavr could not run it, and " + end.text() + "; is the file damaged?"};
    }

    const input_options& options_;
    std::string mcu_;
    hertz cpu_clock_;
    picoseconds duration_;
    keyed_array<pin, std::string, all_pins.size()> pins_;
    std::optional<input_file> records_;
};

} // namespace

extern const input_format firmware_format{
    "AVR ELF file", [](const file_preview& file) { return starts_with(file.head(), "\177ELF"); },
    [](input_request request) -> std::unique_ptr<opened_input> {
        return std::make_unique<firmware_input>(std::move(request.file), request.options);
    }};

} // namespace oledsim
