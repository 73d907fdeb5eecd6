#include "bridges/avr/board.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

#include <fmt/format.h>

namespace oledsim::avr {
namespace {

struct bus_pins {
    std::string_view parts;
    std::array<const char*, 2> twi;
    std::array<const char*, 2> spi;
};

// Clock and data, from the parts' pin configurations.
constexpr std::array<bus_pins, 3> hardware_pins{{
    {" 8 48 88 168 328 ", {"PC5", "PC4"}, {"PB5", "PB3"}},
    {" 16 32 164 324 644 1284 ", {"PC0", "PC1"}, {"PB7", "PB5"}},
    {" 128 1280 1281 2560 2561 32u4 ", {"PD0", "PD1"}, {"PB1", "PB2"}},
}};

std::array<std::string, 2> hardware_pins_of(std::string_view part, bus_kind bus) {
    const std::string_view size = starts_with(part, "atmega") ? part.substr(6) : "";
    for (const bus_pins& family : hardware_pins)
        if (contains(family.parts, fmt::format(" {} ", size.substr(0, size.find_last_not_of("apl") + 1))))
            return bus == bus_kind::i2c ? std::array<std::string, 2>{family.twi[0], family.twi[1]}
                                        : std::array<std::string, 2>{family.spi[0], family.spi[1]};
    return {};
}

} // namespace

board::board(mcu& chip, const std::string& part, const module_spec& spec, const display_settings& settings,
             pin_names names, file_handle out)
    : chip_{chip}, display_{spec}, port_{display_, settings.bus, settings.address}, out_{std::move(out)} {
    const auto hardware = hardware_pins_of(part, settings.bus);
    for (const pin which : {pin::clock, pin::data})
        if (names[which].empty())
            names[which] = hardware[which == pin::clock ? 0 : 1];
    on_hardware_pins_ = names[pin::clock] == hardware[0] && names[pin::data] == hardware[1];
    for (const pin which : all_pins) {
        const std::string_view role = role_name(which, settings.bus);
        if (role.empty() && !names[which].empty())
            throw input_error{fmt::format("{} has no use for {}; is --bus right?", name_of(settings.bus),
                                          in_quotes(names[which]))};
        if (role.empty() || (names[which].empty() && (which == pin::cs_n || which == pin::res_n)))
            continue;
        if (names[which].empty())
            throw input_error{
                fmt::format("say which port pin is {} with --pin, such as --pin {}=PD6", upper(role), role)};
        if (std::count(names.values.begin(), names.values.end(), names[which]) > 1)
            throw input_error{in_quotes(names[which]) + " is given for two pins"};
        pins_[which] = find_pin(names[which], part);
        wiring_ += fmt::format("{}{} = {}", wiring_.empty() ? "" : ", ", role, names[which]);
    }
    if (settings.bus != bus_kind::i2c && names[pin::cs_n].empty())
        wiring_ += ", cs tied low";
    for (const pin which : all_pins)
        driven_ = driven_.with(which, level_of(which));
    port_.begin_input({}, {}, driven_);
    record(firmware_record::kind::pins);
    feed_back();
}

board::port_pin board::find_pin(const std::string& name, const std::string& part) const {
    if (name.size() == 3 && name[0] == 'P' && name[2] >= '0' && name[2] <= '7')
        for (avr_ioport_t* port : chip_.peripherals<avr_ioport_t>("port"))
            if (port->name == name[1])
                return {port, name[2] - '0'};
    throw input_error{
        fmt::format("the {} has no pin {}; name it by its port, such as PD6, not by its Arduino number", part,
                    in_quotes(name))};
}

bool board::level_of(pin which) const {
    const port_pin& wire = pins_[which];
    if (taken_[which])
        return *taken_[which];
    if (wire.port == nullptr)
        return which == pin::res_n;
    const bool set = (chip_.data(wire.port->r_port) >> wire.bit & 1) != 0;
    if ((chip_.data(wire.port->r_ddr) >> wire.bit & 1) != 0)
        return set;
    // An input floats. I2C and CS# have pull-ups. RES# is taken as low until the firmware drives it or starts
    // to send, since making it an output before setting it would otherwise count as a short pulse.
    if (which == pin::res_n)
        return set || driven_[which] || clocks_ > 1;
    return set || which == pin::cs_n || (port_.bus() == bus_kind::i2c && which != pin::dc);
}

void board::ports_changed() {
    registers_seen_ = port_registers();
    const pin_levels before = driven_;
    update(chip_.cycle());
    for (const pin which : {pin::cs_n, pin::dc})
        if (on_control_ && (before ^ driven_)[which])
            on_control_(which);
}

void board::drive(cycles when, pin which, std::optional<bool> level) {
    taken_[which] = level;
    update(when, which);
}

void board::update(cycles when, std::optional<pin> only) {
    pin_levels levels = driven_;
    for (const pin which : all_pins)
        if (!only || which == *only || which == pin::res_n)
            levels = levels.with(which, level_of(which));
    if (levels == driven_)
        return;
    clocks_ += (levels ^ driven_)[pin::clock] ? 1 : 0;
    driven_ = levels;
    now_ = std::max(now_, chip_.time_of(when));
    port_.drive(now_, levels);
    record(firmware_record::kind::pins);
    feed_back();
}

// simavr knows no pull-ups outside the chip, and no other driver on a line.
void board::feed_back() {
    if (port_.bus() != bus_kind::i2c)
        return;
    for (const pin which : {pin::clock, pin::data}) {
        const port_pin& wire = pins_[which];
        const auto mask = static_cast<std::uint8_t>(1 << wire.bit);
        wire.port->external.pull_mask |= mask;
        wire.port->external.pull_value =
            static_cast<std::uint8_t>((wire.port->external.pull_value & ~mask) | (level(which) ? mask : 0));
        std::uint8_t& input = chip_.data(wire.port->r_pin);
        input = static_cast<std::uint8_t>((input & ~mask) | (level(which) ? mask : 0));
    }
}

void board::record(firmware_record::kind what, const std::string& text, finding_code code) {
    const firmware_record entry{now_, what, driven_, code, 0, static_cast<std::uint32_t>(text.size())};
    unwritten_.append(reinterpret_cast<const char*>(&entry), sizeof entry).append(text);
    if (unwritten_.size() > std::size_t{1} << 16 || what == firmware_record::kind::end)
        out_.write(std::exchange(unwritten_, {}));
}

void board::finish(cycles when) {
    now_ = std::max(now_, chip_.time_of(when));
    record(firmware_record::kind::end);
}

} // namespace oledsim::avr
