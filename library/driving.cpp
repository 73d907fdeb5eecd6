// The half of the C API that drives a display.
#include "library/guard.h"
#include "model/base/input_error.h"

#include <fmt/format.h>

#include <cstdio>
#include <utility>

using namespace oledsim;

namespace {

/// Runs `action` on a display that may be driven, for at most `count` bytes of traffic.
template <class Action>
oledsim_status drive(oledsim_display* display, const void* bytes, std::size_t count, const Action& action) {
    return guarded(display, [&] {
        if (!display->own)
            throw input_error{"this display belongs to a SystemC module; drive it through its ports"};
        if (bytes == nullptr && count > 0)
            throw input_error{"the bytes are NULL"};
        if (in_seconds(display->own->master.byte_time()) * (static_cast<double>(count) + 2) +
                in_seconds(display->now) >
            in_seconds(longest_time))
            throw input_error{"simulated time would pass the limit of 100 days"};
        display->changed();
        return action(*display->own);
    });
}

void require_bus(const oledsim_display& display, bus_family family) {
    if (family_of(display.setup.settings.bus) != family)
        throw input_error{fmt::format("the display was opened for {}; set the bus in its options",
                                      name_of(display.setup.settings.bus))};
}

i2c_address seven_bits(unsigned address) {
    if (address > 0x7F)
        throw input_error{fmt::format("0x{:02X} is not a 7-bit address", address)};
    return static_cast<i2c_address>(address);
}

void record(oledsim_display& display, const std::string& statement, const std::uint8_t* bytes = nullptr,
            std::size_t count = 0) {
    if (display.setup.record)
        display.own->script += fmt::format("{}{}{:02X}\n", statement, count > 0 ? " " : "",
                                           fmt::join(bytes, bytes + count, " "));
}

void write(oledsim_display& display, byte_kind kind, const std::uint8_t* bytes, std::size_t count) {
    if (display.setup.record && count > 0)
        record(display, kind == byte_kind::data ? "data" : "cmd", bytes, count);
    display.own->master.write(display.now, kind, bytes, count);
}

void shift_in_words(oledsim_display& display, const std::uint8_t* bytes, std::size_t count) {
    unsigned& word = display.own->word;
    for (std::size_t bit = 0; bit < 8 * count; ++bit) {
        word = word << 1 | (bytes[bit / 8] >> (7 - bit % 8) & 1U);
        if (word >> 9 == 0)
            continue;
        const auto value = static_cast<std::uint8_t>(word);
        write(display, (std::exchange(word, 1) & 0x100) != 0 ? byte_kind::data : byte_kind::command, &value,
              1);
    }
}

void pass(oledsim_display& display, std::uint64_t nanoseconds) {
    if (nanoseconds > static_cast<std::uint64_t>((longest_time - display.now) / 1ns))
        throw input_error{"simulated time would pass the limit of 100 days"};
    display.now += std::chrono::nanoseconds{nanoseconds};
    if (display.setup.record)
        record(display, fmt::format("wait {}ns", nanoseconds));
}

oledsim_status write_kind(oledsim_display* display, byte_kind kind, const std::uint8_t* bytes,
                          std::size_t count) {
    return drive(display, bytes, count, [&](own_display& /*own*/) {
        write(*display, kind, bytes, count);
        return OLEDSIM_OK;
    });
}

oledsim_status read_kind(oledsim_display* display, byte_kind kind, std::uint8_t* bytes, std::size_t count) {
    return drive(display, bytes, count, [&](own_display& own) {
        require_bus(*display, bus_family::parallel);
        own.master.read(display->now, kind, bytes, count);
        constexpr std::size_t most_a_line = 4096;
        for (std::size_t done = 0; done < count; done += most_a_line)
            record(*display, fmt::format("read {} {}", kind == byte_kind::data ? "data" : "status",
                                         std::min(count - done, most_a_line)));
        return OLEDSIM_OK;
    });
}

pin_levels wires_of(const oledsim_display& display) {
    return display.port->wires_at(display.now + (display.own ? display.setup.pin_write : picoseconds{}));
}

} // namespace

oledsim_display* oledsim_open(const oledsim_options* options, char* error, size_t error_size) {
    try {
        auto display = std::make_unique<oledsim_display>(library_setup{options});
        own_display& own = display->own.emplace(display->setup);
        display->core = &own.core;
        display->port = &own.port;
        return display.release();
    } catch (const std::exception& failure) {
        if (error != nullptr)
            std::snprintf(error, error_size, "%s", failure.what());
        return nullptr;
    }
}

void oledsim_close(oledsim_display* display) {
    if (display != nullptr && display->own)
        delete display;
}

