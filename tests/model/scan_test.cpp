// The row scan and what is stepped by its frames.
#include "tests/support/bare_chip.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

/// Upright, clear and lit, at the start of a frame.
void light(bare_chip& oled, std::string_view setup = "A1 C8") {
    oled.cmd(setup).clear().cmd("AF").state.settle();
}

std::vector<std::string> lit_now(const bare_chip& oled) {
    return lit_pixels(oled.state.still());
}

TEST(frame_rate, ssd1306_vectors) {
    bare_chip oled;
    EXPECT_NEAR(oled.state.frame_rate().value, 107.06, 0.005);
    EXPECT_NEAR(oled.cmd("D9 F1").state.frame_rate().value, 87.59, 0.005);
    EXPECT_NEAR(oled.cmd("A8 1F").state.frame_rate().value, 175.19, 0.005);
    EXPECT_NEAR(oled.cmd("D5 F3").state.frame_rate().value, 535e3 / (4 * 66 * 32), 1e-9);
}

TEST(frame_rate, of_each_chip_at_reset) {
    for (const auto& [module, rate] : {std::pair{"ssd1316-128x32", 100.9},
                                       {"ssd1315-128x64", 104.4},
                                       {"ssd1309-128x64", 101.9},
                                       {"ssd1305-128x32", 104.2},
                                       {"sh1106-128x64", 104.2},
                                       {"sh1107-64x128", 104.2}})
        EXPECT_NEAR(bare_chip{module}.state.frame_rate().value, rate, 0.05) << module;
}

TEST(frame_rate, follows_the_oscillator_tolerance) {
    EXPECT_NEAR(bare_chip(default_module_name, oscillator_speed::slow).state.frame_rate().value,
                333e3 / (54 * 64), 1e-9);
    EXPECT_NEAR(bare_chip(default_module_name, oscillator_speed::fast).state.frame_rate().value,
                407e3 / (54 * 64), 1e-9);
}

TEST(scan, stays_exact_to_the_display_clock_over_a_day) {
    bare_chip oled;
    oled.cmd("AF").state.advance(24h - 1ns);
    // 9250000 frames of 54 x 64 clocks at 370 kHz are exactly one day.
    EXPECT_EQ(oled.state.next_frame(), 24h);
}

TEST(scan, lights_100_ms_after_af) {
    bare_chip oled;
    oled.cmd("A5 AF").state.advance(100ms - 1ns);
    EXPECT_EQ(oled.state.still().lit_count(), 0);
    oled.state.advance(100ms);
    EXPECT_EQ(oled.state.still().lit_count(), 8192);
}

TEST(scan, tears_at_the_row_that_the_formula_gives) {
    for (const picoseconds delay : {1ms, 3ms, 7ms}) {
        bare_chip oled;
        light(oled, "A1 C8 20 00");
        oled.state.advance(oled.state.now() + delay);
        const picture torn = oled.data(0xFF, 1024).frames(1).state.last_frame();
        const int first_new_row = static_cast<int>(in_seconds(delay) / (54 / 370e3)) + 1;
        for (int y = 0; y < 64; ++y)
            EXPECT_EQ(torn.lit(5, y), y >= first_new_row) << "row " << y;
        EXPECT_EQ(oled.frames(1).state.last_frame().lit_count(), 8192);
    }
}

TEST(scan, runs_on_to_the_counters_end_when_mux_drops_below_it) {
    bare_chip oled;
    light(oled);
    const picoseconds start = oled.state.now();
    oled.state.advance(start + 5ms);
    EXPECT_NEAR(in_seconds(oled.cmd("A8 0F").state.next_frame() - start), 64 * 54 / 370e3, 1e-11);
}

TEST(fr, pulses_once_a_frame) {
    bare_chip oled;
    EXPECT_EQ(oled.state.next_fr_edge(), never);
    oled.cmd("AF");
    int rises = 0;
    while (oled.state.next_fr_edge() <= 1s) {
        oled.state.advance(oled.state.next_fr_edge());
        rises += oled.state.fr() ? 1 : 0;
    }
    EXPECT_EQ(rises, 107);
}

