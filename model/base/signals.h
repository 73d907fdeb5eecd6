// What the outside world presents to the chip: logic levels, supply voltages and edge rates.
#pragma once

#include "model/base/units.h"

#include <array>
#include <vector>

namespace oledsim {

enum class bus_kind : std::uint8_t { i2c, spi4, spi3 };
inline constexpr std::array all_buses{bus_kind::i2c, bus_kind::spi4, bus_kind::spi3};

constexpr std::string_view name_of(bus_kind bus) {
    return bus == bus_kind::i2c ? "i2c" : bus == bus_kind::spi4 ? "spi4" : "spi3";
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

/// `clock` is SCL or SCLK (pad D0), `data` is SDA or SDIN (pad D1).
enum class pin : std::uint8_t { clock, data, cs_n, dc, res_n };
inline constexpr std::array all_pins{pin::clock, pin::data, pin::cs_n, pin::dc, pin::res_n};

/// The name of a pin in scripts, options and waveforms; empty if the bus does not use it.
constexpr std::string_view role_name(pin which, bus_kind bus) {
    const bool i2c = bus == bus_kind::i2c;
    switch (which) {
    case pin::clock: return i2c ? "scl" : "sclk";
    case pin::data: return i2c ? "sda" : "sdin";
    case pin::cs_n: return i2c ? "" : "cs";
    case pin::dc: return bus == bus_kind::spi4 ? "dc" : "";
    case pin::res_n: return "res";
    }
    return "";
}

class pin_levels {
public:
    constexpr pin_levels() = default;
    /// Bit n is the pin whose enumerator has the value n.
    constexpr explicit pin_levels(unsigned bits) : bits_{static_cast<std::uint8_t>(bits)} {}

    /// Out of reset, with no transfer under way.
    static constexpr pin_levels idle(bus_kind bus) {
        const pin_levels running = pin_levels{}.with(pin::res_n, true);
        return bus == bus_kind::i2c ? running.with(pin::clock, true).with(pin::data, true)
                                    : running.with(pin::cs_n, true);
    }

    constexpr bool operator[](pin which) const { return (bits_ & mask(which)) != 0; }
    constexpr pin_levels with(pin which, bool high) const {
        return pin_levels{high ? bits_ | mask(which) : bits_ & ~mask(which)};
    }
    /// The pins that differ.
    constexpr pin_levels operator^(pin_levels other) const {
        return pin_levels{static_cast<unsigned>(bits_ ^ other.bits_)};
    }
    constexpr bool operator==(pin_levels other) const { return bits_ == other.bits_; }
    constexpr bool operator!=(pin_levels other) const { return bits_ != other.bits_; }

private:
    static constexpr unsigned mask(pin which) { return 1U << static_cast<unsigned>(which); }

    std::uint8_t bits_ = 0;
};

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
