#include "model/bus/byte_master.h"

#include <algorithm>

namespace oledsim {

byte_master::byte_master(display& panel, pin_port& port, hertz clock)
    : display_{panel}, port_{port}, byte_time_{period_of(clock) * (is_parallel(port.bus())        ? 1
                                                                   : port.bus() == bus_kind::spi4 ? 8
                                                                                                  : 9)} {}

bool byte_master::begin(picoseconds& time, i2c_address address) {
    time += byte_time_;
    return port_.target().begin(time, address);
}

bool byte_master::i2c_write(picoseconds& time, i2c_address address, const std::uint8_t* bytes,
                            std::size_t count) {
    i2c_target& target = port_.target();
    const bool selected = begin(time, address);
    std::size_t sent = 0;
    for (; selected && sent < count && !target.streaming(); ++sent)
        target.write(time += byte_time_, bytes[sent]);
    if (selected)
        display_.write(time, byte_time_, target.kind(), bytes + sent, count - sent);
    target.stop();
    return selected && target.answers();
}

bool byte_master::i2c_read(picoseconds& time, i2c_address address, std::uint8_t* bytes, std::size_t count) {
    i2c_target& target = port_.target();
    const bool answered = begin(time, address) && target.answers();
    std::generate_n(bytes, count,
                    [&]() -> std::uint8_t { return answered ? target.read(time += byte_time_) : 0xFF; });
    target.stop();
    return answered;
}

void byte_master::write(picoseconds& time, byte_kind kind, const std::uint8_t* bytes, std::size_t count) {
    if (port_.bus() == bus_kind::i2c) {
        begin(time, port_.target().address());
        port_.target().write(time += byte_time_, kind == byte_kind::data ? 0x40 : 0x00);
    }
    display_.write(time, byte_time_, kind, bytes, count);
    port_.bus() == bus_kind::i2c ? port_.target().stop() : display_.mark_boundary();
}

void byte_master::read(picoseconds& time, byte_kind kind, std::uint8_t* bytes, std::size_t count) {
    std::generate_n(bytes, count, [&] { return display_.read(time += byte_time_, kind); });
}

} // namespace oledsim