TEST(scroll, steps_by_each_chips_own_table) {
    struct table {
        const char* module;
        const char* setup;
        std::vector<int> frames;
    };
    for (const table& t :
         {table{"ssd1306-128x64", "26 00 00 {:02X} 07 00 FF", {5, 64, 128, 256, 3, 4, 25, 2}},
          {"sce049001-v01", "26 00 00 {:02X} 07 00 FF", {6, 32, 64, 128, 3, 4, 5, 2}},
          {"ssd1315-128x64", "26 00 00 {:02X} 07 00 7F", {6, 32, 64, 128, 3, 4, 5, 2}},
          {"ssd1316-128x32", "26 00 00 {:02X} 04 00 00 7F", {6, 32, 64, 128, 3, 4, 5, 2}},
          {"ssd1309-128x64", "26 00 00 {:02X} 07 00 00 7F", {5, 64, 128, 256, 2, 3, 4, 1}},
          {"ssd1305-128x32", "26 01 00 {:02X} 07", {6, 32, 64, 128, 3, 4, 2}}}) {
        for (std::size_t code = 0; code < t.frames.size(); ++code) {
            bare_chip oled{t.module};
            light(oled, "A0");
            oled.data(0x01).cmd(fmt::format(t.setup, code)).cmd("2F").frames(t.frames[code] - 1);
            EXPECT_TRUE(oled.state.ram().bit({0, 0})) << t.module << " code " << code;
            EXPECT_TRUE(oled.frames(1).state.ram().bit({0, 1})) << t.module << " code " << code;
        }
    }
}

TEST(scroll, moves_only_its_pages_wraps_and_leaves_ram_moved) {
    bare_chip oled;
    light(oled);
    oled.data(0x01).cmd("B1 00").data(0x01).cmd("27 00 01 07 01 00 FF 2F").frames(6).cmd("2E").frames(6);
    EXPECT_THAT(lit_now(oled), ElementsAre("0,0", "125,8"));
}

TEST(scroll, keeps_to_its_column_window) {
    bare_chip oled;
    light(oled);
    oled.cmd("09").data(0x01).data(0x02).cmd("26 00 00 07 00 05 09 2F").frames(2);
    EXPECT_THAT(lit_now(oled), ElementsAre("5,0", "10,1"));
}

TEST(scroll, diagonal_moves_up_within_the_scroll_area) {
    bare_chip oled;
    light(oled);
    oled.data(0x01).cmd("B1 00").data(0x02).cmd("A3 08 10 29 00 01 07 01 03 2F").frames(2);
    EXPECT_THAT(lit_now(oled), ElementsAre("0,0", "1,22")); // row 9, three up, round an area of rows 8 to 23
}

TEST(scroll, offset_and_start_line_must_lie_within_the_area) {
    const auto codes = [](const std::string& commands) {
        return run_text(lit_and_clear + "cmd A3 00 10\ncmd " + commands).codes();
    };
    EXPECT_THAT(codes("4F 29 00 00 00 07 0F 2F"), IsEmpty());
    EXPECT_THAT(codes("29 00 00 00 07 10 2F"), ElementsAre("cmd.bad_argument"));
    EXPECT_THAT(codes("50"), ElementsAre("cmd.bad_argument"));
}

TEST(scroll, of_a_day_ends_where_the_count_of_frames_says) {
    bare_chip oled;
    oled.cmd("A1 C8").clear().data(0x01).cmd("26 00 00 04 07 00 FF 2F AF").state.advance(24h);
    EXPECT_THAT(lit_now(oled), ElementsAre(fmt::format("{},0", 9'250'000 / 3 % 128)));
}

TEST(scroll, of_one_column_happens_once_at_the_next_frame) {
    bare_chip oled{"ssd1309-128x64"};
    light(oled);
    EXPECT_THAT(lit_now(oled.data(0x01).cmd("2D 00 00 01 07 00 00 7F")), ElementsAre("0,0"));
    EXPECT_THAT(lit_now(oled.frames(9)), ElementsAre("127,0"));
}

TEST(scroll, of_one_column_blanks_the_incoming_column_on_the_ssd1306) {
    bare_chip oled;
    light(oled);
    EXPECT_THAT(lit_now(oled.data(0x01).data(0x02).cmd("2D 00 00 01 07 00 7F").frames(2)),
                ElementsAre("0,1"));
}

TEST(fade, dims_every_8_frames_ends_dark_and_can_be_undone) {
    bare_chip oled;
    light(oled);
    const float full = oled.cmd("A5 23 21").state.still().at(0, 0);
    EXPECT_EQ(oled.frames(15).state.still().at(0, 0), full);
    EXPECT_LT(oled.frames(1).state.still().at(0, 0), full);
    EXPECT_EQ(oled.frames(1000).state.still().lit_count(), 0);
    EXPECT_EQ(oled.cmd("23 00").state.still().at(0, 0), full);
}

TEST(fade, blink_goes_dark_and_comes_back) {
    bare_chip oled;
    light(oled);
    const float full = oled.cmd("A5 23 30").state.still().at(0, 0);
    int frames = 0;
    while (oled.state.still().lit(0, 0) && ++frames < 1000)
        oled.frames(1);
    EXPECT_LT(frames, 1000);
    EXPECT_EQ(oled.frames(frames).state.still().at(0, 0), full);
}

