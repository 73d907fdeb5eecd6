// PASS means a working panel, and a fault is told by its cause.
#include "model/bus/display.h"
#include "tests/support/runs.h"
#include "tests/support/wave.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

using testing::AllOf;
using testing::StartsWith;

run_options with_notes(run_options options = {}) {
    options.policy.show_notes = true;
    return options;
}

const std::string drawn = lit_and_clear + "data FF 81\nwait 200ms\n";

TEST(no_traffic, is_an_error_that_says_why) {
    wave deselected = spi_wave();
    deselected.spi_bits(0xAEAF, 16).spi_bits(0x8D14, 16);
    wave short_words = spi_wave();
    for (int i = 0; i < 8; ++i)
        short_words.spi(false, {0x05}, 4);
    for (const auto& [input, why] :
         std::map<std::string, std::string>{{"pin res 0\n" + lit_and_clear, "RES# was low"},
                                            {"power vdd off\n" + lit_and_clear, "VDD was off"},
                                            {"i2c 27 00 AF", "another address"},
                                            {"i2c 3C AE\ni2c 3C AF", "as control bytes"},
                                            {i2c_wave().vcd(), "SCL never moved"},
                                            {i2c_wave().i2c(0x3C, {}).vcd(), "nothing was written"},
                                            {deselected.vcd(), "CS# was high"},
                                            {short_words.vcd(), "4 of a word's 8 clocks"}}) {
        run_options options;
        if (why.find("CS#") == 0 || why[0] == '4')
            options.pins = {"sclk=SCLK", "sdin=MOSI", "cs=CS", "dc=DC"};
        const run result = run_text(input, options);
        EXPECT_THAT(result.errors(), Contains("input.no_traffic")) << why;
        EXPECT_THAT(result.found("input.no_traffic").message, HasSubstr(why));
        EXPECT_THAT(result.codes(), Not(Contains("panel.never_on")));
    }
}

TEST(no_traffic, is_not_hidden_by_an_init_script_nor_raised_by_a_script_that_sends_nothing) {
    const scratch folder;
    run_options options;
    options.init = folder.write("init.oled", lit_and_clear);
    EXPECT_THAT(run_text(i2c_wave().vcd(), options).errors(), ElementsAre("input.no_traffic"));
    EXPECT_THAT(run_text("reset 10us\nread 3C").errors(), IsEmpty());
}

TEST(dark_glass, fails_where_the_driver_meant_it_to_be_lit) {
    for (const auto& [script, code] : std::map<std::string, std::string>{
             {"cmd AE 8D 14 A1 C8\ndata 55", "panel.never_on"},
             {"cmd AE 8D 14 A1 C8\ndata 55\ncmd AE", "panel.never_on"},
             {"cmd 8D 14 DB AF", "panel.never_on"},
             {lit_and_clear + "reset 10us", "panel.never_on"},
             {drawn + "reset 10us\ndata 55", "reset.init_lost"},
             {drawn + "cmd AE AF\nreset 10us", "panel.dark"},
             {drawn + "cmd 8D 10\nwait 1s", "power.no_panel_supply"},
             {"module ssd1309-128x64\ncmd FD 16 A5 AF", "cmd.locked"},
             {"module ssd1306-64x32\ncmd A8 1F\n" + lit_and_clear + "data 18", "ram.off_glass"}}) {
        const run result = run_text(script);
        EXPECT_EQ(result.glass.lit_count(), 0);
        EXPECT_THAT(result.errors(), ElementsAre(code)) << script;
    }
}

TEST(dark_glass, passes_where_the_driver_made_it_so) {
    for (const std::string& script :
         {lit_and_clear, drawn + "cmd AE", drawn + "cmd AE\ndata 55", drawn + "cmd 21 00 7F\ndata 00*1024",
          drawn + "pin res 0", drawn + "cmd 23 20\nwait 9s", drawn + "data FF*1024\ncmd A7"}) {
        const run result = run_text(script);
        EXPECT_EQ(result.glass.lit_count(), 0);
        EXPECT_THAT(result.codes(), IsEmpty()) << script;
    }
    const run bare = run_text("cmd AE 8D 14 20 00 A1 C8\ndata 00*1024");
    EXPECT_THAT(bare.codes(), ElementsAre("panel.never_on"));
    EXPECT_TRUE(bare.outcome.passed);
}

TEST(dark_glass, of_a_capture_fails_only_if_it_shows_the_init_or_af) {
    EXPECT_TRUE(run_text(i2c_wave().i2c(0x3C, {0x40, 0x55, 0x55}).vcd()).outcome.passed);
    EXPECT_THAT(run_text(i2c_wave().i2c(0x3C, {0x00, 0xAF}).i2c(0x3C, {0x40, 0x55}).vcd()).errors(),
                ElementsAre("capture.no_init"));
}

TEST(a_cause, is_as_grave_as_its_symptoms_and_is_waived_with_them) {
    const std::string script = "cmd DB 8D 14 20 00 A1 C8 B0 00 10\ndata 55*1024\ncmd AF";
    const run result = run_text(script, with_notes());
    EXPECT_THAT(result.errors(), ElementsAre("cmd.incomplete"));
    EXPECT_EQ(result.found("power.no_panel_supply").follows_from, finding_code::cmd_incomplete);
    run_options options;
    options.policy.allowed = {"cmd.incomplete"};
    EXPECT_THAT(run_text(script, options).errors(), ElementsAre("power.no_panel_supply"));
    options.policy.allowed = {"power.no_panel_supply"};
    EXPECT_TRUE(run_text(script, options).outcome.passed);
}

