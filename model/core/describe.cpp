#include "model/core/describe.h"

#include "model/base/text.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

std::string on_off(bool on) {
    return on ? "on" : "off";
}

std::string mode_text(const address_mode& mode) {
    const std::string order = mode.order == address_order::page         ? "page"
                              : mode.order == address_order::horizontal ? "horizontal"
                                                                        : "vertical";
    return mode.transposed ? order + ", a byte across 8 SEGs" : order;
}

std::string scroll_text(const chip& part, const scroll_setup& setup, bool repeats) {
    std::string text = fmt::format("{} {}", count_of(std::abs(setup.columns_per_step), "column"),
                                   setup.columns_per_step < 0 ? "left" : "right");
    if (setup.counts_segs && setup.columns_per_step != 0)
        text = fmt::format("1 pixel towards SEG{}", setup.columns_per_step < 0 ? 0 : part.segs - 1);
    if (setup.rows_per_step > 0)
        text += fmt::format(" and {} up", count_of(setup.rows_per_step, "row"));
    if (repeats)
        text += " every " + count_of(setup.frames_per_step, "frame");
    return text + fmt::format(", {}s {}-{}, columns {}-{}", part.page_noun(), setup.first_page,
                              setup.last_page, setup.first_column, setup.last_column);
}

std::string fade_text(const registers& regs) {
    if (regs.fade == fade_mode::off)
        return "off";
    const char* name = regs.fade == fade_mode::in ? "in" : regs.fade == fade_mode::out ? "out" : "blinking";
    return fmt::format("{}, a step every {} frames", name, regs.fade_frames_per_step);
}

std::string pump_text(const chip& part, const registers& regs) {
    return regs.pump_enabled ? "on, " + to_text(part.pump.levels[regs.pump_level].output) : "off";
}

std::string remap_text(const registers& regs) {
    constexpr keyed_array<pixel_format, const char*, 5> formats{
        {"", "256 colours", "65k colours", "65k colours in 3 bytes", "262k colours"}};
    std::vector<std::string_view> parts{regs.mode.order == address_order::vertical ? "vertical"
                                                                                   : "horizontal"};
    for (const auto& [is_set, text] :
         {std::pair{regs.seg_remap, "columns reversed"},
          {regs.graded.nibble_remap, "nibbles reversed"},
          {regs.graded.colour_swap, "colours swapped"},
          {regs.com_reverse, "scan reversed"},
          {regs.pins.alternate, "COM split"},
          {regs.pins.swapped, "banks swapped"},
          {regs.graded.dual_com, "dual COM"},
          {regs.graded.format != pixel_format::nibbles, formats[regs.graded.format]}})
        if (is_set)
            parts.emplace_back(text);
    return fmt::format("{}", fmt::join(parts, ", "));
}

std::string contrast_text(const chip& part, const std::array<std::uint8_t, 3>& contrasts) {
    return fmt::format(
        "{} of {}", fmt::join(contrasts.begin(), contrasts.begin() + (part.depth().has_colour ? 3 : 1), ", "),
        part.top_contrast);
}

/// As setting(), for what a graded chip has of its own; nothing for the rest.
std::optional<std::string> graded_setting(op what, const chip& part, const registers& regs) {
    const graded_registers& own = regs.graded;
    switch (what) {
    case op::remap: return remap_text(regs);
    case op::normal_display:
    case op::all_dark:
        return own.all_dark ? "all dark" : regs.entire_on ? "all lit" : regs.inverted ? "inverse" : "normal";
    case op::partial_display:
    case op::whole_display:
        return own.last_row - own.first_row + 1 == most_rows
                   ? "off"
                   : fmt::format("rows {}-{}", own.first_row, own.last_row);
    case op::contrast: return contrast_text(part, own.contrasts);
    case op::dim_contrast: return contrast_text(part, own.dim_contrasts);
    case op::master_current:
    case op::current_range: return fmt::format("{} of 16", own.master_current);
    case op::row_period: return count_of(regs.row_clocks(), "clock");
    case op::grey_table:
    case op::default_table:
    case op::use_table: {
        const pulse_widths& table = own.next_pulses ? *own.next_pulses : own.pulses;
        return fmt::format("{} to {} clocks{}", table[1], table[part.depth().top_level],
                           own.next_pulses ? ", once 00 is sent" : "");
    }
    case op::regulator: return on_off(own.regulator_on);
    case op::supply_select: return own.external_vcc ? "external VCC" : "reserved";
    case op::draw_options: return fmt::format("fill {}", on_off((own.draw_options & 1) != 0));
    case op::lock:
        return on_off(regs.locked) + (part.graded->guarded.empty() ? ""
                                      : own.guard_lifted           ? ", all commands open"
                                                                   : ", some commands guarded");
    default: return std::nullopt;
    }
}

