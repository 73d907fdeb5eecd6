// The commands of the grey-scale and colour chips, as far as they change registers.
#include "model/core/registers.h"

#include <algorithm>

namespace oledsim {
namespace {

constexpr int depth_shift = 6;

pulse_widths default_pulses(const graded_table& table) {
    pulse_widths widths{};
    for (int level = 1; level <= table.depth.top_level; ++level)
        widths[level] = static_cast<std::uint8_t>(table.pulses.first + (level - 1) * table.pulses.step);
    return widths;
}

void set_remap(const graded_table& table, unsigned value, registers& regs) {
    const auto has = [value](unsigned bit) { return (value & bit) != 0; };
    regs.graded.remap = value;
    regs.mode.order = has(table.remap.vertical) ? address_order::vertical : address_order::horizontal;
    regs.seg_remap = has(table.remap.columns);
    regs.com_reverse = has(table.remap.reverse);
    regs.pins = {has(table.remap.split), has(table.remap.banks)};
    regs.graded.nibble_remap = has(table.remap.nibbles);
    regs.graded.colour_swap = has(table.remap.colours);
    regs.graded.dual_com = has(table.remap.dual_com);
    regs.graded.format = table.formats[value >> depth_shift & 3].value_or(regs.graded.format);
}

void set_graded_phases(const graded_table& table, int value, registers& regs) {
    regs.phase1 = table.has_coarse_clocks ? 2 * (value & 0x0F) + 1 : value & 0x0F;
    regs.phase2 = value >> 4;
}

/// One opcode has all three contrasts or the only one, or else three opcodes have one each.
void set_contrasts(const chip& part, const command& cmd, graded_registers& regs) {
    if (cmd.expected == regs.contrasts.size())
        std::copy_n(cmd.arguments.begin(), cmd.expected, regs.contrasts.begin());
    else if (part.depth().has_colour)
        regs.contrasts[cmd.opcode - *part.opcode_of(op::contrast)] = cmd.arguments[0];
    else
        regs.contrasts.fill(cmd.arguments[0] & part.top_contrast);
}

/// SSD1351 Table 9-1: B0 and B1 set the guard, and leave the lock as it is.
bool set_guard(const graded_table& table, int value, registers& regs) {
    const bool is_for_the_guard = !table.guarded.empty() && (value | 1) == 0xB1;
    if (is_for_the_guard && !regs.locked)
        regs.graded.guard_lifted = value == 0xB1;
    return is_for_the_guard;
}

/// The shared fields that follow from ours.
void derive(const graded_table& table, registers& regs) {
    const graded_registers& own = regs.graded;
    regs.contrast = own.contrasts[0];
    regs.dim_contrast = own.dim_contrasts[0];
    regs.drive_clocks =
        std::max(own.row_period ? *own.row_period - regs.phase1 - regs.phase2
                                : table.pulses.spare_clocks + own.pulses[table.depth.top_level],
                 1);
}

} // namespace

void reset_graded(const chip& part, registers& regs) {
    const graded_table& table = *part.graded;
    set_remap(table, table.reset_remap, regs);
    set_graded_phases(table, table.reset_phases, regs);
    regs.offset = table.reset_offset;
    regs.graded.contrasts = regs.graded.dim_contrasts = table.reset_contrasts;
    regs.graded.master_current = table.reset_master_current;
    regs.graded.row_period = table.reset_row_period;
    regs.graded.pulses = default_pulses(table);
    regs.graded.draw_options = table.reset_draw_options;
    derive(table, regs);
}

unsigned remap_of(const chip& part, const registers& regs) {
    const remap_bits& bits = part.graded->remap;
    unsigned value = regs.graded.remap;
    for (const auto& [bit, wanted] : {std::pair{bits.columns, regs.seg_remap},
                                      {bits.reverse, regs.com_reverse},
                                      {bits.split, regs.pins.alternate},
                                      {bits.banks, regs.pins.swapped},
                                      {bits.dual_com, regs.graded.dual_com},
                                      {bits.nibbles, regs.graded.nibble_remap},
                                      {bits.colours, regs.graded.colour_swap}})
        value = wanted ? value | bit : value & ~bit;
    return value;
}

pulse_widths decode_pulses(const chip& part, const command& cmd) {
    const pulse_table& table = part.graded->pulses;
    pulse_widths widths{};
    for (int level = 1; level <= part.depth().top_level; ++level) {
        int width = 0;
        if (table.coding == pulse_coding::widths)
            width = cmd[level - 1] & table.bits;
        else if (table.coding == pulse_coding::odd_widths)
            width = ((cmd[(level - 1) / 2] & table.bits) + (cmd[level / 2] & table.bits)) / 2;
        else
            width = level == 1 ? cmd[0] & 7 : widths[level - 1] + (cmd[level / 2] >> (level % 2 * 4) & 7) + 1;
        widths[level] = static_cast<std::uint8_t>(width);
    }
    return widths;
}

bool execute_graded(const chip& part, const command& cmd, registers& regs) {
    const graded_table& table = *part.graded;
    graded_registers& own = regs.graded;
    switch (cmd.what) {
    case op::write_ram: own.access = ram_access::write; break;
    case op::read_ram: own.access = ram_access::read; break;
    case op::remap: set_remap(table, static_cast<unsigned>(cmd[1] << 8 | cmd[0]), regs); break;
    // These four are one setting.
    case op::normal_display:
    case op::all_dark:
    case op::entire_on:
    case op::invert:
        own.all_dark = cmd.what == op::all_dark;
        regs.entire_on = cmd.what == op::entire_on;
        regs.inverted = cmd.what == op::invert;
        break;
    case op::partial_display:
    case op::whole_display:
        own.first_row = cmd[0] & field_mask(part.coms);
        own.last_row = cmd.what == op::whole_display ? most_rows - 1 : cmd[1] & field_mask(part.coms);
        break;
    case op::contrast: set_contrasts(part, cmd, own); break;
    case op::dim_contrast:
        std::copy_n(cmd.arguments.begin() + 1, own.dim_contrasts.size(), own.dim_contrasts.begin());
        break;
    case op::master_current: own.master_current = (cmd[0] & 0x0F) + 1; break;
    case op::current_range: own.master_current = 4 << (cmd.opcode & 3); break;
    case op::phases: set_graded_phases(table, cmd[0], regs); break;
    case op::row_period: own.row_period = cmd[0]; break;
    case op::grey_table:
        (part.has(op::use_table) ? own.next_pulses.emplace() : own.pulses) = decode_pulses(part, cmd);
        break;
    case op::use_table:
    case op::default_table:
        own.pulses =
            cmd.what == op::default_table ? default_pulses(table) : own.next_pulses.value_or(own.pulses);
        own.next_pulses.reset();
        break;
    case op::draw_options: own.draw_options = cmd.arguments[0]; break;
    case op::regulator: own.regulator_on = (cmd[0] & 1) != 0; break;
    case op::supply_select: own.external_vcc = (cmd[0] & 1) == 0; break;
    case op::lock: return set_guard(table, cmd[0], regs);
    default: return false;
    }
    derive(table, regs);
    return true;
}

} // namespace oledsim