TEST(a_cause, does_not_hide_what_does_not_follow_from_it) {
    const run result = run_text("i2c 3C 8D 14\ncmd 20 00 A1 C0\ndata 55*1024\ncmd AF");
    EXPECT_THAT(result.codes(), ElementsAre("i2c.control_byte", "panel.mirrored"));
}

TEST(a_cause, is_found_late_in_a_long_run_whose_record_stays_small) {
    const module_spec spec = builtin_module(default_module_name);
    display oled{spec};
    picoseconds time{};
    const byte_list frame(1024, 0x55);
    for (int i = 0; i < 5000; ++i) {
        oled.mark_boundary();
        oled.write(time, 1us, byte_kind::data, frame.data(), frame.size());
    }
    EXPECT_LT(oled.record().expand().items.size(), 100'000U);

    std::string script = lit_and_clear;
    for (int i = 0; i < 300; ++i)
        script += "cmd 21 00 7F 22 00 07\ndata 55*1024\n";
    const run result = run_text(script + "cmd 21 00 10 22 00 01\ndata 3C*32");
    EXPECT_THAT(result.codes(), ElementsAre("ram.window"));
    EXPECT_EQ(result.found("ram.window").where.source.line, 605U);
}

TEST(another_module, is_named_first_if_none_was_chosen) {
    const std::string script = "cmd AE A8 1F DA 02 8D 14 20 00 A1 C8\ndata 55*512\ncmd AF";
    const finding unnamed = run_text(script).found("panel.com_pins");
    EXPECT_THAT(unnamed.message, StartsWith("this traffic is clean on ssd1306-128x32"));
    EXPECT_THAT(unnamed.fix, StartsWith("Pass --module ssd1306-128x32"));
    const finding named = run_text(script, on_module("ssd1306-128x64")).found("panel.com_pins");
    EXPECT_THAT(named.message,
                AllOf(StartsWith("the pin configuration"), HasSubstr("clean on ssd1306-128x32")));
    EXPECT_THAT(run_text("cmd 8D 14 AF").found("ram.unwritten_visible").message, Not(HasSubstr("clean")));
}

TEST(unknown_opcode, is_a_note_unless_it_changes_what_is_seen) {
    const std::string init = "module ssd1309-128x64\n" + lit_and_clear;
    EXPECT_THAT(run_text(init + "cmd 21 00 7F\ndata 55").codes(), IsEmpty());
    EXPECT_THAT(run_text(init + "cmd 21 00 7F\ndata 55", with_notes()).codes(), ElementsAre("cmd.unknown"));
    EXPECT_THAT(run_text(init + "cmd 21 00 7F 23 30\ndata 55").found("cmd.unknown").message,
                StartsWith("23 is not"));
}

TEST(advice, is_not_what_the_driver_does_already) {
    EXPECT_THAT(run_text(drawn + "cmd 8D 10\nwait 1s").found("power.no_panel_supply").message,
                HasSubstr("switched off again"));
    std::string shifted = "module ssd1305-128x32\ncmd A1 C8 D3 20 AF\n";
    for (int page = 0; page < 4; ++page)
        shifted += fmt::format("cmd B{} 02 10\ndata 55 AA*127\n", page);
    EXPECT_THAT(run_text(shifted).found("ram.off_glass").fix,
                StartsWith("Change the column offset from 2 to 4."));
}

TEST(a_small_drawing, is_no_sign_of_a_short_buffer) {
    EXPECT_THAT(run_text("cmd 8D 14 20 00 A1 C8 AF\ndata 7E*16").codes(),
                ElementsAre("ram.unwritten_visible"));
}

TEST(offset, that_wraps_the_picture_is_reported_unless_the_driver_scrolls_by_it) {
    EXPECT_THAT(run_text("cmd D3 10\n" + drawn, on_module("ssd1306-128x64")).found("panel.mux").fix,
                StartsWith("Send D3 00."));
    EXPECT_THAT(run_text("cmd D3 00\n" + drawn + "cmd D3 10").codes(), IsEmpty());
    EXPECT_THAT(run_text("cmd D3 10 70\n" + drawn).codes(), IsEmpty());
    EXPECT_THAT(run_text("cmd 48\n" + drawn).codes(), IsEmpty());
    EXPECT_THAT(run_text("cmd 48\n" + drawn, with_notes()).codes(), ElementsAre("panel.mux"));
}

TEST(all_on, is_a_note_in_an_init_and_a_warning_over_the_picture) {
    EXPECT_THAT(run_text("cmd A5\n" + drawn).codes(), ElementsAre("panel.all_on"));
    EXPECT_THAT(run_text("cmd A5\n" + drawn + "cmd A4").codes(), IsEmpty());
    EXPECT_THAT(run_text("cmd A5\n" + drawn + "cmd A4", with_notes()).found("panel.all_on").message,
                HasSubstr("mA"));
}

TEST(pump_overload, is_a_note_on_the_peak_of_the_run) {
    const std::string flash = "cmd 81 FF\n" + drawn + "data FF*1024\nwait 50ms\ndata 00*1024";
    EXPECT_THAT(run_text(flash).codes(), IsEmpty());
    EXPECT_THAT(run_text(flash, with_notes()).found("power.pump_overload").message,
                HasSubstr("8192 lit pixels"));
}

} // namespace
} // namespace oledsim::test
