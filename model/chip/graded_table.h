// What a grey-scale or colour chip has in place of pages of bits.
#pragma once

#include "model/base/picture.h"
#include "model/base/signals.h"

namespace oledsim {

/// How the bytes of one column address hold its pixels. The colour fields come in the order C, B, A.
enum class pixel_format : std::uint8_t { nibbles, colour_332, colour_565, colour_565_in_three, colour_666 };

/// The bit of command A0 for each function, or 0. A second argument has the high byte.
struct remap_bits {
    unsigned vertical = 0;
    unsigned columns = 0;
    unsigned nibbles = 0;
    unsigned colours = 0;
    unsigned banks = 0;
    unsigned reverse = 0;
    unsigned split = 0;
    unsigned dual_com = 0;
};

/// What the arguments of B8 are.
enum class pulse_coding : std::uint8_t {
    /// The width of each level from 1.
    widths,
    /// Of the odd levels only.
    odd_widths,
    /// Steps of three bits, two to a byte.
    steps,
};

struct pulse_table {
    /// By default, level n is driven for first + (n - 1) * step clocks.
    int first = 0;
    int step = 2;
    pulse_coding coding = pulse_coding::widths;
    std::uint8_t bits = 0xFF;
    int longest = 180;
    /// The clocks of a row besides its two phases and its longest pulse.
    int spare_clocks = 0;
};

/// Where a scroll command keeps each field: an index into its arguments, or `absent`.
struct graded_scroll {
    static constexpr int absent = -1;
    /// Column addresses a step, towards column 0. Without it, a step is one SEG.
    int columns_per_step = absent;
    /// 01 to 3F is towards the last SEG. Without it, an even opcode is.
    int direction = absent;
    int first_row = absent;
    int row_count = absent;
    int last_row = absent;
    /// The last column follows the first.
    int first_column = absent;
    int rows_per_step = absent;
    int interval = 0;
    std::uint8_t interval_bits = 0x03;
    bool forbids_access = false;
};

struct graded_table {
    pixel_depth depth;
    int pixels_per_column = 1;
    /// With `data`, RAM is reached only after 5C or 5D.
    byte_kind argument_kind = byte_kind::command;

    remap_bits remap;
    unsigned reset_remap = 0;
    /// By bits 7:6 of A0.
    std::array<std::optional<pixel_format>, 4> formats;
    /// The column remap also reverses the pixels within an address.
    bool remap_mirrors_pixels = false;
    /// The reverse scan starts from the last COM line, whatever MUX is.
    bool reverses_all_rows = false;
    std::uint8_t reset_offset = 0;

    /// Of the pads SA, SB and SC.
    std::array<std::uint8_t, 3> reset_contrasts{};
    /// In sixteenths.
    int reset_master_current = 16;
    std::uint8_t reset_phases = 0;
    /// Phase 1 is twice its code plus one, and the divider is a power of two.
    bool has_coarse_clocks = false;
    /// Where a command sets the length of a row, and not the pulse table.
    std::optional<int> reset_row_period;
    pulse_table pulses;

    graded_scroll scroll;
    std::uint8_t reset_draw_options = 0;
    /// The opcodes that are refused until FD B1.
    std::vector<std::uint8_t> guarded;
    /// The argument of AD that selects the external VCC, where that must be sent.
    std::optional<std::uint8_t> external_vcc;
    /// The core has no supply pin, so without the regulator there is no access to RAM.
    bool needs_regulator = false;
};

} // namespace oledsim
