// The settings that commands change and RES# restores.
#pragma once

#include "model/chip/pads.h"
#include "model/core/command.h"

namespace oledsim {

/// One axis of the RAM pointer with its window.
struct address_counter {
    int at = 0;
    int start = 0;
    int end = 0;

    /// Steps on; true if that wrapped to the window's start.
    bool step() {
        const bool wraps = at >= end;
        at = wraps ? start : at + 1;
        return wraps;
    }
};

enum class fade_mode : std::uint8_t { off, in, out, blink };

/// What a data byte does on the chips that need 5C or 5D first.
enum class ram_access : std::uint8_t { closed, write, read };

/// The clocks for which each level is driven.
using pulse_widths = std::array<std::uint8_t, 64>;

/// What only the grey-scale and colour chips have.
struct graded_registers {
    ram_access access = ram_access::closed;
    pixel_format format = pixel_format::nibbles;
    /// The bytes of one column address, of which `gathered` have gone by.
    std::array<std::uint8_t, 3> bytes{};
    std::uint8_t gathered = 0;

    /// The arguments of A0 as they were sent, for the bits that no other field has.
    unsigned remap = 0;
    bool nibble_remap = false;
    bool colour_swap = false;
    bool dual_com = false;
    bool all_dark = false;
    /// Only these RAM rows are lit.
    int first_row = 0;
    int last_row = most_rows - 1;

    /// Of the pads SA, SB and SC.
    std::array<std::uint8_t, 3> contrasts{};
    std::array<std::uint8_t, 3> dim_contrasts{};
    /// In sixteenths.
    int master_current = 16;
    std::optional<int> row_period;
    pulse_widths pulses{};
    /// A table that waits for command 00.
    std::optional<pulse_widths> next_pulses;

    std::uint8_t draw_options = 0;
    bool guard_lifted = false;
    bool regulator_on = true;
    bool external_vcc = false;
};

struct registers {
    explicit registers(const chip& part);

    address_mode mode;
    address_counter column;
    /// On a graded chip, the row.
    address_counter page;
    /// What read-modify-write mode returns the moving address to.
    std::optional<int> modify_start;

    int start_line = 0;
    int offset = 0;
    int mux = 0;
    bool seg_remap = false;
    bool com_reverse = false;
    pin_config pins;
    bool zoom = false;

    bool display_on = false;
    bool dimmed = false;
    bool entire_on = false;
    bool inverted = false;
    int contrast = 0;
    int dim_contrast = 0;
    fade_mode fade = fade_mode::off;
    int fade_frames_per_step = 8;

    std::optional<scroll_setup> scroll;
    bool scrolling = false;
    int fixed_rows = 0;
    int scroll_rows = 0;

    int oscillator_code = 0;
    int divider = 1;
    int phase1 = 2;
    int phase2 = 2;
    int drive_clocks = 0;
    int vcomh = 0;
    bool internal_iref = false;
    bool high_iref = false;

    bool pump_enabled = false;
    /// An index into the chip's pump levels.
    int pump_level = 0;
    bool locked = false;

    graded_registers graded;

    /// The address that each access moves on.
    address_counter& moving() { return mode.order == address_order::vertical ? page : column; }
    /// K in the datasheets: display clocks per row.
    int row_clocks() const { return phase1 + phase2 + drive_clocks; }
};

/// How many column addresses and pages there are in `mode`.
inline int columns_in(const chip& part, const address_mode& mode) {
    return mode.transposed ? part.coms : part.columns();
}
inline int pages_in(const chip& part, const address_mode& mode) {
    return mode.transposed ? part.segs / 8 : part.pages();
}

/// What the chip makes of a byte.
enum class byte_use : std::uint8_t { opcode, argument, ram, dropped };

/// `last` is the command that began last.
inline byte_use use_of(const chip& part, const registers& regs, const command& last, byte_kind kind) {
    if (kind == part.argument_kind() && !last.complete())
        return byte_use::argument;
    if (kind == byte_kind::command)
        return byte_use::opcode;
    return part.argument_kind() == byte_kind::command || regs.graded.access == ram_access::write
               ? byte_use::ram
               : byte_use::dropped;
}

/// Takes an opcode or an argument into `last`. True if that is then complete.
bool decode(const chip& part, registers& regs, command& last, byte_use use, std::uint8_t byte);
/// Whether a lock keeps the command from being carried out.
bool is_refused(const chip& part, const registers& regs, const command& cmd);

/// What `opcode` starts on this chip in this state.
command begin_command(const chip& part, const registers& regs, std::uint8_t opcode);
/// The mode that an argument of command 20 picks; null if it is invalid.
const address_mode* find_address_mode(const chip& part, int argument);
/// Carries out a complete command, as far as it changes registers.
void execute(const chip& part, const command& cmd, registers& regs);

/// Of a complete command, the part that only a graded chip has. False if execute() does all of it.
bool execute_graded(const chip& part, const command& cmd, registers& regs);
void reset_graded(const chip& part, registers& regs);
/// The arguments of A0 that give these settings.
unsigned remap_of(const chip& part, const registers& regs);
pulse_widths decode_pulses(const chip& part, const command& cmd);

/// Moves the pointer on after a RAM access (SSD1306 10.1.3).
inline void step_pointer(registers& regs) {
    if (regs.mode.order == address_order::vertical) {
        if (regs.page.step() && !regs.mode.transposed)
            regs.column.step();
    } else if (regs.column.step() && regs.mode.order == address_order::horizontal) {
        regs.page.step();
    }
}

} // namespace oledsim
