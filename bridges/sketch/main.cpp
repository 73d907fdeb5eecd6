// oledsim-sketch: the bridge of `oledsim sketch`. It starts the user's code, and puts what that asks for on
// wires.
#include "bridges/common/host_buses.h"
#include "bridges/sketch/guest_process.h"
#include "bridges/sketch/guests.h"
#include "model/base/text.h"

#include <fmt/format.h>
#include <sys/wait.h>

#include <csignal>

namespace oledsim::sketch {
namespace {

using guest::request_kind;
using wall_clock = std::chrono::steady_clock;

/// Each unit has SCL, SDA, SCK and MOSI.
constexpr pin_number unit_pin(unsigned unit, unsigned which) {
    return static_cast<pin_number>(guest::pin_count + 4 * unit + which);
}

constexpr std::uint32_t fastest_i2c = 5'000'000;
constexpr std::uint32_t slowest_bus = 1000;
/// For code that waits for the host, and so takes none of its processor.
constexpr auto longest_silence = 10s;

class sketch_processor : public bridge::processor {
public:
    sketch_processor(const bridge::job& code, bridge::rig& rig) : rig_{rig}, board_{find_board(code.part)} {
        prepare(code.arguments);
        for (unsigned unit = 0; unit < guest::bus_units; ++unit) {
            i2c_.emplace_back(rig, unit_pin(unit, 0), unit_pin(unit, 1));
            spi_.emplace_back(rig, unit_pin(unit, 2), unit_pin(unit, 3));
        }
        rig.pins.scope_for = [](const wiring_plan& plan) {
            return plan.pins[pin::clock] >= unit_pin(0, 0) ? timing_scope::clock : timing_scope::none;
        };
    }

    message ready() const override {
        constexpr unsigned first_analog = 14;
        std::string pins;
        for (unsigned number = 0; number < guest::pin_count; ++number)
            pins += fmt::format("D{0}/{0}/GPIO{0}/GP{0}/IO{0}{1} ", number,
                                number - first_analog < 8 ? fmt::format("/A{}", number - first_analog) : "");
        std::string files;
        for (const std::filesystem::path& file : program_.files)
            files += file.string() + "\n";
        return {
            message_kind::ready,
            texts({fmt::format("{}{}{}", program_.kind, board_.name.empty() ? "" : " for the ", board_.name),
                   pins + "SCL SDA SCK MOSI SCL1 SDA1 SCK1 MOSI1", "SCL SDA", "SCK MOSI", files})};
    }

    void run_until(picoseconds time) override {
        if (!guest_)
            guest_.emplace(program_.command);
        while (!has_ended() && (next_ || await_request())) {
            // MicroPython's printing has no clock.
            clock_ = std::max<picoseconds>(
                clock_,
                std::min<std::chrono::nanoseconds>(std::chrono::nanoseconds{next_->nanoseconds}, 24h * 40));
            // The time that transfers took beyond the code's own reckoning must not shorten its delays.
            lag_ = std::max(lag_, rig_.time.now() - clock_);
            if (clock_ + lag_ > time)
                return;
            rig_.time.run_until(clock_ + lag_);
            perform(*std::exchange(next_, std::nullopt));
        }
    }

    picoseconds time_reached(picoseconds asked) const override {
        return has_ended() ? rig_.time.now() : asked;
    }
    bool has_ended() const override { return doing_ == activity::ended || doing_ == activity::crashed; }

    bridge::idle_loop finish() override {
        for (const std::string& remark : program_.remarks)
            rig_.out.note(message_kind::remark, remark);
        guest_.reset();
        return {doing_, rig_.code.path_of(calls_)};
    }

private:
    void prepare(const std::vector<std::string>& arguments) {
        const std::filesystem::path main_file = main_file_of(arguments.at(0));
        path_list libraries;
        for (auto each = arguments.begin() + 1; each != arguments.end(); ++each) {
            if (!std::filesystem::is_directory(*each))
                throw input_error{"--library " + in_quotes(*each) + " is no folder"};
            libraries.push_back(std::filesystem::canonical(*each));
        }
        if (lower(main_file.extension().string()) == ".py") {
            program_ = prepare_script(main_file, libraries);
            return;
        }
        program_ = compile_sketch(main_file, libraries, board_, cache_.emplace(),
                                  [this, due = wall_clock::now()]() mutable {
                                      if (wall_clock::now() < due)
                                          return;
                                      due = wall_clock::now() + 50ms;
                                      rig_.out.send({message_kind::reached});
                                      if (rig_.out.has_news())
                                          throw input_error{"oledsim has gone"};
                                  });
        rig_.code.read_symbols(symbols_.emplace(text_of(program_.command[0], SIZE_MAX)));
    }

    /// False if time is to pass without the code, which has ended or is busy with no call to the core.
    bool await_request() {
        const bool is_busy = doing_ == activity::halted;
        if ((next_ = guest_->receive(is_busy ? 1ms : 20ms)))
            return true;
        const picoseconds used = guest_->processor_time();
        for (const auto limit = wall_clock::now() + longest_silence;
             !is_busy && !guest_->has_hung_up() && wall_clock::now() < limit &&
             (!has_begun_ || guest_->processor_time() < used + program_.patience);)
            if ((next_ = guest_->receive(10ms)))
                return true;
        if (guest_->has_hung_up()) {
            take_end(guest_->process().wait());
        } else if (has_begun_) {
            guest_->process().signal(SIGURG);
            // What it had gathered but not sent belongs before the time that now passes.
            if (!is_busy && program_.is_compiled && (next_ = guest_->receive(1s)))
                return true;
            doing_ = activity::halted;
        }
        return false;
    }

