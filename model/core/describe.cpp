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

std::string scroll_text(const scroll_setup& setup, bool repeats) {
    std::string text = fmt::format("{} {}", count_of(std::abs(setup.columns_per_step), "column"),
                                   setup.columns_per_step < 0 ? "left" : "right");
    if (setup.rows_per_step > 0)
        text += fmt::format(" and {} up", count_of(setup.rows_per_step, "row"));
    if (repeats)
        text += " every " + count_of(setup.frames_per_step, "frame");
    return text + fmt::format(", pages {}-{}, columns {}-{}", setup.first_page, setup.last_page,
                              setup.first_column, setup.last_column);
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

/// The value that commands of kind `what` have set; empty if they set none.
std::string setting(op what, const controller& state) {
    const chip& part = state.part();
    const registers& regs = state.regs();
    switch (what) {
    case op::column_low:
    case op::column_high: return std::to_string(regs.column.at);
    case op::page: return std::to_string(regs.page.at);
    case op::address_mode:
    case op::page_mode:
    case op::vertical_mode: return mode_text(regs.mode);
    case op::column_window: return fmt::format("{}-{}", regs.column.start, regs.column.end);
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
    case op::scroll_diagonal: return regs.scroll ? scroll_text(*regs.scroll, true) : "none";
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
    }
    return {};
}

std::string describe(const command& cmd, const controller& after) {
    const std::string_view purpose = purpose_of(cmd.what);
    if (after.regs().locked && cmd.what != op::lock)
        return fmt::format("{}: refused, commands are locked", purpose);
    if (cmd.what == op::unknown)
        return fmt::format("not an {} command", after.part().name);
    std::string value = cmd.what == op::scroll_one_column
                            ? scroll_text(decode_scroll(after.part(), cmd), false)
                            : setting(cmd.what, after);
    if (cmd.what == op::clock || cmd.what == op::mux || cmd.what == op::phases ||
        cmd.what == op::pulse_widths)
        value += fmt::format(" ({:.1f} frames/s)", after.frame_rate().value);
    return value.empty() ? std::string{purpose} : fmt::format("{} {}", purpose, value);
}

std::vector<register_line> describe_registers(const controller& state) {
    std::vector<register_line> lines;
    for (const op what : {op::display_on,  op::contrast,     op::invert,
                          op::entire_on,   op::address_mode, op::page,
                          op::column_low,  op::page_window,  op::column_window,
                          op::mux,         op::offset,       op::start_line,
                          op::seg_remap,   op::com_scan,     op::pin_config,
                          op::zoom,        op::scroll_start, op::scroll_horizontal,
                          op::scroll_area, op::fade,         op::clock,
                          op::phases,      op::vcomh,        op::iref,
                          op::pump,        op::lock})
        if (what == op::address_mode || state.part().has(what))
            lines.push_back({std::string{purpose_of(what)}, setting(what, state)});
    return lines;
}

} // namespace oledsim
