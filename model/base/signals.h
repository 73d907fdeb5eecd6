// What the outside world presents to the chip: logic levels, supply voltages and edge rates.
#pragma once

#include "model/base/units.h"

#include <array>
#include <vector>

namespace oledsim {

enum class bus_kind : std::uint8_t { i2c, spi4, spi3, m6800, i8080 };
inline constexpr std::array all_buses{bus_kind::i2c, bus_kind::spi4, bus_kind::spi3, bus_kind::m6800,
                                      bus_kind::i8080};

/// Buses that have the same intervals.
enum class bus_family : std::uint8_t { i2c, spi, parallel };

constexpr std::string_view name_of(bus_kind bus) {
    constexpr std::array<std::string_view, all_buses.size()> names{"i2c", "spi4", "spi3", "6800", "8080"};
    return names[static_cast<std::size_t>(bus)];
}
constexpr bus_family family_of(bus_kind bus) {
    return bus == bus_kind::i2c                             ? bus_family::i2c
           : bus == bus_kind::spi4 || bus == bus_kind::spi3 ? bus_family::spi
                                                            : bus_family::parallel;
}
constexpr bool is_parallel(bus_kind bus) {
    return family_of(bus) == bus_family::parallel;
}

/// Where the panel voltage comes from.
enum class supply_kind : std::uint8_t { pump, external };
inline constexpr std::array all_supplies{supply_kind::pump, supply_kind::external};

constexpr std::string_view name_of(supply_kind supply) {
    return supply == supply_kind::pump ? "pump" : "external";
}

/// The member of `all` that `name_of` calls `name`.
template <class Range>
std::optional<typename Range::value_type> find_named(const Range& all, std::string_view name) {
    for (const auto& value : all)
        if (name_of(value) == name)
            return value;
    return std::nullopt;
}

template <class Range>
std::vector<std::string> names_of(const Range& all) {
    std::vector<std::string> names;
    names.reserve(all.size());
    for (const auto& value : all)
        names.emplace_back(name_of(value));
    return names;
}

/// The level of D/C#, or of the same bit in a control byte or a 9-bit word.
enum class byte_kind : std::uint8_t { command, data };

/// `clock` is SCL or SCLK (pad D0), and `data` is SDA or SDIN (pad D1). On a parallel bus, `clock` is E or
/// WR#, and `read` is R/W# or RD#.
enum class pin : std::uint8_t { clock, data, cs_n, dc, res_n, read, d0, d1, d2, d3, d4, d5, d6, d7 };
inline constexpr std::array serial_pins{pin::clock, pin::data, pin::cs_n, pin::dc, pin::res_n};
inline constexpr std::array data_pins{pin::d0, pin::d1, pin::d2, pin::d3, pin::d4, pin::d5, pin::d6, pin::d7};
inline constexpr std::array all_pins{pin::clock, pin::data, pin::cs_n, pin::dc, pin::res_n,
                                     pin::read,  pin::d0,   pin::d1,   pin::d2, pin::d3,
                                     pin::d4,    pin::d5,   pin::d6,   pin::d7};

/// The name of a pin in scripts, options and waveforms; empty if the bus does not use it.
constexpr std::string_view role_name(pin which, bus_kind bus) {
    constexpr std::array<std::array<std::string_view, all_pins.size()>, all_buses.size()> names{{
        {"scl", "sda", "", "", "res"},
        {"sclk", "sdin", "cs", "dc", "res"},
        {"sclk", "sdin", "cs", "", "res"},
        {"e", "", "cs", "dc", "res", "rw", "d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7"},
        {"wr", "", "cs", "dc", "res", "rd", "d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7"},
    }};
    return names[static_cast<std::size_t>(bus)][static_cast<std::size_t>(which)];
}

inline std::vector<pin> pins_of(bus_kind bus) {
    std::vector<pin> used;
    for (const pin which : all_pins)
        if (!role_name(which, bus).empty())
            used.push_back(which);
    return used;
}

class pin_levels {
public:
    constexpr pin_levels() = default;
    /// Bit n is the pin whose enumerator has the value n.
    constexpr explicit pin_levels(unsigned bits) : bits_{static_cast<std::uint16_t>(bits)} {}

    /// Out of reset, with no transfer under way.
    static constexpr pin_levels idle(bus_kind bus) {
        const pin_levels running = pin_levels{}.with(pin::res_n, true);
        return bus == bus_kind::i2c ? running.with(pin::clock, true).with(pin::data, true)
                                    : running.with(pin::cs_n, true)
                                          .with(pin::clock, bus == bus_kind::i8080)
                                          .with(pin::read, bus == bus_kind::i8080);
    }

