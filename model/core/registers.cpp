#include "model/core/registers.h"

#include <algorithm>

namespace oledsim {
namespace {

void open_window(const chip& part, registers& regs) {
    regs.column = {0, 0, columns_in(part, regs.mode) - 1};
    regs.page = {0, 0, pages_in(part, regs.mode) - 1};
}

void set_mode(const chip& part, const address_mode* mode, registers& regs) {
    if (mode == nullptr)
        return;
    const bool reshaped = mode->transposed != regs.mode.transposed;
    regs.mode = *mode;
    if (reshaped)
        open_window(part, regs);
}

address_counter window(const command& cmd, int size) {
    const int start = std::min(cmd[0] & field_mask(size), size - 1);
    return {start, start, std::min(cmd[1] & field_mask(size), size - 1)};
}

void set_clock(const chip& part, int value, registers& regs) {
    constexpr int highest_power = 10;
    regs.oscillator_code = value >> 4;
    regs.divider = part.graded && part.graded->has_coarse_clocks ? 1 << std::min(value & 0x0F, highest_power)
                                                                 : (value & 0x0F) + 1;
}

void set_phases(const chip& part, int value, registers& regs) {
    regs.phase1 = value & 0x0F;
    regs.phase2 = value >> 4;
    if (part.optional_precharge)
        regs.drive_clocks = part.drive_clocks + (regs.phase1 == 0 ? 2 : 0);
}

void set_fade(const chip& part, int value, registers& regs) {
    regs.fade = static_cast<fade_mode>((value >> 4) & 3);
    if (regs.fade == fade_mode::in && !part.has_fade_in)
        regs.fade = fade_mode::off;
    regs.fade_frames_per_step = 8 * ((value & 0x0F) + 1);
}

int find_pump_level(const pump_table& pump, int code) {
    for (std::size_t i = 0; i < pump.levels.size(); ++i)
        if (pump.levels[i].code == code)
            return static_cast<int>(i);
    return 0;
}

void set_pump(const pump_table& pump, int value, registers& regs) {
    regs.pump_enabled = (value & pump.enable_bits) != 0;
    if (pump.level_bits != 0)
        regs.pump_level = find_pump_level(pump, value & pump.level_bits);
}

} // namespace

registers::registers(const chip& part)
    : mode{part.address_modes.front()}, mux{part.coms}, contrast{part.reset_contrast},
      dim_contrast{part.reset_contrast}, scroll_rows{part.coms},
      drive_clocks{part.drive_clocks}, vcomh{part.reset_vcomh}, pump_enabled{part.pump.enabled_at_reset} {
    open_window(part, *this);
    set_clock(part, part.reset_clock, *this);
    if (part.graded)
        reset_graded(part, *this);
}

bool decode(const chip& part, registers& regs, command& last, byte_use use, std::uint8_t byte) {
    if (use == byte_use::argument) {
        last.arguments[last.received++] = byte;
    } else {
        last = begin_command(part, regs, byte);
        regs.graded.access = ram_access::closed;
        regs.graded.gathered = 0;
    }
    return last.complete();
}

bool is_refused(const chip& part, const registers& regs, const command& cmd) {
    if (regs.locked || !part.graded || regs.graded.guard_lifted)
        return regs.locked && cmd.what != op::lock;
    return std::count(part.graded->guarded.begin(), part.graded->guarded.end(), cmd.opcode) > 0;
}

command begin_command(const chip& part, const registers& regs, std::uint8_t opcode) {
    opcode_entry entry = part.opcodes[opcode];
    if (entry.what == op::page && (opcode & 0x0F) >= pages_in(part, regs.mode))
        entry = {};
    return {entry.what, opcode, entry.arguments};
}

const address_mode* find_address_mode(const chip& part, int argument) {
    for (const address_mode& mode : part.address_modes)
        if (mode.code == (argument & part.address_mode_bits))
            return &mode;
    return nullptr;
}

void execute(const chip& part, const command& cmd, registers& regs) {
    if (part.graded && execute_graded(part, cmd, regs))
        return;
    const int columns = columns_in(part, regs.mode);
    const int rows = field_mask(part.coms);
    const bool odd = (cmd.opcode & 1) != 0;
    switch (cmd.what) {
    // Real parts obey the page-mode pointer commands in every mode, and drivers rely on it.
    case op::column_low: regs.column.at = (regs.column.at & 0xF0) | (cmd.opcode & 0x0F); break;
    case op::column_high:
        regs.column.at = ((cmd.opcode << 4) | (regs.column.at & 0x0F)) & field_mask(columns);
        break;
    case op::page: regs.page.at = cmd.opcode & 0x0F; break;
    case op::address_mode: set_mode(part, find_address_mode(part, cmd[0]), regs); break;
    case op::page_mode: regs.mode.order = address_order::page; break;
    case op::vertical_mode: regs.mode.order = address_order::vertical; break;
    case op::column_window: regs.column = window(cmd, columns); break;
    case op::row_window:
    case op::page_window: regs.page = window(cmd, pages_in(part, regs.mode)); break;
    case op::modify_begin: regs.modify_start = regs.moving().at; break;
    case op::modify_end:
        // The mode may have changed meanwhile, and a column is no page.
        if (regs.modify_start &&
            (&regs.moving() == &regs.column || *regs.modify_start < pages_in(part, regs.mode)))
            regs.moving().at = *regs.modify_start;
        regs.modify_start.reset();
        break;
    case op::start_line:
        regs.start_line = ((cmd.expected == 0 ? cmd.opcode : cmd[0]) & rows) % part.coms;
        break;
    case op::seg_remap: regs.seg_remap = odd; break;
    case op::com_scan: regs.com_reverse = (cmd.opcode & 0x08) != 0; break;
    case op::mux: regs.mux = std::min((cmd[0] & rows) + 1, part.coms); break;
    case op::offset: regs.offset = (cmd[0] & rows) % part.coms; break;
    case op::pin_config: regs.pins = pin_config::from_byte(cmd[0] & part.pin_config_bits); break;
    case op::zoom: regs.zoom = (cmd[0] & 1) != 0; break;

    case op::display_off:
    case op::display_on:
    case op::display_dim:
        regs.display_on = cmd.what != op::display_off;
        regs.dimmed = cmd.what == op::display_dim;
        break;
    case op::entire_on: regs.entire_on = odd; break;
    case op::invert: regs.inverted = odd; break;
    case op::contrast: regs.contrast = cmd[0]; break;
    case op::dim_contrast: regs.dim_contrast = cmd[1]; break;
    case op::fade: set_fade(part, cmd[0], regs); break;

    case op::scroll_horizontal:
    case op::scroll_diagonal: regs.scroll = decode_scroll(part, cmd); break;
    case op::scroll_start: regs.scrolling = true; break;
    case op::scroll_stop: regs.scrolling = false; break;
    case op::scroll_area:
        regs.fixed_rows = cmd[0] & rows;
        regs.scroll_rows = cmd[1] & field_mask(part.coms + 1);
        break;

    case op::clock: set_clock(part, cmd[0], regs); break;
    case op::phases: set_phases(part, cmd[0], regs); break;
    case op::pulse_widths: regs.drive_clocks = (cmd[0] & 0x3F) + 1; break;
    case op::vcomh: regs.vcomh = cmd[0] & part.opcodes[cmd.opcode].argument_bits; break;
    case op::iref:
        regs.internal_iref = (cmd[0] & 0x10) != 0;
        regs.high_iref = (cmd[0] & part.high_iref_bit) != 0;
        break;
    case op::pump: set_pump(part.pump, cmd[0], regs); break;
    case op::pump_level: regs.pump_level = find_pump_level(part.pump, cmd.opcode); break;
    case op::lock: regs.locked = (cmd[0] & part.lock_bits) != 0; break;

    default: break;
    }
}

} // namespace oledsim
