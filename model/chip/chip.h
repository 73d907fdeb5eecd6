// Everything in which one controller differs from another. The logic reads these tables and never asks
// which chip it is.
#pragma once

#include "model/chip/graded_table.h"
#include "model/chip/timing_table.h"

namespace oledsim {

/// What an opcode does.
enum class op : std::uint8_t {
    unknown,
    nop,
    // Addressing
    column_low,
    column_high,
    page,
    address_mode,
    page_mode,
    vertical_mode,
    column_window,
    page_window,
    modify_begin,
    modify_end,
    // Mapping
    start_line,
    seg_remap,
    com_scan,
    mux,
    offset,
    pin_config,
    zoom,
    // Appearance
    display_off,
    display_on,
    display_dim,
    entire_on,
    invert,
    contrast,
    dim_contrast,
    fade,
    // Scrolling
    scroll_horizontal,
    scroll_diagonal,
    scroll_one_column,
    scroll_stop,
    scroll_start,
    scroll_area,
    // Drive and supply
    clock,
    phases,
    pulse_widths,
    vcomh,
    iref,
    pump,
    pump_level,
    lock,
    // Taken with their arguments, but without effect on a one-colour glass
    supply_select,
    gpio,
    bank_brightness,
    bank_colours,
    area_colour,
    // Only on the grey-scale and colour chips
    row_window,
    write_ram,
    read_ram,
    remap,
    normal_display,
    all_dark,
    partial_display,
    whole_display,
    master_current,
    current_range,
    row_period,
    grey_table,
    default_table,
    use_table,
    regulator,
    draw_options,
    draw_line,
    draw_rectangle,
    draw_copy,
    draw_dim,
    draw_clear,
    // Theirs too, but without effect on the picture
    precharge_level,
    second_precharge,
    enhancement,
    segment_low_level,
    power_saving,
};
inline constexpr std::size_t op_count = static_cast<std::size_t>(op::power_saving) + 1;

constexpr bool draws(op what) {
    return what == op::draw_line || what == op::draw_rectangle || what == op::draw_copy ||
           what == op::draw_dim || what == op::draw_clear;
}

struct opcode_entry {
    op what = op::unknown;
    std::uint8_t arguments = 0;
    /// The bits that its first argument is listed with. The chip ignores the others.
    std::uint8_t argument_bits = 0xFF;
};

/// The order in which the pointer visits RAM.
enum class address_order : std::uint8_t { page, horizontal, vertical };

/// One argument of command 20.
struct address_mode {
    std::uint8_t code = 2;
    address_order order = address_order::page;
    /// A byte covers eight SEGs of one COM line, and the column address picks the line.
    bool transposed = false;
    bool documented = true;
};

/// Which outputs command DA reorders.
enum class reordered_pads : std::uint8_t { none, com, seg };

/// Where a scroll command keeps each field: an index into its arguments, or `absent`.
struct scroll_layout {
    static constexpr int absent = -1;
    int columns_per_step = absent;
    int rows_per_step = absent;
    /// The last column follows the first.
    int first_column = absent;
};

struct pump_level {
    std::uint8_t code = 0;
    volts output;
    milliamps rated_load;
    /// Above the converter's general minimum, where this level needs more.
    volts min_vbat;
};

struct pump_table {
    /// The converter is enabled if the argument has any of these bits.
    std::uint8_t enable_bits = 0;
    /// The bits that pick one of `levels`; the first level stands for a code that is not listed.
    std::uint8_t level_bits = 0;
    std::vector<pump_level> levels;
    /// The bytes that enable it, as a user would send them.
    std::string_view enable_command;
    bool enabled_at_reset = false;
};

struct rail_limits {
    volts min;
    volts max;
    std::optional<volts> absolute_max;
    /// What an input that says nothing of power gets.
    volts usual;
};
using rail_limit_table = keyed_array<rail, std::optional<rail_limits>, all_rails.size()>;

struct vcomh_level {
    std::uint8_t code = 0;
    double fraction_of_vcc = 0;
};

inline constexpr int most_segs = 480;
inline constexpr int most_rows = 128;

struct chip {
    std::string_view name;
    std::string_view source;

