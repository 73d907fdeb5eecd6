#include "testbench/input/log/bus_log.h"

#include <bitset>

namespace oledsim {
namespace {

using kind = log_event::kind;

bool is_address(const log_event& event) {
    return event.what == kind::address_write || event.what == kind::address_read;
}

/// A source with one event of look-ahead.
class event_queue {
public:
    explicit event_queue(std::unique_ptr<log_source> source) : source_{std::move(source)} {}

    const log_event* peek() {
        while (events_.empty() && source_->read(events_)) {
        }
        return events_.empty() ? nullptr : &events_.front();
    }

    std::optional<log_event> take() {
        if (peek() == nullptr)
            return std::nullopt;
        const log_event event = events_.front();
        events_.pop_front();
        return event;
    }

    bool next_is(kind what) { return peek() != nullptr && peek()->what == what; }

private:
    std::unique_ptr<log_source> source_;
    std::deque<log_event> events_;
};

bool has_eight_bit_addresses(event_queue events) {
    std::bitset<256> written;
    std::bitset<256> read;
    while (const auto event = events.take()) {
        if (!is_address(*event))
            continue;
        // No device answers at 78 to 7B, which I2C reserves; with the R/W bit, those are the display.
        if (event->value > 0x7F ||
            (event->value >> 2 == 0x78 >> 2 && !events.next_is(kind::not_acknowledged)))
            return true;
        (event->what == kind::address_read ? read : written).set(event->value);
    }
    return (read & written).none() && (read & (written << 1)).any();
}

class bus_log_program : public program {
public:
    bus_log_program(std::unique_ptr<log_source> source, bus_kind bus, bool eight_bit,
                    std::vector<std::string> remarks)
        : events_{std::move(source)}, undeclared_bus_{bus}, eight_bit_{eight_bit}, remarks_{
                                                                                       std::move(remarks)} {
        if (eight_bit)
            remarks_.emplace_back("its addresses include the R/W bit");
    }

    bool next(statement& out) override {
        const auto event = events_.take();
        if (!event) {
            close(out.steps);
            return !out.steps.empty();
        }
        out.line = event->line;
        if (const auto bus = std::exchange(undeclared_bus_, std::nullopt))
            out.steps.emplace_back(step::set_bus{*bus, {}});
        play(*event, out.steps);
        return true;
    }

    std::vector<std::string> remarks() const override { return remarks_; }

private:
    enum class transfer : std::uint8_t { none, writing, reading, spi_command, spi_data };

    void play(const log_event& event, std::vector<step::any>& out) {
        const auto begin = [&](transfer next, step::any opening) {
            close(out);
            if (event.time)
                out.emplace_back(step::wait_until{*event.time});
            out.push_back(std::move(opening));
            open_ = next;
        };
        if (is_address(event)) {
            const bool read = event.what == kind::address_read;
            const auto address = static_cast<i2c_address>(eight_bit_ ? event.value >> 1 : event.value);
            begin(read ? transfer::reading : transfer::writing,
                  step::open_i2c{address, read, !events_.next_is(kind::not_acknowledged)});
        } else if (event.what == kind::end || event.what == kind::repeated_start) {
            close(out, event.what == kind::end);
        } else if (event.what == kind::i2c_byte && open_ == transfer::reading) {
            ++bytes_read_;
        } else if (event.what != kind::not_acknowledged) {
            const bool data = event.what == kind::spi_data;
            if (const transfer wanted = data ? transfer::spi_data : transfer::spi_command;
                event.what != kind::i2c_byte && open_ != wanted)
                begin(wanted, step::open{data ? byte_kind::data : byte_kind::command});
            if (open_ == transfer::none)
                return; // the log began in the middle of a transfer
            if (event.time)
                out.emplace_back(step::wait_until{*event.time});
            out.emplace_back(step::send{event.value});
        }
    }

    void close(std::vector<step::any>& out, bool stop = true) {
        if (bytes_read_ > 0)
            out.emplace_back(step::receive{std::exchange(bytes_read_, 0)});
        if (std::exchange(open_, transfer::none) != transfer::none)
            out.emplace_back(step::close{stop});
    }

    event_queue events_;
    std::optional<bus_kind> undeclared_bus_;
    bool eight_bit_;
    std::vector<std::string> remarks_;
    transfer open_ = transfer::none;
    std::uint32_t bytes_read_ = 0;
};

} // namespace

std::unique_ptr<program> read_bus_log(const std::function<std::unique_ptr<log_source>()>& open,
                                      std::vector<std::string> remarks, bus_kind bus) {
    return std::make_unique<bus_log_program>(open(), bus, has_eight_bit_addresses(event_queue{open()}),
                                             std::move(remarks));
}

} // namespace oledsim
