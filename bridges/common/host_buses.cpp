#include "bridges/common/host_buses.h"

#include "testbench/stimulus/master_timing.h"

namespace oledsim::bridge {
namespace {

/// So that no two edges that the code made one after the other come at the same time.
constexpr picoseconds moment = 100ns;

} // namespace

void host_bus::put(picoseconds time, bool clock, bool data) {
    const drive released = kind_ == mover::i2c_unit ? drive::pulled_up : drive::high;
    board_.pins.set(clock_, clock ? released : drive::low);
    board_.pins.set(data_, data ? released : drive::low);
    board_.pins.settle(time, kind_);
}

host_i2c::host_i2c(rig& board, pin_number scl, pin_number sda)
    : host_bus{board, mover::i2c_unit, scl, sda}, shifter_{board, lines(), [](i2c_shifter::operation) {},
                                                           [this] { return wants_more_; }} {}

bool host_i2c::transfer(i2c_message& message, hertz clock, bool stops, place_id from) {
    using operation = i2c_shifter::operation;
    const picoseconds period = std::max<picoseconds>(master_period(clock), 10ns);
    const picoseconds high = std::chrono::floor<std::chrono::nanoseconds>(period * 2 / 5);
    const i2c_pace pace{period - high, high, std::chrono::floor<std::chrono::nanoseconds>(period / 5)};
    const auto perform = [&](operation what, unsigned value) {
        shifter_.begin(what, board_.time.now(), pace, {value, from});
        wait_for(shifter_);
        return shifter_.acknowledged();
    };
    perform(operation::start, 0);
    bool acknowledged = perform(operation::write, message.address << 1U | (message.reads ? 1U : 0U));
    // A device that is read holds SDA until a byte has been refused.
    const std::size_t count = std::max<std::size_t>(message.bytes.size(), message.reads ? 1 : 0);
    for (std::size_t i = 0; acknowledged && i < count; ++i) {
        wants_more_ = i + 1 < count;
        if (message.reads)
            perform(operation::read, 0);
        else
            acknowledged = perform(operation::write, static_cast<std::uint8_t>(message.bytes[i]));
        if (message.reads && !message.bytes.empty())
            message.bytes[i] = static_cast<char>(shifter_.byte());
    }
    if (stops || !acknowledged)
        perform(operation::stop, 0);
    return acknowledged;
}

host_spi::host_spi(rig& board, pin_number sclk, pin_number mosi)
    : host_bus{board, mover::spi_unit, sclk, mosi}, shifter_{board, lines(), [] {}} {}

spi_format host_spi::format_of(hertz clock, unsigned mode, bool lsb_first, int bits) {
    return {std::max<picoseconds>(master_period(clock) / 2, 1ns), (mode & 2U) != 0, (mode & 1U) != 0,
            lsb_first, bits};
}

void host_spi::rest(const spi_format& format) {
    shifter_.rest(board_.time.now(), format.idles_high);
    board_.time.run_until(board_.time.now() + moment);
}

void host_spi::send(const spi_format& format, outgoing word) {
    shifter_.send(board_.time.now(), format, word);
    wait_for(shifter_);
}

void drive_pin(rig& board, pin_number which, drive how) {
    board.time.run_until(board.time.now() + moment);
    board.pins.set(which, how);
    board.pins.settle(board.time.now(), mover::processor);
    board.time.run_until(board.time.now() + moment);
}

} // namespace oledsim::bridge