oledsim_status oledsim_i2c_write(oledsim_display* display, unsigned address, const uint8_t* bytes,
                                 size_t count) {
    return drive(display, bytes, count, [&](own_display& own) {
        require_bus(*display, bus_family::i2c);
        const bool acknowledged = own.master.i2c_write(display->now, seven_bits(address), bytes, count);
        if (display->setup.record)
            record(*display, fmt::format("i2c {:02X}", address), bytes, count);
        return acknowledged ? OLEDSIM_OK : OLEDSIM_NACK;
    });
}

oledsim_status oledsim_i2c_read(oledsim_display* display, unsigned address, uint8_t* bytes, size_t count) {
    return drive(display, bytes, count, [&](own_display& own) {
        require_bus(*display, bus_family::i2c);
        const bool acknowledged = own.master.i2c_read(display->now, seven_bits(address), bytes, count);
        if (count > 0)
            record(*display, fmt::format("read {:02X} {}", address, count));
        return acknowledged ? OLEDSIM_OK : OLEDSIM_NACK;
    });
}

oledsim_status oledsim_spi_write(oledsim_display* display, const uint8_t* bytes, size_t count) {
    return drive(display, bytes, count, [&](own_display& own) {
        require_bus(*display, bus_family::spi);
        if (own.driven[pin::cs_n]) {
            own.port.pass_deselected(count);
            pass(*display, count * static_cast<std::uint64_t>(own.master.byte_time() / 1ns));
        } else if (display->setup.settings.bus == bus_kind::spi3) {
            shift_in_words(*display, bytes, count);
        } else {
            write(*display, own.driven[pin::dc] ? byte_kind::data : byte_kind::command, bytes, count);
        }
        return OLEDSIM_OK;
    });
}

oledsim_status oledsim_command(oledsim_display* display, const uint8_t* bytes, size_t count) {
    return write_kind(display, byte_kind::command, bytes, count);
}

oledsim_status oledsim_data(oledsim_display* display, const uint8_t* bytes, size_t count) {
    return write_kind(display, byte_kind::data, bytes, count);
}

oledsim_status oledsim_read_status(oledsim_display* display, uint8_t* status) {
    return read_kind(display, byte_kind::command, status, 1);
}

oledsim_status oledsim_read_data(oledsim_display* display, uint8_t* bytes, size_t count) {
    return read_kind(display, byte_kind::data, bytes, count);
}

oledsim_status oledsim_set_data_pins(oledsim_display* display, uint8_t byte) {
    return drive(display, nullptr, 0, [&](own_display& own) {
        require_bus(*display, bus_family::parallel);
        pass(*display, static_cast<std::uint64_t>(display->setup.pin_write / 1ns));
        record(*display, "pin d", &byte, 1);
        own.port.drive(display->now, own.driven = own.driven.with_byte(byte));
        return OLEDSIM_OK;
    });
}

uint8_t oledsim_get_data_pins(const oledsim_display* display) {
    return display != nullptr ? wires_of(*display).byte() : 0;
}

oledsim_status oledsim_set_pin(oledsim_display* display, oledsim_pin which, bool high) {
    return drive(display, nullptr, 0, [&](own_display& own) {
        if (static_cast<unsigned>(which) >= all_pins.size())
            throw input_error{"there is no such pin"};
        pass(*display, static_cast<std::uint64_t>(display->setup.pin_write / 1ns));
        // Code for several buses sets pins that this one ties low.
        const std::string_view role = role_name(all_pins[which], display->setup.settings.bus);
        if (role.empty())
            return OLEDSIM_OK;
        if (display->setup.record)
            record(*display, fmt::format("pin {} {:d}", role, high));
        own.driven = own.driven.with(all_pins[which], high);
        if (own.driven[pin::cs_n] || !own.driven[pin::res_n])
            own.word = 1;
        own.port.drive(display->now, own.driven);
        return OLEDSIM_OK;
    });
}

bool oledsim_get_pin(const oledsim_display* display, oledsim_pin which) {
    return display != nullptr && static_cast<unsigned>(which) < all_pins.size() &&
           wires_of(*display)[all_pins[which]];
}

oledsim_status oledsim_set_rail(oledsim_display* display, oledsim_rail which, double level) {
    return drive(display, nullptr, 0, [&](own_display& own) {
        if (static_cast<unsigned>(which) >= all_rails.size() ||
            !display->setup.module->rails[all_rails[which]])
            throw input_error{display->setup.module->name + " has no such rail"};
        if (!(level >= 0 && level <= 1000))
            throw input_error{"a rail's voltage is from 0 to 1000"};
        rail_levels rails = own.core.state().rails();
        rails[all_rails[which]] = {level};
        record(*display, fmt::format("power {} {:.6f}V", name_of(all_rails[which]), level));
        own.port.set_rails(display->now, rails);
        return OLEDSIM_OK;
    });
}

oledsim_status oledsim_wait_ns(oledsim_display* display, uint64_t nanoseconds) {
    return drive(display, nullptr, 0, [&](own_display& /*own*/) {
        pass(*display, nanoseconds);
        return OLEDSIM_OK;
    });
}