/// The value that commands of kind `what` have set; empty if they set none.
std::string setting(op what, const controller& state) {
    const chip& part = state.part();
    const registers& regs = state.regs();
    if (auto own = part.graded ? graded_setting(what, part, regs) : std::nullopt)
        return *own;
    switch (what) {
    case op::column_low:
    case op::column_high: return std::to_string(regs.column.at);
    case op::page: return std::to_string(regs.page.at);
    case op::address_mode:
    case op::page_mode:
    case op::vertical_mode: return mode_text(regs.mode);
    case op::column_window: return fmt::format("{}-{}", regs.column.start, regs.column.end);
    case op::row_window:
    case op::page_window: return fmt::format("{}-{}", regs.page.start, regs.page.end);
    case op::start_line: return std::to_string(regs.start_line);
    case op::seg_remap:
        return fmt::format("{}: address 0 on SEG{}", on_off(regs.seg_remap), remapped(part, regs, 0));
    case op::com_scan: return regs.com_reverse ? "reversed: last COM first" : "normal: COM0 first";
    case op::mux: return count_of(regs.mux, "row");
    case op::offset: return count_of(regs.offset, "row");
    case op::pin_config:
        return fmt::format("{} {} pads{}", regs.pins.alternate ? "alternate" : "sequential",
                           part.reorders == reordered_pads::seg ? "SEG" : "COM",
                           regs.pins.swapped ? ", banks swapped" : "");
    case op::zoom: return on_off(regs.zoom);
    case op::display_off:
    case op::display_on:
    case op::display_dim: return regs.dimmed ? "on, dimmed" : on_off(regs.display_on);
    case op::entire_on: return regs.entire_on ? "on: RAM is ignored" : "off: RAM is shown";
    case op::invert: return on_off(regs.inverted);
    case op::contrast: return fmt::format("{} of 255", regs.contrast);
    case op::dim_contrast: return fmt::format("{} of 255", regs.dim_contrast);
    case op::fade: return fade_text(regs);
    case op::scroll_horizontal:
    case op::scroll_diagonal: return regs.scroll ? scroll_text(part, *regs.scroll, true) : "none";
    case op::scroll_start:
    case op::scroll_stop: return on_off(regs.scrolling);
    case op::scroll_area:
        return fmt::format("{} below {} fixed", count_of(regs.scroll_rows, "row"), regs.fixed_rows);
    case op::clock:
        return fmt::format("{:.0f} kHz typical, divided by {}",
                           part.oscillator[regs.oscillator_code].value / 1000, regs.divider);
    case op::phases: return fmt::format("{} and {} clocks", regs.phase1, regs.phase2);
    case op::pulse_widths: return count_of(regs.drive_clocks, "clock");
    case op::vcomh: return fmt::format("about {:.2f} x VCC", vcomh_fraction(part, regs.vcomh));
    case op::iref:
        return !regs.internal_iref ? "external resistor" : regs.high_iref ? "internal, high" : "internal";
    case op::pump: return pump_text(part, regs);
    case op::pump_level: return to_text(part.pump.levels[regs.pump_level].output);
    case op::lock: return on_off(regs.locked);
    default: return {};
    }
}

} // namespace

std::string_view purpose_of(op what) {
    switch (what) {
    case op::unknown: return "unknown command";
    case op::nop: return "no operation";
    case op::column_low:
    case op::column_high: return "column";
    case op::page: return "page";
    case op::address_mode:
    case op::page_mode:
    case op::vertical_mode: return "addressing mode";
    case op::column_window: return "column window";
    case op::page_window: return "page window";
    case op::modify_begin: return "begin read-modify-write";
    case op::modify_end: return "end read-modify-write";
    case op::start_line: return "start line";
    case op::seg_remap: return "segment remap";
    case op::com_scan: return "COM scan";
    case op::mux: return "multiplex";
    case op::offset: return "display offset";
    case op::pin_config: return "pin configuration";
    case op::zoom: return "zoom";
    case op::display_off:
    case op::display_on:
    case op::display_dim: return "display";
    case op::entire_on: return "all pixels";
    case op::invert: return "inverse";
    case op::contrast: return "contrast";
    case op::dim_contrast: return "dim contrast";
    case op::fade: return "fade";
    case op::scroll_horizontal:
    case op::scroll_diagonal: return "scroll set-up";
    case op::scroll_one_column: return "scroll once";
    case op::scroll_stop:
    case op::scroll_start: return "scrolling";
    case op::scroll_area: return "scroll area";
    case op::clock: return "oscillator";
    case op::phases: return "pre-charge phases";
    case op::pulse_widths: return "drive pulse";
    case op::vcomh: return "VCOMH";
    case op::iref: return "IREF";
    case op::pump: return "charge pump";
    case op::pump_level: return "pump level";
    case op::lock: return "command lock";
    case op::supply_select: return "supply selection";
    case op::gpio: return "GPIO pin";
    case op::bank_brightness: return "colour-bank brightness";
    case op::bank_colours: return "colour banks";
    case op::area_colour: return "area colour and low power";
    case op::row_window: return "row window";
    case op::write_ram: return "write RAM";
    case op::read_ram: return "read RAM";
    case op::remap: return "remap";
    case op::normal_display:
    case op::all_dark: return "display mode";
    case op::partial_display:
    case op::whole_display: return "partial display";
    case op::master_current:
    case op::current_range: return "master current";
    case op::row_period: return "row period";
    case op::grey_table:
    case op::use_table: return "grey table";
    case op::default_table: return "default grey table";
    case op::regulator: return "VDD regulator";
    case op::draw_options: return "drawing options";
    case op::draw_line: return "line";
    case op::draw_rectangle: return "rectangle";
    case op::draw_copy: return "copy";
    case op::draw_dim: return "dim";
    case op::draw_clear: return "clear";
    case op::precharge_level: return "pre-charge level";
    case op::second_precharge: return "second pre-charge";
    case op::enhancement: return "drive enhancement";
    case op::segment_low_level: return "VSL";
    case op::power_saving: return "power saving";
    }
    return {};
}

