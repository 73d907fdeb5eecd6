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

struct registers {
    explicit registers(const chip& part);

    address_mode mode;
    address_counter column;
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

    /// The address that each access moves on.
    address_counter& moving() { return mode.order == address_order::vertical ? page : column; }
    /// K in the datasheets: display clocks per row.
    int row_clocks() const { return phase1 + phase2 + drive_clocks; }
};

/// How many column addresses and pages there are in `mode`.
inline int columns_in(const chip& part, const address_mode& mode) {
    return mode.transposed ? part.coms : part.segs;
}
inline int pages_in(const chip& part, const address_mode& mode) {
    return mode.transposed ? part.segs / 8 : part.pages();
}

/// What `opcode` starts on this chip in this state.
command begin_command(const chip& part, const registers& regs, std::uint8_t opcode);
/// The mode that an argument of command 20 picks; null if it is invalid.
const address_mode* find_address_mode(const chip& part, int argument);
/// Carries out a complete command, as far as it changes registers.
void execute(const chip& part, const command& cmd, registers& regs);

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
