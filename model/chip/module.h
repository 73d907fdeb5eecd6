// A module: a chip, the glass bonded to it, and the limits of the module's own datasheet.
#pragma once

#include "model/chip/pads.h"

#include <algorithm>

namespace oledsim {

struct colour {
    std::uint8_t red = 0;
    std::uint8_t green = 0;
    std::uint8_t blue = 0;

    bool operator==(colour other) const {
        return red == other.red && green == other.green && blue == other.blue;
    }
};

/// An inclusive run of numbers, which may count down.
struct span {
    int first = 0;
    int last = 0;

    int size() const { return std::abs(last - first) + 1; }
    int step() const { return last >= first ? 1 : -1; }
    int operator[](int index) const { return first + index * step(); }
    int lowest() const { return std::min(first, last); }
    int highest() const { return std::max(first, last); }
};

struct colour_band {
    span rows;
    colour tint;
};

struct millimetres_xy {
    double x = 0;
    double y = 0;
};

/// A place on the glass as the electrodes count it.
struct electrode_pair {
    int seg = 0;
    int com = 0;
};

struct glass {
    /// The SEG and COM lines that reach the electrodes, from the left or the top, while DA is `pins`.
    span segs;
    span coms;
    pin_config pins;
    /// The COM electrodes are columns of the picture and not rows.
    bool coms_along_x = false;

    /// Each electrode is also on the pad half way round from its own.
    bool dual_com = false;
    /// On colour glass, which of the pads SA, SB and SC has red, which green and which blue.
    per_colour<std::uint8_t> colour_pads{0, 1, 2};
    /// The contrasts of those pads that give the usual white at full current, if the reset values do not.
    std::optional<std::array<std::uint8_t, 3>> white;

    colour tint{235, 242, 255};
    std::vector<colour_band> bands;
    millimetres_xy pitch{0.17, 0.17};
    millimetres_xy dot{0.15, 0.15};

    int width() const { return coms_along_x ? coms.size() : segs.size(); }
    int height() const { return coms_along_x ? segs.size() : coms.size(); }
    electrode_pair electrodes_at(int x, int y) const {
        return coms_along_x ? electrode_pair{y, x} : electrode_pair{x, y};
    }
    colour tint_of_row(int y) const;
};

/// The module's supply current with every pixel lit, from its DC table, and the settings that it holds for.
struct current_reference {
    std::uint8_t contrast = 0;
    std::uint8_t phases = 0x22;
    milliamps vcc;
    std::optional<milliamps> vbat;
};

/// The order and delays that a module's own sheet asks for.
struct power_sequence {
    /// From the panel supply coming on to AF.
    picoseconds settle{};
    /// From the panel supply going off to VDD going off.
    picoseconds discharge{};
};

struct module_spec {
    std::string name;
    std::string description;
    std::string source;
    std::vector<std::string> notes;

    const chip* part = nullptr;
    glass panel;
    bool has_iref_resistor = true;

    std::vector<bus_kind> buses;
    /// For a module that does not bring SA0 out.
    std::optional<i2c_address> fixed_address;
    /// The first is the usual one.
    std::vector<supply_kind> supplies;
    rail_limit_table rails;
    /// What the sheet expects of the pump's output, where it says.
    std::optional<rail_limits> pump_output;
    /// Absent where the chip's own sequence holds.
    std::optional<power_sequence> sequence;
    std::optional<current_reference> current;
    std::vector<timing_table> timing;

    bool offers(bus_kind bus) const { return std::find(buses.begin(), buses.end(), bus) != buses.end(); }
    bool offers(supply_kind supply) const {
        return std::find(supplies.begin(), supplies.end(), supply) != supplies.end();
    }

    /// The pad bonded to an electrode, counted from the left or the top.
    int seg_pad_of(int electrode) const { return seg_pad(*part, panel.pins, panel.segs[electrode]); }
    int com_pad_of(int electrode) const { return com_pad(*part, panel.pins, panel.coms[electrode]); }

    /// The rails of a board built as the sheet recommends for `supply`.
    rail_levels usual_rails(supply_kind supply) const;
    /// 400 kHz for I2C, 4 MHz for SPI and 2 MHz for a parallel bus, or the fastest that the module allows at
    /// any VDD if that is slower.
    hertz usual_clock(bus_kind bus) const;
    /// Each throws input_error, without a place, unless the module offers that.
    void require(bus_kind bus) const;
    void require(supply_kind supply) const;
    void require(i2c_address address) const;
    timing_table limits(bus_kind bus, volts vdd) const { return select_table(timing, bus, vdd); }
};

inline constexpr std::string_view default_module_name = "ssd1306-128x64";

/// Reads a module from TOML text (docs/modules.md). Throws input_error, naming `file` and the line.
module_spec parse_module(std::string_view text, const std::string& file);

std::vector<std::string> builtin_module_names();
/// Any letter case. Throws input_error if there is none of that name.
module_spec builtin_module(std::string_view name);

} // namespace oledsim
