// The chips with one bit a pixel. Each relative is written as its differences from the chip that it is
// closest to. docs/model.md lists which values are inferred.
#include "model/chip/table_writing.h"

namespace oledsim::tables {
namespace {

// SSD1305 Fig 10-8.
constexpr kilohertz_curve ssd1305_curve{275, 285, 295, 305, 320, 330, 345, 360,
                                        375, 395, 415, 435, 460, 485, 515, 550};

kilohertz_curve sh110x_curve() {
    kilohertz_curve curve{};
    for (std::size_t code = 0; code < curve.size(); ++code)
        curve[code] = 75 + 5 * static_cast<double>(code);
    return curve;
}

timing_table sh110x_i2c() {
    timing_table table = ssd_i2c();
    table.limits[interval::i2c_low].min = 1300ns;
    table.limits[interval::i2c_high].min = 600ns;
    table.limits[interval::i2c_data_hold] = {0ns, 900ns};
    table.limits[interval::i2c_data_out_hold] = {};
    table.limits[interval::i2c_rise].min = 20ns;
    table.limits[interval::i2c_fall].min = 20ns;
    table.max_bus_load = picofarads{400};
    return table;
}

std::vector<timing_table> ssd_timing(const spi_figures& figures) {
    return {ssd_i2c(), spi(bus_kind::spi4, figures), spi(bus_kind::spi3, figures)};
}

std::vector<timing_table> sh110x_timing(picoseconds reset_from_2v4) {
    std::vector<timing_table> tables;
    const auto add = [&](timing_table table, volts from, picoseconds reset) {
        table.vdd_from = from;
        table.limits[interval::reset_low].min = reset;
        tables.push_back(table);
    };
    add(sh110x_i2c(), {0}, 10us);
    add(sh110x_i2c(), {2.4}, reset_from_2v4);
    for (const bus_kind bus : {bus_kind::spi4, bus_kind::spi3}) {
        add(spi(bus, {500, 200, 200, 300, 300, 240, 120, 200, 200, 30}), {0}, 10us);
        add(spi(bus, {250, 100, 100, 150, 150, 120, 60, 100, 100, 15}), {2.4}, reset_from_2v4);
    }
    return tables;
}

// SSD1306 Table 9-1, with the SSD1306B's AD, 2C, 2D and pump levels, which today's modules obey.
void set_ssd1306_opcodes(chip& c) {
    set(c, 0x00, 0x0F, op::column_low);
    set(c, 0x10, 0x1F, op::column_high);
    set(c, 0x20, op::address_mode, 1);
    set(c, 0x21, op::column_window, 2);
    set(c, 0x22, op::page_window, 2);
    set(c, 0x23, op::fade, 1);
    set(c, 0x26, 0x27, op::scroll_horizontal, 6);
    set(c, 0x29, 0x2A, op::scroll_diagonal, 5);
    set(c, 0x2C, 0x2D, op::scroll_one_column, 6);
    set(c, 0x2E, op::scroll_stop);
    set(c, 0x2F, op::scroll_start);
    set(c, 0x40, 0x7F, op::start_line);
    set(c, 0x81, op::contrast, 1);
    set(c, 0x8D, op::pump, 1);
    set(c, 0xA0, 0xA1, op::seg_remap);
    set(c, 0xA3, op::scroll_area, 2);
    set(c, 0xA4, 0xA5, op::entire_on);
    set(c, 0xA6, 0xA7, op::invert);
    set(c, 0xA8, op::mux, 1);
    set(c, 0xAD, op::iref, 1);
    set(c, 0xAE, op::display_off);
    set(c, 0xAF, op::display_on);
    set(c, 0xB0, 0xB7, op::page);
    set(c, 0xC0, op::com_scan);
    set(c, 0xC8, op::com_scan);
    set(c, 0xD3, op::offset, 1);
    set(c, 0xD5, op::clock, 1);
    set(c, 0xD6, op::zoom, 1);
    set(c, 0xD9, op::phases, 1);
    set(c, 0xDA, op::pin_config, 1);
    set(c, 0xDB, op::vcomh, 1);
    set(c, 0xE3, op::nop);
}

chip ssd1306() {
    chip c;
    c.name = "SSD1306";
    c.source = "SSD1306 Rev 1.5";
    c.segs = 128;
    c.coms = 64;
    c.min_mux = 16;
    set_ssd1306_opcodes(c);
    c.address_modes = {
        {2, address_order::page}, {0, address_order::horizontal}, {1, address_order::vertical}};
    c.vcomh_levels = {{0x00, 0.65}, {0x20, 0.77}, {0x30, 0.83}};
    // Fig 10-7, with code 8 from Table 13-1.
    set_oscillator(c, {270, 279, 289, 298, 314, 326, 337, 351, 370, 391, 410, 431, 451, 477, 505, 535}, 333,
                   370, 407);
    c.horizontal_scroll.first_column = 4;
    c.diagonal_scroll.rows_per_step = 4;
    c.scroll_frames = {5, 64, 128, 256, 3, 4, 25, 2};
    c.one_column_scroll_blanks = true;
    c.status_id = 0x06;
    c.seg_current = {0.100};
    c.internal_seg_current = {{{0.150}, {0.240}}};
    c.high_iref_bit = 0x20;
    c.vbat_at_least_vdd = true;
    c.pump = {
        0x04,
        0x81,
        {{0x00, {7.5}, {6}, {}}, {0x01, {6}, {4}, {}}, {0x80, {8.5}, {12}, {3.6}}, {0x81, {9}, {12}, {3.8}}},
        "8D 14"};
    c.rails = {
        {range(1.65, 3.3, 4, 3.3), range(3.3, 4.2, 5, 3.8), range(7, 15, 16, 12)}}; // Tables 11-1, 12-1
    c.buses = {bus_kind::i2c, bus_kind::spi4, bus_kind::spi3};
    c.timing = ssd_timing({100, 20, 20, 15, 15, 20, 10, 15, 15, 40}); // Tables 13-4 to 13-6
    return c;
}

chip ssd1306b() {
    chip c = ssd1306();
    c.name = "SSD1306B";
    c.source = "SSD1306B Rev 1.1";
    c.scroll_frames = {6, 32, 64, 128, 3, 4, 5, 2};
    c.min_contrast = 1; // Table 8-1
    c.vcomh_levels = {{0x00, 0.65}, {0x10, 0.71}, {0x20, 0.77}, {0x30, 0.83}};
    c.seg_current = {0.240}; // Table 11-1
    c.pump.levels = {{0x00, {7.5}, {8}, {3.0}},
                     {0x01, {6}, {4}, {2.2}},
                     {0x80, {8.5}, {12}, {3.6}},
                     {0x81, {9}, {12}, {3.8}}};
    c.rails[rail::vbat] = range(2.2, 4.2, 5, 3.8);
    c.rails[rail::vcc] = range(6, 15, 16, 12);
    return c;
}

void set_seven_argument_scrolling(chip& c) {
    set(c, 0x26, 0x27, op::scroll_horizontal, 7);
    set(c, 0x29, 0x2A, op::scroll_diagonal, 7);
    set(c, 0x2C, 0x2D, op::scroll_one_column, 7);
    c.horizontal_scroll = {scroll_layout::absent, scroll_layout::absent, 5};
    c.diagonal_scroll = {0, 4, 5};
    c.one_column_scroll_blanks = false;
}

chip ssd1316() {
    chip c = ssd1306b();
    c.name = "SSD1316";
    c.source = "SSD1316 Rev 1.4";
    c.coms = 39;
    c.min_mux = 8;
    c.reorders = reordered_pads::seg; // Table 8-2
    set(c, 0x18, 0x1F, op::unknown);  // Table 8-1
    set(c, 0x67, 0x7F, op::unknown);
    set(c, 0xB5, 0xB7, op::unknown);
    set_seven_argument_scrolling(c);
    c.vcomh_levels = ssd1306().vcomh_levels;
    c.reset_clock = 0xC1;
    set_oscillator(c, ssd1305_curve, 382, 425, 468);
    c.has_fade_in = true;
    c.status_id = 0;
    c.seg_current = {0.160};
    c.internal_seg_current = {{{0.160}, {0.160}}};
    c.high_iref_bit = 0;
    c.pump = {0x04, 0x01, {{0x00, {9}, {12}, {3.8}}, {0x01, {7.5}, {8}, {}}}, "8D 15"};
    c.rails[rail::vbat] = range(3.0, 4.2, 5, 3.8);
    c.rails[rail::vcc] = range(7, 15, 16, 12);
    c.timing = {ssd_i2c(),
                spi(bus_kind::spi4, {100, 40, 60, 15, 15, 20, 60, 15, 15, 40}), // Tables 12-4 to 12-6
                spi(bus_kind::spi3, {100, 40, 40, 0, 0, 20, 10, 15, 15, 40})};
    c.off_delay = 500ms; // 7.9
    return c;
}

chip ssd1312() {
    chip c = ssd1306b();
    c.name = "SSD1312";
    c.source = "drivers for the SSD1312; no datasheet was obtained";
    c.reorders = reordered_pads::seg;
    set(c, 0x18, 0x1F, op::unknown);
    set(c, 0xB8, 0xBF, op::page); // these pages exist in mode 09 only
    set(c, 0xFD, op::lock, 1);
    c.lock_bits = 0x24; // sources give both 16 and 22
    set_seven_argument_scrolling(c);
    c.address_mode_bits = 0x0B;
    c.address_modes = {{2, address_order::page},
                       {1, address_order::vertical},
                       {9, address_order::horizontal, true},
                       {0, address_order::horizontal, false, false}};
    c.status_id = 0;
    c.seg_current = {0.160};
    c.internal_seg_current = {{{0.160}, {0.160}}};
    c.high_iref_bit = 0;
    c.pump = {0x06,
              0xE0,
              {{0x00, {7.5}, {}, {}}, {0x40, {8}, {}, {}}, {0x60, {9}, {}, {3.8}}, {0x80, {10}, {}, {3.8}}},
              "8D 12"};
    c.rails = {{range(1.65, 3.5, {}, 3.3), range(3.0, 4.5, {}, 3.8), range(7.5, 16.5, {}, 12)}};
    for (timing_table& table : c.timing) {
        table.limits = {};
        table.limits[interval::reset_low].min = 3us;
        if (table.bus == bus_kind::i2c)
            table.limits[interval::i2c_rise].max = 300ns;
    }
    return c;
}

chip ssd1315() {
    chip c = ssd1306b();
    c.name = "SSD1315";
    c.source = "SSD1315 Rev 1.1";
    set(c, 0x18, 0x1F, op::unknown); // command appendix, Table 1-1
    set(c, 0x29, 0x2A, op::scroll_diagonal, 7);
    c.diagonal_scroll = {0, 4, 5};
    c.one_column_scroll_blanks = false;
    set_oscillator(c, ssd1305_curve, 620, 688, 756);
    c.drive_clocks = 99;
    c.status_id = 0;
    c.pump.levels = {{0x00, {7.5}, {}, {}}, {0x80, {8.5}, {}, {}}, {0x81, {9}, {}, {}}};
    c.rails = {{range(1.65, 3.5, 4, 3.3), range(3.0, 4.5, 6, 3.8), range(7.5, 16.5, 18, 12)}};
    c.timing = ssd_timing({100, 30, 30, 15, 15, 20, 20, 15, 25, 40}); // Tables 9-4 to 9-6
    c.vdd_to_reset = 20ms;                                            // 6.9
    return c;
}

chip ssd1309() {
    chip c = ssd1306();
    c.name = "SSD1309";
    c.source = "SSD1309 Rev 1.1";
    drop(c, {op::pump, op::iref, op::fade, op::zoom}); // Tables 9-1 to 9-5
    set(c, 0xDC, op::gpio, 1);
    set(c, 0xFD, op::lock, 1);
    set_seven_argument_scrolling(c);
    c.scroll_frames = {5, 64, 128, 256, 2, 3, 4, 1};
    c.reset_clock = 0x70;
    c.reset_vcomh = 0x34;
    c.vcomh_levels = {{0x00, 0.64}, {0x34, 0.78}, {0x3C, 0.84}};
    set_oscillator(c, ssd1305_curve, 360, 450, 540);
    c.drive_clocks = 65;
    c.status_id = 0;
    c.seg_current = {0.320};
    c.pump = {};
    c.off_delay = {}; // 8: 100 ms is only typical
    c.rails = {{range(1.65, 3.3, 4, 3.3), std::nullopt, range(7, 16, 17, 12)}};
    c.timing = ssd_timing({100, 50, 50, 15, 15, 20, 50, 15, 15, 40}); // Tables 13-4 to 13-6
    return c;
}

chip ssd1305() {
    chip c = ssd1309();
    c.name = "SSD1305";
    c.source = "SSD1305 Rev 1.9";
    c.segs = 132;
    drop(c, {op::gpio, op::lock, op::scroll_one_column}); // Table 9-1
    set(c, 0x26, 0x27, op::scroll_horizontal, 4);
    set(c, 0x29, 0x2A, op::scroll_diagonal, 5);
    set(c, 0x82, op::bank_brightness, 1);
    set(c, 0x91, op::pulse_widths, 4);
    set(c, 0x92, 0x93, op::bank_colours, 4);
    set(c, 0xAB, op::dim_contrast, 3);
    set(c, 0xAC, op::display_dim);
    set(c, 0xAD, op::supply_select, 1);
    set(c, 0xD8, op::area_colour, 1);
    set(c, 0xE0, op::modify_begin);
    set(c, 0xEE, op::modify_end);
    c.horizontal_scroll = {0, scroll_layout::absent, scroll_layout::absent};
    c.diagonal_scroll = {0, 4, scroll_layout::absent};
    c.columns_per_step_bits = 0x07;
    c.scroll_frames = {6, 32, 64, 128, 3, 4, 2, 0};
    c.reset_contrast = 0x80;
    c.vcomh_levels = {{0x00, 0.43}, {0x34, 0.77}, {0x3C, 0.83}};
    set_oscillator(c, ssd1305_curve, 324, 360, 396);
    c.drive_clocks = 50;
    c.rails = {{range(2.4, 3.5, 4, 3.3), std::nullopt, range(7, 15, 16, 12)}};
    c.buses = {bus_kind::i2c, bus_kind::spi4};
    c.timing = {ssd_i2c(), spi(bus_kind::spi4, {250, 100, 100, 150, 150, 120, 60, 50, 15, 40})}; // 13-4, 13-5
    return c;
}

chip sh1106() {
    chip c = ssd1306();
    c.name = "SH1106";
    c.source = "SH1106 V2.2";
    c.segs = 132;
    c.min_mux = 1;
    c.vbat_at_least_vdd = false;
    c.pin_config_bits = 0x10;
    drop(c, {op::address_mode, op::column_window, op::page_window, op::fade, op::zoom, op::pump, // p13-31
             op::scroll_horizontal, op::scroll_diagonal, op::scroll_one_column, op::scroll_start,
             op::scroll_stop, op::scroll_area});
    set(c, 0x30, 0x33, op::pump_level);
    set(c, 0xAD, op::pump, 1);
    set(c, 0xC0, 0xCF, op::com_scan);
    set(c, 0xE0, op::modify_begin);
    set(c, 0xEE, op::modify_end);
    c.address_modes = {{2, address_order::page}};
    c.reset_contrast = 0x80;
    c.reset_clock = 0x50;
    c.reset_vcomh = 0x35;
    c.vcomh_levels = {};
    set_oscillator(c, sh110x_curve(), 315, 360, 420);
    c.status_id = 0x08;
    c.ram_readable_on_i2c = true;
    c.seg_current = {0.200};
    c.pump = {0x01,
              0x00,
              {{0x32, {8}, {}, {}}, {0x30, {6.4}, {}, {}}, {0x31, {7.4}, {}, {}}, {0x33, {9}, {}, {}}},
              "AD 8B",
              true};
    c.rails = {{range(1.65, 3.5, 3.6, 3.3), range(3.0, 4.2, 4.3, 3.8), range(6.4, 14, 14.5, 9)}};
    c.timing = sh110x_timing(5us); // p41-44
    return c;
}

chip sh1107() {
    chip c = sh1106();
    c.name = "SH1107";
    c.source = "SH1107 V2.1";
    c.segs = 128;
    c.coms = 128;
    c.reorders = reordered_pads::none;
    drop(c, {op::start_line, op::pin_config, op::pump_level}); // p17-42
    set(c, 0x18, 0x1F, op::unknown);
    set(c, 0x20, op::page_mode);
    set(c, 0x21, op::vertical_mode);
    set(c, 0xB0, 0xBF, op::page);
    set(c, 0xDC, op::start_line, 1);
    c.address_modes = {{2, address_order::page, true}};
    set_oscillator(c, sh110x_curve(), 648, 720, 792); // only the typical value is published
    c.optional_precharge = true;
    c.status_id = 0x07;
    c.seg_current = {0.500};
    c.pump = {0x01, 0x00, {{0x00, {12}, {}, {}}}, "AD 81", true}; // resistors on the board set the voltage
    c.rails = {{range(1.65, 3.5, 3.6, 3.3), range(2.4, 3.5, {}, 3.3), range(7, 16.5, 17, 12)}};
    c.timing = sh110x_timing(10us); // p52-55
    return c;
}

} // namespace

std::vector<chip> one_bit_chips() {
    return {ssd1306(), ssd1306b(), ssd1315(), ssd1316(), ssd1312(), ssd1309(), ssd1305(), sh1106(), sh1107()};
}

} // namespace oledsim::tables