    constexpr bool operator[](pin which) const { return (bits_ & mask(which)) != 0; }
    constexpr pin_levels with(pin which, bool high) const {
        return pin_levels{high ? bits_ | mask(which) : bits_ & ~mask(which)};
    }
    /// D7 to D0.
    constexpr std::uint8_t byte() const { return static_cast<std::uint8_t>(bits_ / mask(pin::d0)); }
    constexpr pin_levels with_byte(std::uint8_t value) const {
        return pin_levels{bits_ % mask(pin::d0) + value * mask(pin::d0)};
    }
    /// The pins that differ.
    constexpr pin_levels operator^(pin_levels other) const {
        return pin_levels{static_cast<unsigned>(bits_ ^ other.bits_)};
    }
    constexpr bool operator==(pin_levels other) const { return bits_ == other.bits_; }
    constexpr bool operator!=(pin_levels other) const { return bits_ != other.bits_; }

private:
    static constexpr unsigned mask(pin which) { return 1U << static_cast<unsigned>(which); }

    std::uint16_t bits_ = 0;
};

enum class bus_access : std::uint8_t { none, write, read, both };

/// What a parallel bus is doing: an access is the overlap of CS# with a strobe.
constexpr bus_access access_of(pin_levels levels, bus_kind bus) {
    if (levels[pin::cs_n])
        return bus_access::none;
    if (bus == bus_kind::m6800)
        return !levels[pin::clock] ? bus_access::none
               : levels[pin::read] ? bus_access::read
                                   : bus_access::write;
    if (levels[pin::read])
        return levels[pin::clock] ? bus_access::none : bus_access::write;
    return levels[pin::clock] ? bus_access::read : bus_access::both;
}

/// Short enough to keep a pin_change small; it holds 2 ms.
using ramp_time = std::chrono::duration<std::int32_t, std::pico>;

/// Likewise short. It holds 65 us, which is beyond every limit.
using leeway_time = std::chrono::duration<std::uint16_t, std::nano>;

inline leeway_time to_leeway(picoseconds time) {
    return std::chrono::ceil<leeway_time>(time < leeway_time::max() ? time : leeway_time::max());
}

/// All levels after every change of one instant.
struct pin_change {
    picoseconds time{};
    pin_levels levels;
    /// Where `time` is an estimate, how much shorter or longer the wait since the last change may be.
    leeway_time leeway{};
    /// In a trace in volts, how long before `time` the pin left its old level.
    ramp_time ramp{};
};

enum class rail : std::uint8_t { vdd, vbat, vcc };
inline constexpr std::array all_rails{rail::vdd, rail::vbat, rail::vcc};

constexpr std::string_view name_of(rail which) {
    return which == rail::vdd ? "vdd" : which == rail::vbat ? "vbat" : "vcc";
}

/// One value for each enumerator of `Key`, whose values are 0 to Size - 1.
template <class Key, class Value, std::size_t Size>
struct keyed_array {
    std::array<Value, Size> values{};

    constexpr Value& operator[](Key key) { return values[static_cast<std::size_t>(key)]; }
    constexpr const Value& operator[](Key key) const { return values[static_cast<std::size_t>(key)]; }
    bool operator==(const keyed_array& other) const { return values == other.values; }
    bool operator!=(const keyed_array& other) const { return values != other.values; }
};

/// The voltages applied from outside. A rail that is off floats, and is given as 0 V.
using rail_levels = keyed_array<rail, volts, all_rails.size()>;

constexpr bool is_on(volts level) {
    return level.value != 0;
}

/// A rail that has decayed to within half a volt of ground is off.
inline rail_levels without_remnants(rail_levels rails) {
    for (volts& level : rails.values)
        level = level.value > -0.3 && level.value < 0.5 ? volts{} : level;
    return rails;
}

/// What logic levels cannot show, where the input states it.
struct edge_rates {
    /// The slowest edges.
    std::optional<picoseconds> rise;
    std::optional<picoseconds> fall;
    /// The fastest, where they differ.
    std::optional<picoseconds> fastest_rise;
    std::optional<picoseconds> fastest_fall;
    std::optional<picofarads> bus_load;
    /// How far off the times may be, where they were measured.
    picoseconds doubt{};
};

/// A 7-bit I2C address.
enum class i2c_address : std::uint8_t { sa0_low = 0x3C, sa0_high = 0x3D };

constexpr unsigned value_of(i2c_address address) {
    return static_cast<unsigned>(address);
}

} // namespace oledsim