    void take_end(const process_end& end) {
        doing_ = activity::ended;
        // Ctrl-C reaches the whole job.
        const int signal = WIFSIGNALED(end.status) ? WTERMSIG(end.status) : 0;
        if (end.succeeded() || signal == SIGINT || signal == SIGTERM || signal == SIGHUP)
            return;
        if (!has_begun_)
            throw input_error{printable(program_.command[0]) + " " + end.text() + " before the code began"};
        fail("it " + end.text(), place());
    }

    bridge::place_id place() { return rig_.code.place_of(rig_.code.path_of(calls_)); }

    void fail(const std::string& cause, bridge::place_id where) {
        doing_ = activity::crashed;
        rig_.out.report(finding_code::program_failed, rig_.time.now(), where, printable(cause));
    }

    void answer(std::uint32_t value, std::string_view bytes = {}) {
        guest_->answer(rig_.time.now(), value, bytes);
        clock_ = rig_.time.now();
        lag_ = {};
    }

    void perform(guest_request next) {
        has_begun_ = true;
        calls_ = std::move(next.calls);
        doing_ = next.what == request_kind::busy ? activity::halted : activity::running;
        const auto which = static_cast<pin_number>(next.target % guest::pin_count);
        switch (next.what) {
        case request_kind::time:
        case request_kind::busy: break;
        case request_kind::print:
            for (const char letter : next.bytes)
                rig_.out.print(letter);
            break;
        case request_kind::set_pin: set_pin(which, static_cast<guest::pin_state>(next.value)); break;
        case request_kind::read_pin: answer(rig_.pins.level(which) ? 1 : 0); break;
        case request_kind::i2c: transfer_i2c(next); break;
        case request_kind::spi_rate: answer(board_.spi_rate(next.rate)); break;
        case request_kind::spi: transfer_spi(next); break;
        case request_kind::unit_off: rig_.out.note(message_kind::unit_off, printable(next.bytes)); break;
        case request_kind::unit_lacking:
            rig_.out.note(message_kind::unit_lacking, printable(next.bytes));
            break;
        case request_kind::overflow: report_overflow(next); break;
        case request_kind::failed: {
            const message said{{}, next.bytes};
            if (program_.is_compiled)
                fail("the sketch " + said.text(0), place());
            else
                fail(said.text(0),
                     rig_.code.define({message_kind::place, texts({said.text(1), ""}), next.value}));
        }
        }
    }

    void report_overflow(const guest_request& next) {
        const auto address = static_cast<i2c_address>(next.target);
        if (address == i2c_address::sa0_low || address == i2c_address::sa0_high)
            rig_.out.report(
                finding_code::i2c_buffer, rig_.time.now(), place(),
                fmt::format("{} bytes were written to Wire in one transmission, and its buffer has "
                            "dropped all but {}",
                            next.value, board_.wire_buffer));
    }

    void set_pin(pin_number which, guest::pin_state state) {
        using bridge::drive;
        constexpr std::array drives{drive::floating, drive::pulled_up, drive::pulled_down, drive::low,
                                    drive::high};
        if (rig_.pins.role_of(which))
            rig_.code.told = place();
        drive_pin(rig_, which, drives[static_cast<std::size_t>(state) % drives.size()]);
    }

    void transfer_i2c(const guest_request& next) {
        bridge::i2c_message message{static_cast<std::uint8_t>(next.value & 0x7F),
                                    (next.value & guest::i2c_reads) != 0, next.bytes};
        const hertz clock{static_cast<double>(std::clamp(next.rate, slowest_bus, fastest_i2c))};
        const bool acknowledged = i2c_[next.target % i2c_.size()].transfer(
            message, clock, (next.value & guest::i2c_stops) != 0, place());
        answer(acknowledged ? 1 : 0, message.reads ? message.bytes : "");
    }

    void transfer_spi(const guest_request& next) {
        bridge::host_spi& unit = spi_[next.target % spi_.size()];
        const bridge::spi_format format =
            bridge::host_spi::format_of({static_cast<double>(std::max(next.rate, slowest_bus))}, next.value,
                                        (next.value & guest::spi_lsb_first) != 0);
        const bridge::place_id from = place();
        unit.rest(format);
        for (const char byte : next.bytes)
            unit.send(format, {static_cast<std::uint8_t>(byte), from});
    }

    bridge::rig& rig_;
    const board& board_;
    std::optional<build_cache> cache_;
    guest_program program_;
    std::optional<bridge::elf_file> symbols_;
    std::deque<bridge::host_i2c> i2c_;
    std::deque<bridge::host_spi> spi_;

    std::optional<guest_process> guest_;
    std::optional<guest_request> next_;
    /// The code's own clock, and what to add to it.
    picoseconds clock_{};
    picoseconds lag_{};
    std::vector<std::uint32_t> calls_;
    activity doing_ = activity::running;
    bool has_begun_ = false;
};

} // namespace
} // namespace oledsim::sketch

int main() {
    using namespace oledsim::bridge;
    return serve({[](const job& code, rig& board) -> std::unique_ptr<processor> {
                      return std::make_unique<oledsim::sketch::sketch_processor>(code, board);
                  },
                  true});
}
