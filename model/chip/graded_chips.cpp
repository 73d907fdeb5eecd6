// The grey-scale and colour chips. docs/model.md lists which values are inferred.
#include "model/chip/table_writing.h"

#include <cmath>

namespace oledsim::tables {
namespace {

/// 5 % a step, as on the SSD1325.
kilohertz_curve even_curve() {
    kilohertz_curve curve{};
    for (std::size_t code = 0; code < curve.size(); ++code)
        curve[code] = std::pow(1.05, static_cast<double>(code));
    return curve;
}

timing_table holding(timing_table table, picoseconds reset, volts from = {}) {
    table.limits[interval::reset_low].min = reset;
    table.vdd_from = from;
    return table;
}

/// What all five have.
chip graded_chip(std::string_view name, std::string_view source, int segs, int coms) {
    chip c;
    c.name = name;
    c.source = source;
    c.segs = segs;
    c.coms = coms;
    c.min_mux = 16;
    c.address_modes = {{0, address_order::horizontal}};
    c.off_delay = {}; // 100 ms is only typical
    c.graded.emplace();
    set(c, 0x15, op::column_window, 2);
    set(c, 0x75, op::row_window, 2);
    set(c, 0xA0, op::remap, 1);
    set(c, 0xA1, op::start_line, 1, coms > 64 ? 0x7F : 0x3F);
    set(c, 0xA2, op::offset, 1);
    set(c, 0xA4, op::normal_display);
    set(c, 0xA5, op::entire_on);
    set(c, 0xA6, op::all_dark);
    set(c, 0xA7, op::invert);
    set(c, 0xA8, op::mux, 1);
    set(c, 0xAE, op::display_off);
    set(c, 0xAF, op::display_on);
    set(c, 0xB1, op::phases, 1);
    set(c, 0xB3, op::clock, 1);
    set(c, 0xB9, op::default_table);
    set(c, 0xFD, op::lock, 1);
    return c;
}

void set_scroll_switches(chip& c, int stop) {
    set(c, stop, op::scroll_stop);
    set(c, stop + 1, op::scroll_start);
}

/// The SSD1322, SSD1327 and SSD1351 have a regulator for the core, which takes its time.
void set_regulated_power(chip& c, picoseconds reset) {
    c.vdd_to_reset = 1ms;
    c.first_reset = c.reset_to_vcc = reset;
    c.vdd_to_command = 300ms;
    c.on_delay = 200ms;
    set(c, 0xAB, op::regulator, 1);
    set(c, 0xB5, op::gpio, 1);
    set(c, 0xB6, op::second_precharge, 1, 0x0F);
    set(c, 0xBE, op::vcomh, 1, 0x07);
    c.vcomh_levels = {{0, 0.72}, {7, 0.86}};
}

/// What the SSD1322 and SSD1351 do differently from the other three.
void take_arguments_as_data(chip& c) {
    c.graded->argument_kind = byte_kind::data;
    c.graded->has_coarse_clocks = true;
    c.graded->pulses.spare_clocks = 10;
    set(c, 0x5C, op::write_ram);
    set(c, 0x5D, op::read_ram);
    set(c, 0xA4, op::all_dark);
    set(c, 0xA6, op::normal_display);
    set(c, 0xA8, op::unknown);
    set(c, 0xBB, op::precharge_level, 1, 0x1F);
    set(c, 0xC7, op::master_current, 1, 0x0F);
    set(c, 0xCA, op::mux, 1);
    c.buses = {bus_kind::spi4, bus_kind::spi3};
}

void set_two_greys_a_byte(chip& c) {
    c.graded->depth = {15};
    c.graded->pixels_per_column = 2;
    c.graded->formats.fill(pixel_format::nibbles);
    c.graded->remap = {0x04, 0x01, 0x02, 0, 0, 0x10, 0x40};
    c.graded->scroll.forbids_access = true;
    c.seg_current = {0.300};
    set_scroll_switches(c, 0x2E);
}

// Table 9-1, sections 8.9 and 10.1, Tables 11-1 to 13-5.
chip ssd1322() {
    chip c = graded_chip("SSD1322", "SSD1322 Rev 1.2", 480, 128);
    take_arguments_as_data(c);
    set_regulated_power(c, 100us);
    set(c, 0x00, op::use_table);
    set(c, 0xA0, op::remap, 2);
    set(c, 0xA8, op::partial_display, 2);
    set(c, 0xA9, op::whole_display);
    set(c, 0xB4, op::enhancement, 2);
    set(c, 0xB8, op::grey_table, 15);
    set(c, 0xC1, op::contrast, 1);
    set(c, 0xD1, op::enhancement, 2);
    graded_table& g = *c.graded;
    g.depth = {15};
    g.pixels_per_column = 4;
    g.formats.fill(pixel_format::nibbles);
    g.remap = {0x01, 0x02, 0x04, 0, 0, 0x10, 0x20, 0x1000};
    g.reset_remap = 0x0100;
    g.remap_mirrors_pixels = true;
    g.reset_contrasts.fill(0x7F);
    g.reset_phases = 0x74;
    g.pulses.step = 8;
    c.reset_clock = 0x50;
    c.reset_vcomh = 0x04;
    set_oscillator(c, even_curve(), 1750, 1940, 2130);
    c.seg_current = {0.340};
    c.rails = {{range(2.4, 3.5, 4, 3.3), std::nullopt, range(10, 20, 21, 12)}};
    for (const bus_kind bus : c.buses)
        c.timing.push_back(spi(bus, {100, 20, 20, 15, 15, 20, 10, 15, 15, 15}));
    return c;
}

// Tables 18 to 20, 22 to 27.
chip ssd1325() {
    chip c = graded_chip("SSD1325", "SSD1325 Rev 2.3", 128, 80);
    set_two_greys_a_byte(c);
    drop(c, {op::default_table, op::lock});
    set(c, 0x23, op::draw_options, 1);
    set(c, 0x24, op::draw_rectangle, 5);
    set(c, 0x25, op::draw_copy, 6);
    set(c, 0x26, op::scroll_horizontal, 3);
    set(c, 0x81, op::contrast, 1, c.top_contrast = 0x7F);
    set(c, 0x84, 0x86, op::current_range);
    set(c, 0xAD, op::supply_select, 1);
    set(c, 0xB0, op::enhancement, 1);
    set(c, 0xB2, op::row_period, 1);
    set(c, 0xB4, op::enhancement, 1, 0x07);
    set(c, 0xB8, op::grey_table, 8);
    set(c, 0xBC, op::precharge_level, 1);
    set(c, 0xBE, op::vcomh, 1, 0x1F);
    set(c, 0xBF, op::segment_low_level, 1, 0x0E);
    set(c, 0xE3, op::nop);
    graded_table& g = *c.graded;
    g.reverses_all_rows = true;
    g.reset_contrasts.fill(0x40);
    g.reset_master_current = 4;
    g.reset_phases = 0x53;
    g.reset_row_period = 0x25;
    g.pulses = {1, 2, pulse_coding::steps};
    g.scroll.columns_per_step = 0;
    g.scroll.row_count = 1;
    g.scroll.interval = 2;
    g.reset_draw_options = 0x01;
    g.external_vcc = 0x02;
    c.scroll_frames = {12, 64, 128, 256};
    c.reset_clock = 0x41;
    c.reset_vcomh = 0x11;
    c.vcomh_levels = {{0x00, 0.51}, {0x11, 0.68}, {0x1D, 0.81}, {0x1F, 0.84}};
    set_oscillator(c, even_curve(), 535, 630, 725);
    c.rails = {{range(2.4, 3.5, 4, 3.3), std::nullopt, range(8, 16, 17, 12)}};
    c.reset_to_vcc = 3us;
    c.buses = {bus_kind::spi4};
    c.timing = {spi(bus_kind::spi4, {250, 100, 100, 150, 150, 120, 60, 100, 100, 15})};
    return c;
}

// Table 8-1, section 7.9, Tables 10-1 to 12-6.
chip ssd1327() {
    chip c = graded_chip("SSD1327", "SSD1327 Rev 1.8", 128, 128);
    set_two_greys_a_byte(c);
    set_regulated_power(c, 100us);
    set(c, 0x26, 0x27, op::scroll_horizontal, 7);
    set(c, 0x81, op::contrast, 1);
    for (const int code : {0x84, 0x85, 0x86, 0xB2, 0xBB})
        set(c, code, op::nop);
    set(c, 0xB8, op::grey_table, 15);
    set(c, 0xBC, op::precharge_level, 1, 0x0F);
    set(c, 0xD5, op::enhancement, 1);
    graded_table& g = *c.graded;
    g.reset_contrasts.fill(0x7F);
    g.reset_phases = 0x74;
    g.pulses = {0, 2, pulse_coding::widths, 0x3F, 63, 2};
    g.scroll.first_row = 1;
    g.scroll.interval = 2;
    g.scroll.interval_bits = 0x07;
    g.scroll.last_row = 3;
    g.scroll.first_column = 4;
    c.scroll_frames = {6, 32, 64, 256, 3, 4, 5, 2};
    c.reset_clock = 0x00;
    c.reset_vcomh = 0x05;
    set_oscillator(c, even_curve(), 535, 595, 655);
    c.rails = {{range(1.65, 3.5, 4, 3.3), std::nullopt, range(8, 18, 19, 12)}};
    c.buses = {bus_kind::i2c, bus_kind::spi4, bus_kind::spi3};
    c.timing = {holding(ssd_i2c(), 2us),
                holding(spi(bus_kind::spi4, {220, 25, 20, 15, 15, 20, 10, 15, 30, 15}), 2us),
                holding(spi(bus_kind::spi4, {160, 20, 20, 15, 15, 20, 10, 15, 15, 15}), 2us, {2.1}),
                holding(spi(bus_kind::spi3, {100, 25, 35, 0, 0, 20, 30, 15, 30, 15}), 2us),
                holding(spi(bus_kind::spi3, {100, 20, 20, 0, 0, 20, 19, 15, 15, 15}), 2us, {2.1})};
    return c;
}

// Tables 9, 10 and 16 to 21.
chip ssd1331() {
    chip c = graded_chip("SSD1331", "SSD1331 Rev 1.2", 96, 64);
    set(c, 0x21, op::draw_line, 7);
    set(c, 0x22, op::draw_rectangle, 10);
    set(c, 0x23, op::draw_copy, 6);
    set(c, 0x24, op::draw_dim, 4);
    set(c, 0x25, op::draw_clear, 4);
    set(c, 0x26, op::draw_options, 1);
    set(c, 0x27, op::scroll_diagonal, 5);
    set_scroll_switches(c, 0x2E);
    set(c, 0x81, 0x83, op::contrast, 1);
    set(c, 0x87, op::master_current, 1, 0x0F);
    set(c, 0x8A, 0x8C, op::second_precharge, 1);
    set(c, 0xAB, op::dim_contrast, 5);
    set(c, 0xAC, op::display_dim);
    set(c, 0xAD, op::supply_select, 1);
    set(c, 0xB0, op::power_saving, 1);
    set(c, 0xB8, op::grey_table, 32);
    set(c, 0xBB, op::precharge_level, 1, 0x3E);
    set(c, 0xBE, op::vcomh, 1, 0x3E);
    for (const int code : {0xBC, 0xBD, 0xE3})
        set(c, code, op::nop);
    graded_table& g = *c.graded;
    g.depth = {63, true};
    g.formats = {pixel_format::colour_332, pixel_format::colour_565, pixel_format::colour_565_in_three, {}};
    g.remap = {0x01, 0x02, 0, 0x04, 0x08, 0x10, 0x20};
    g.reset_remap = 0x40;
    g.reset_contrasts.fill(0x80);
    g.reset_phases = 0x74;
    g.pulses = {1, 2, pulse_coding::odd_widths, 0x7F, 125};
    g.scroll.columns_per_step = 0;
    g.scroll.first_row = 1;
    g.scroll.row_count = 2;
    g.scroll.rows_per_step = 3;
    g.scroll.interval = 4;
    g.external_vcc = 0x8E;
    c.scroll_frames = {6, 10, 100, 200};
    c.reset_clock = 0xD0;
    c.reset_vcomh = 0x3E;
    c.vcomh_levels = {{0x00, 0.44}, {0x10, 0.52}, {0x20, 0.61}, {0x30, 0.71}, {0x3E, 0.83}};
    // Fig 28, through the typical value of Table 18.
    set_oscillator(c, {462, 476, 495, 508, 529, 545, 571, 589, 626, 650, 684, 713, 759, 792, 845, 887}, 800,
                   890, 980);
    c.seg_current = {0.140};
    c.rails = {{range(2.4, 3.5, 4, 3.3), std::nullopt, range(8, 18, 19, 14)}};
    c.reset_to_vcc = 3us;
    c.buses = {bus_kind::spi4};
    c.timing = {spi(bus_kind::spi4, {150, 75, 75, 40, 40, 75, 60, 40, 40, 15})};
    return c;
}

// Tables 8-8, 9-1, 9-2 and 11-1 to 13-5.
chip ssd1351() {
    chip c = graded_chip("SSD1351", "SSD1351 Rev 1.5", 128, 128);
    take_arguments_as_data(c);
    set_regulated_power(c, 2us);
    set(c, 0x96, op::scroll_horizontal, 5);
    set_scroll_switches(c, 0x9E);
    for (const int code : {0xAD, 0xB0, 0xD1, 0xE3})
        set(c, code, op::nop);
    set(c, 0xB2, op::enhancement, 3);
    set(c, 0xB4, op::segment_low_level, 3);
    set(c, 0xB8, op::grey_table, 63);
    set(c, 0xC1, op::contrast, 3);
    graded_table& g = *c.graded;
    g.depth = {63, true};
    g.formats = {pixel_format::colour_565, pixel_format::colour_565, pixel_format::colour_666,
                 pixel_format::colour_666};
    g.remap = {0x01, 0x02, 0, 0x04, 0, 0x10, 0x20};
    g.reset_remap = 0x60;
    g.reset_offset = 0x60;
    g.reset_contrasts = {0x8A, 0x51, 0x8A};
    g.reset_phases = 0x82;
    g.scroll.direction = 0;
    g.scroll.first_row = 1;
    g.scroll.row_count = 2;
    g.scroll.interval = 4;
    g.guarded = {0xA2, 0xB1, 0xB3, 0xBB, 0xBE, 0xC1};
    g.needs_regulator = true;
    c.scroll_frames = {1, 2, 4, 8}; // an estimate: the sheet only names them
    c.reset_clock = 0xD1;
    c.reset_vcomh = 0x05;
    set_oscillator(c, even_curve(), 2500, 2800, 3100);
    c.seg_current = {0.200};
    c.rails = {{range(2.4, 3.5, 4, 3.3), std::nullopt, range(10, 18, 19, 13)}};
    c.timing = {holding(spi(bus_kind::spi4, {220, 20, 20, 15, 42, 20, 10, 15, 20, 15}), 2us),
                holding(spi(bus_kind::spi3, {220, 20, 20, 0, 0, 20, 44, 15, 20, 15}), 2us)};
    return c;
}

} // namespace

std::vector<chip> graded_chips() {
    return {ssd1322(), ssd1325(), ssd1327(), ssd1331(), ssd1351()};
}

} // namespace oledsim::tables
