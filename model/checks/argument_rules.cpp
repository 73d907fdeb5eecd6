#include "model/checks/argument_rules.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim {
namespace {

using verdict = std::optional<argument_fault>;

verdict bad(std::string problem, std::string fix) {
    return argument_fault{finding_code::cmd_bad_argument, std::move(problem), std::move(fix)};
}

verdict unlisted(std::string problem) {
    return argument_fault{finding_code::cmd_off_datasheet, std::move(problem), {}};
}

/// A value whose upper bits fall away is harmless if the largest value remains, as with 22 00 FF.
verdict judge_range(int value, int size, std::string_view what) {
    if (value < size)
        return std::nullopt;
    const int cut = value & field_mask(size);
    if (cut == size - 1)
        return unlisted(fmt::format("{} {} is cut to {}", what, value, cut));
    return bad(
        fmt::format("there is no {} {}; the chip takes it as {}", what, value, std::min(cut, size - 1)),
        fmt::format("The last {} is {} ({:02X}).", what, size - 1, size - 1));
}

verdict judge_window(const chip& part, const command& cmd, const address_counter& window, int size,
                     std::string_view what) {
    verdict fault = judge_range(cmd[0], size, what);
    // An end beyond a RAM of 96 columns does no harm until the pointer gets there.
    if (!fault)
        fault = part.graded && cmd[1] >= size && cmd[1] == field_mask(size)
                    ? unlisted(fmt::format("there is no {} {}", what, cmd[1]))
                    : judge_range(cmd[1], size, what);
    if (window.start > window.end && (!fault || fault->code != finding_code::cmd_bad_argument))
        return bad(
            fmt::format("the window starts at {} {}, after its end at {}", what, window.start, window.end),
            "Give the first address, then the last; not a length.");
    return fault;
}

verdict judge_mode(const chip& part, int value) {
    const address_mode* mode = find_address_mode(part, value);
    if (mode == nullptr) {
        std::vector<std::string> codes;
        for (const address_mode& known : part.address_modes)
            if (known.documented)
                codes.push_back(fmt::format("{:02X}", known.code));
        std::sort(codes.begin(), codes.end());
        return bad("there is no such addressing mode, so the old one stays",
                   "Use " + list_of(codes, "or") + ".");
    }
    if (mode->code != value)
        return unlisted(fmt::format("the upper bits are ignored, which leaves mode {:02X}", mode->code));
    return mode->documented ? verdict{} : unlisted("this mode is not listed, but drivers use it");
}

verdict judge_mux(const chip& part, int value, const registers& after) {
    if (verdict fault = judge_range(value, part.coms, "row")) {
        if (fault->code == finding_code::cmd_bad_argument)
            fault->fix = "The argument is the number of rows less one. " + fault->fix;
        return fault;
    }
    if (after.mux >= part.min_mux)
        return std::nullopt;
    const std::string problem = fmt::format("the datasheet allows no fewer than {} rows", part.min_mux);
    return after.mux == 1 ? bad(problem + ", and a single row misbehaves", "Scan at least two rows.")
                          : unlisted(problem + ", though real parts scan fewer");
}

verdict judge_offset(const chip& part, int value) {
    if (value < part.coms)
        return std::nullopt;
    // Where the rows are a power of two, cutting the value is the same as going round.
    return field_mask(part.coms) + 1 == part.coms
               ? unlisted(fmt::format("{} is taken as {}", value, value % part.coms))
               : bad(fmt::format("the chip has only {} rows", part.coms),
                     fmt::format("Use 00 to {:02X}.", part.coms - 1));
}

verdict judge_scroll(const chip& part, const command& cmd, const registers& after) {
    const scroll_setup setup = decode_scroll(part, cmd);
    const std::string order = "Give the first, then the last.";
    if (setup.first_page > setup.last_page)
        return bad(fmt::format("the first {}, {}, is after the last, {}", part.page_noun(), setup.first_page,
                               setup.last_page),
                   order);
    if (setup.first_column > setup.last_column)
        return bad(
            fmt::format("the first column, {}, is after the last, {}", setup.first_column, setup.last_column),
            fmt::format("{} On the {} this command has {} arguments.", order, part.name, cmd.expected));
    if (setup.frames_per_step == 0)
        return bad("this chip has no such scroll interval", "Use an interval code from 0 to 6.");
    if (!part.graded && setup.first_column == 1 && setup.last_column == part.segs - 1 &&
        cmd.what == op::scroll_horizontal)
        return argument_fault{finding_code::cmd_off_datasheet,
                              "the chip takes the 01 as the first column to scroll, so column 0 stands still",
                              "Send 00 there to scroll every column."};
    if (after.scrolling && cmd.what != op::scroll_one_column)
        return unlisted(fmt::format("the datasheet wants {:02X} before a new scroll set-up",
                                    *part.opcode_of(op::scroll_stop)));
    return std::nullopt;
}

// SSD1306 Table 9-1, notes on A3.
verdict judge_scroll_area(const chip& part, const registers& regs, int rows_per_step) {
    const int rows = regs.scroll_rows;
    if (rows == 0 || rows >= part.coms || std::max(rows_per_step, regs.start_line) < rows)
        return std::nullopt;
    return bad(fmt::format("the {} is {}, and must be less than the {} rows of the scroll area (A3)",
                           rows_per_step >= rows ? "row offset" : "start line",
                           rows_per_step >= rows ? rows_per_step : regs.start_line, rows),
               fmt::format("Keep it under {}, or make the area taller.", rows));
}

verdict judge_pump(const pump_table& pump, int value, const registers& after) {
    if (after.pump_enabled && pump.level_bits != 0 &&
        pump.levels[after.pump_level].code != (value & pump.level_bits))
        return bad("this chip has no such pump level; " + to_text(pump.levels.front().output) + " is assumed",
                   fmt::format("Send {}.", pump.enable_command));
    return std::nullopt;
}

verdict judge_vcomh(const chip& part, int value) {
    const auto listed = [&](const vcomh_level& level) { return level.code == value; };
    if (part.vcomh_levels.empty() || std::any_of(part.vcomh_levels.begin(), part.vcomh_levels.end(), listed))
        return std::nullopt;
    return unlisted("this VCOMH level is not in the command table");
}

verdict judge_table(const chip& part, const command& cmd) {
    const pulse_table& table = part.graded->pulses;
    if (table.coding == pulse_coding::steps)
        return std::nullopt;
    for (int i = 1; i < cmd.expected; ++i) {
        if ((cmd[i] & table.bits) > (cmd[i - 1] & table.bits) && (cmd[i] & table.bits) <= table.longest)
            continue;
        if ((cmd[i] & table.bits) > table.longest)
            return unlisted(fmt::format("a pulse may be {} clocks at most", table.longest));
        // Curves that start flat are common, and only merge their darkest levels.
        if (std::is_sorted(cmd.arguments.begin(), cmd.arguments.begin() + cmd.expected))
            return unlisted(fmt::format("values {} and {} of the table are equal", i, i + 1));
        const bool swallows = part.argument_kind() == byte_kind::command;
        return argument_fault{
            finding_code::cmd_grey_table,
            fmt::format("the table stops rising at value {} of {}, so the levels are out of order{}", i + 1,
                        cmd.expected,
                        swallows ? ". If it is short, it has swallowed the commands after it" : ""),
            fmt::format("Send {} rising values, or B9 for the default table.", cmd.expected)};
    }
    return std::nullopt;
}

verdict judge_graded(const chip& part, const command& cmd, const registers& after) {
    const graded_table& table = *part.graded;
    switch (cmd.what) {
    case op::grey_table: return judge_table(part, cmd);
    case op::remap:
        if (!table.formats[cmd[0] >> 6])
            return bad("there is no such colour depth, so the old one stays",
                       "Set bits 7:6 to 01 for 65k colours.");
        if (after.graded.dual_com && after.pins.alternate)
            return bad("dual COM needs the odd/even split to be off", "Clear bit 5 of the first argument.");
        return std::nullopt;
    case op::regulator:
        if (table.needs_regulator && cmd[0] >> 6 != 0)
            return bad(fmt::format("this selects the {}-bit bus, which oledsim does not simulate",
                                   cmd[0] >> 7 != 0 ? 18 : 16),
                       "Send AB 01.");
        return std::nullopt;
    case op::partial_display:
        return after.graded.first_row > after.graded.last_row
                   ? bad("the first row is after the last", "Give the first, then the last.")
                   : verdict{};
    case op::phases:
        return (cmd[0] & 0x0F) < (table.has_coarse_clocks ? 2 : 1) ||
                       after.phase2 < (table.has_coarse_clocks ? 3 : 1)
                   ? unlisted("a phase is shorter than the command table allows")
                   : verdict{};
    case op::clock:
        return table.has_coarse_clocks && (cmd[0] & 0x0F) > 10
                   ? bad("there is no such divider; 1024 is assumed", "Keep the low nibble within 0 to A.")
                   : verdict{};
    default: break;
    }
    const int bits = part.opcodes[cmd.opcode].argument_bits;
    return (cmd[0] & ~bits) != 0
               ? unlisted(fmt::format("this acts as {:02X} {:02X}", cmd.opcode, cmd[0] & bits))
               : verdict{};
}

} // namespace