TEST(fade, in_exists_on_the_ssd1316) {
    bare_chip oled{"zjy018"};
    light(oled);
    EXPECT_EQ(oled.cmd("A5 23 10").state.still().lit_count(), 0);
    EXPECT_EQ(oled.frames(8).state.still().lit_count(), 4096);
}

TEST(zoom, shows_each_of_the_first_32_rows_twice) {
    bare_chip oled;
    light(oled);
    EXPECT_THAT(lit_now(oled.cmd("B3").data(0x80).cmd("D6 01")), ElementsAre("0,62", "0,63"));
}

TEST(brightness, follows_contrast_duty_iref_and_voltage) {
    const auto light_of = [](const char* module, const char* setup, double vcc = 9) {
        bare_chip oled{module};
        return pixel_light(oled.cmd(setup).state.spec(), oled.regs(), volts{vcc});
    };
    const float usual = light_of("ssd1306-128x64", "");
    EXPECT_NEAR(light_of("ssd1306-128x64", "81 3F") / light_of("ssd1306-128x64", "81 FF"), 25.0 / 100,
                0.005); // Table 12-1
    EXPECT_FLOAT_EQ(light_of("ssd1306-128x64", "A8 1F"), 2 * usual);
    EXPECT_FLOAT_EQ(light_of("ssd1306-128x64", "AD 30") / light_of("ssd1306-128x64", "AD 10"), 240.0F / 150);
    EXPECT_LT(light_of("ssd1306-128x64", "", 5.5), usual);
    EXPECT_LT(light_of("ssd1306-72x40", "") * 10, light_of("ssd1306-72x40", "AD 30"));
}

TEST(current, matches_each_sheets_dc_table_with_every_pixel_lit) {
    struct figures {
        const char* module;
        const char* init;
        double vcc;
        double vbat;
    };
    for (const figures& f : {figures{"zjy018", "A8 1F 81 45 D9 22", 10, 13},
                             {"mt-2832tswfg02", "A8 1F 81 8F D9 1F", 10, 18},
                             {"sce049001-v01", "A8 1F 81 75 D9 1F", 5, 15.5},
                             {"htoled-096-e", "81 5F", 15, 0},
                             {"de-cb-128064a-w", "81 1F", 6, 0}}) {
        bare_chip oled{f.module};
        const module_spec& spec = oled.cmd(f.init).state.spec();
        const int all = spec.panel.width() * spec.panel.height();
        const auto current = [&](supply_kind supply, int lit) {
            return estimate_current(spec, oled.regs(), spec.usual_rails(supply), lit);
        };
        EXPECT_NEAR(current(supply_kind::external, all).panel.value, f.vcc, 1e-9) << f.module;
        EXPECT_NEAR(current(supply_kind::external, all / 2).panel.value, f.vcc / 2, 1e-9) << f.module;
        oled.cmd("8D 14 AF");
        EXPECT_NEAR(current(supply_kind::pump, all).vbat.value, f.vbat, 1e-9) << f.module;
    }
}

TEST(current, is_within_10_percent_of_larry_banks_measurements) {
    for (const auto& [contrast, lit, measured] : {std::tuple{"7F", 0, 0.47},
                                                  {"1F", 4096, 5.6},
                                                  {"7F", 4096, 8.1},
                                                  {"FF", 4096, 11.0},
                                                  {"1F", 8192, 10.3},
                                                  {"7F", 8192, 15.1},
                                                  {"FF", 8192, 20.7}}) {
        bare_chip oled;
        oled.cmd("8D 14 AF 81").cmd(contrast);
        const rail_levels rails{{volts{3.3}, volts{3.3}, volts{}}};
        EXPECT_NEAR(estimate_current(oled.state.spec(), oled.regs(), rails, lit).vbat.value, measured,
                    measured / 10);
    }
}

TEST(current, never_has_more_power_out_of_the_pump_than_in) {
    for (const std::string& name : builtin_module_names()) {
        bare_chip oled{name};
        const module_spec& spec = oled.state.spec();
        if (!spec.offers(supply_kind::pump))
            continue;
        registers regs = oled.cmd(spec.part->pump.enable_command).cmd("81 FF AF").regs();
        const rail_levels rails{{volts{3}, spec.rails[rail::vbat]->min, volts{}}};
        regs.pump_level = 0;
        for (const pump_level& level : spec.part->pump.levels) {
            const current_estimate current = estimate_current(spec, regs, rails, 1000);
            EXPECT_LT(current.panel.value * level.output.value, current.vbat.value * rails[rail::vbat].value)
                << name;
            ++regs.pump_level;
        }
    }
}

} // namespace
} // namespace oledsim::test