    int segs = 0;
    int coms = 0;
    int min_mux = 0;
    /// Absent where a pixel is one bit.
    std::optional<graded_table> graded;
    reordered_pads reorders = reordered_pads::com;
    /// The bits of DA that act.
    std::uint8_t pin_config_bits = 0x30;

    std::array<opcode_entry, 256> opcodes{};
    std::uint8_t address_mode_bits = 0x03;
    /// The first is the mode at reset.
    std::vector<address_mode> address_modes;

    std::uint8_t reset_contrast = 0x7F;
    std::uint8_t min_contrast = 0;
    std::uint8_t top_contrast = 0xFF;
    std::uint8_t reset_clock = 0x80;
    std::uint8_t reset_vcomh = 0x20;
    /// Empty where VCOMH follows the SH110x formula.
    std::vector<vcomh_level> vcomh_levels;

    /// Typical frequency by D5[7:4], and the ends of the tolerance as factors.
    std::array<hertz, 16> oscillator{};
    double slow_oscillator = 0.9;
    double fast_oscillator = 1.1;
    /// Display clocks of current drive in each row (K0).
    int drive_clocks = 50;
    /// Phase 1 may be 0, and the drive then takes its two clocks.
    bool optional_precharge = false;

    scroll_layout horizontal_scroll;
    scroll_layout diagonal_scroll;
    std::uint8_t columns_per_step_bits = 0x01;
    /// Frames per step by interval code; 0 where the code is invalid.
    std::array<int, 8> scroll_frames{};
    /// 01 as the third argument of 2C or 2D blanks the incoming column.
    bool one_column_scroll_blanks = false;
    bool has_fade_in = false;
    /// The argument of FD locks if it has any of these bits.
    std::uint8_t lock_bits = 0x04;

    /// The low bits of the status byte.
    std::uint8_t status_id = 0;
    bool ram_readable_on_i2c = false;
    /// Its sheet shows 8080 cycles that CS# strobes.
    bool promises_cs_strobe = false;

    /// Segment current at full contrast: with the IREF resistor, and with the internal reference low and
    /// high.
    milliamps seg_current;
    std::array<milliamps, 2> internal_seg_current{};
    /// The bit of AD that picks the higher internal reference.
    std::uint8_t high_iref_bit = 0;

    pump_table pump;
    rail_limit_table rails;
    /// The pump needs VBAT to be no lower than VDD.
    bool vbat_at_least_vdd = false;

    std::vector<bus_kind> buses;
    std::vector<timing_table> timing;
    /// From stable VDD to the end of the reset pulse.
    picoseconds vdd_to_reset{};
    /// After power-up: the shortest reset pulse, from its start to VCC, and from stable VDD to the first
    /// byte.
    picoseconds first_reset{};
    picoseconds reset_to_vcc{};
    picoseconds vdd_to_command{};
    /// From AF to light (tAF).
    picoseconds on_delay = 100ms;
    /// From the panel voltage going off to the next rail going off (tOFF).
    picoseconds off_delay = 100ms;

    /// A graded chip has no pages, and addresses each row.
    int pages() const { return graded ? coms : (coms + 7) / 8; }
    int columns() const { return graded ? segs / graded->pixels_per_column : segs; }
    std::string_view page_noun() const { return graded ? "row" : "page"; }
    pixel_depth depth() const { return graded ? graded->depth : pixel_depth{}; }
    /// The level of D/C# for arguments.
    byte_kind argument_kind() const { return graded ? graded->argument_kind : byte_kind::command; }
    bool has_pump() const { return !pump.levels.empty(); }
    bool has(op what) const { return opcode_of(what).has_value(); }
    /// The lowest that does that.
    std::optional<std::uint8_t> opcode_of(op what) const;
};

const std::vector<chip>& all_chips();
/// Any letter case; null if there is none of that name.
const chip* find_chip(std::string_view name);

} // namespace oledsim