std::optional<argument_fault> judge_arguments(const chip& part, const command& cmd, const registers& after) {
    if (part.graded)
        if (verdict fault = judge_graded(part, cmd, after);
            fault || cmd.what == op::phases || cmd.what == op::vcomh)
            return fault;
    switch (cmd.what) {
    case op::address_mode: return judge_mode(part, cmd[0]);
    case op::column_window:
        return judge_window(part, cmd, after.column, columns_in(part, after.mode), "column");
    case op::row_window:
    case op::page_window:
        return judge_window(part, cmd, after.page, pages_in(part, after.mode), part.page_noun());
    case op::mux: return judge_mux(part, cmd[0], after);
    case op::offset: return judge_offset(part, cmd[0]);
    case op::scroll_horizontal:
    case op::scroll_diagonal:
    case op::scroll_one_column: return judge_scroll(part, cmd, after);
    case op::pump: return judge_pump(part.pump, cmd[0], after);
    case op::vcomh: return judge_vcomh(part, cmd[0]);
    case op::phases:
        if (after.phase2 == 0 || (after.phase1 == 0 && !part.optional_precharge))
            return bad("a pre-charge phase of 0 clocks is invalid", "Give each nibble a value from 1 to F.");
        break;
    case op::fade:
        if ((cmd[0] & 0x30) == 0x10 && !part.has_fade_in)
            return bad("this chip cannot fade in", "Use 0x (off), 2x (fade out) or 3x (blink).");
        break;
    case op::zoom:
        if (after.zoom && !after.pins.alternate)
            return bad("zoom does nothing with sequential pads", "Zoom needs glass that is wired for DA 12.");
        break;
    case op::scroll_start:
        if (!after.scroll)
            return bad("scrolling starts without a set-up",
                       part.graded ? "Send the scroll set-up first."
                                   : "Send 26, 27, 29 or 2A with its arguments first.");
        return judge_scroll_area(part, after, after.scroll->rows_per_step);
    case op::start_line: return judge_scroll_area(part, after, 0);
    case op::scroll_area:
        if (after.fixed_rows + after.scroll_rows > after.mux)
            return unlisted("the scroll area reaches beyond the rows that are scanned");
        break;
    case op::contrast:
        if (cmd[0] < part.min_contrast)
            return unlisted("the contrast table starts at 01; 00 is dark on some parts");
        break;
    case op::pin_config:
        if (static_cast<unsigned>(cmd[0]) != after.pins.to_byte())
            return unlisted(fmt::format("this acts as DA {:02X}", after.pins.to_byte()));
        break;
    default: break;
    }
    return std::nullopt;
}

} // namespace oledsim