std::string describe(const command& cmd, const controller& after) {
    const std::string_view purpose = purpose_of(cmd.what);
    if (is_refused(after.part(), after.regs(), cmd))
        return fmt::format("{}: refused, {}", purpose,
                           after.regs().locked ? "commands are locked" : "FD B1 must come first");
    if (draws(cmd.what))
        return fmt::format("{} from {}, {} to {}, {}{}", purpose, cmd[0], cmd[1], cmd[2], cmd[3],
                           cmd.what == op::draw_copy ? fmt::format(", onto {}, {}", cmd[4], cmd[5]) : "");
    if (cmd.what == op::unknown)
        return fmt::format("not an {} command", after.part().name);
    std::string value = cmd.what == op::scroll_one_column
                            ? scroll_text(after.part(), decode_scroll(after.part(), cmd), false)
                            : setting(cmd.what, after);
    if (cmd.what == op::clock || cmd.what == op::mux || cmd.what == op::phases ||
        cmd.what == op::pulse_widths || cmd.what == op::row_period)
        value += fmt::format(" ({:.1f} frames/s)", after.frame_rate().value);
    return value.empty() ? std::string{purpose} : fmt::format("{} {}", purpose, value);
}

std::vector<std::uint8_t> command_for(op what, const chip& part, const registers& regs) {
    const bool is_remap = part.graded && (what == op::pin_config || what == op::com_scan);
    const std::uint8_t opcode = part.opcode_of(is_remap ? op::remap : what).value();
    const int divider_code =
        part.graded && part.graded->has_coarse_clocks ? __builtin_ctz(regs.divider) : regs.divider - 1;
    const unsigned value = is_remap             ? remap_of(part, regs)
                           : what == op::mux    ? regs.mux - 1
                           : what == op::offset ? regs.offset
                           : what == op::clock  ? regs.oscillator_code << 4 | divider_code
                                                : regs.pins.to_byte();
    std::vector<std::uint8_t> bytes{opcode, static_cast<std::uint8_t>(value),
                                    static_cast<std::uint8_t>(value >> 8)};
    bytes.resize(1U + part.opcodes[opcode].arguments);
    return bytes;
}

std::string command_text(op what, const chip& part, const registers& regs) {
    if (what == op::com_scan && !part.graded)
        return fmt::format("{} {}", regs.seg_remap ? "A1" : "A0", regs.com_reverse ? "C8" : "C0");
    return fmt::format("{:02X}", fmt::join(command_for(what, part, regs), " "));
}

std::string pointer_text(const chip& part, int page, int column) {
    return fmt::format("{} {}, column {}", part.page_noun(), page, column);
}

std::vector<register_line> describe_registers(const controller& state) {
    const bool is_graded = state.part().graded.has_value();
    std::vector<register_line> lines;
    if (is_graded)
        lines.push_back(
            {"pointer", pointer_text(state.part(), state.regs().page.at, state.regs().column.at)});
    for (const op what : {op::display_on,
                          op::contrast,
                          op::master_current,
                          op::current_range,
                          op::normal_display,
                          op::invert,
                          op::entire_on,
                          op::address_mode,
                          op::remap,
                          op::page,
                          op::column_low,
                          op::page_window,
                          op::row_window,
                          op::column_window,
                          op::mux,
                          op::offset,
                          op::start_line,
                          op::partial_display,
                          op::seg_remap,
                          op::com_scan,
                          op::pin_config,
                          op::zoom,
                          op::scroll_start,
                          op::scroll_horizontal,
                          op::scroll_area,
                          op::fade,
                          op::clock,
                          op::phases,
                          op::row_period,
                          op::grey_table,
                          op::vcomh,
                          op::iref,
                          op::pump,
                          op::regulator,
                          op::lock})
        if (is_graded ? state.part().has(what) && what != op::invert && what != op::entire_on
                      : what == op::address_mode || state.part().has(what))
            lines.push_back({std::string{purpose_of(what)}, setting(what, state)});
    return lines;
}

} // namespace oledsim
