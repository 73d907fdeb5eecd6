// What is reported, and as much what is not.
#include "model/checks/darkness.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

TEST(control_bytes, that_alternate_with_commands_are_not_taken_for_a_wrong_co_bit) {
    EXPECT_THAT(run_text("i2c 3C 80 AE 80 A8 80 1F 80 DA 80 02 80 8D 80 14 80 AF 80").codes(),
                Not(Contains("i2c.control_byte")));
}

TEST(catalogue, is_in_the_order_of_its_codes_and_has_the_promised_names) {
    for (std::size_t i = 0; i < catalogue().size(); ++i)
        EXPECT_EQ(static_cast<std::size_t>(catalogue()[i].code), i);
    const std::map<severity, std::vector<const char*>> promised{
        {severity::error,
         {"i2c.t_cycle",
          "i2c.t_hstart",
          "i2c.t_sstart",
          "i2c.t_sstop",
          "i2c.t_sd",
          "i2c.t_hd",
          "i2c.t_idle",
          "i2c.t_low",
          "i2c.t_high",
          "i2c.t_r",
          "i2c.t_f",
          "spi.t_cycle",
          "spi.t_as",
          "spi.t_ah",
          "spi.t_css",
          "spi.t_csh",
          "spi.t_dsw",
          "spi.t_dhw",
          "spi.t_clkl",
          "spi.t_clkh",
          "spi.t_r",
          "spi.t_f",
          "reset.t_low",
          "i2c.no_device",
          "i2c.control_byte",
          "ram.write_while_scrolling",
          "power.no_panel_supply",
          "power.range",
          "power.bus_unpowered",
          "picture.mismatch"}},
        {severity::warning,
         {"i2c.no_stop", "spi.partial_byte", "cmd.unknown", "cmd.bad_argument", "cmd.incomplete",
          "ram.unwritten_visible", "ram.off_glass", "panel.com_pins", "panel.mux", "panel.mirrored",
          "panel.never_on", "power.sequence", "reset.missing", "capture.undersampled"}}};
    for (const auto& [level, names] : promised)
        for (const char* name : names)
            EXPECT_EQ(find_named(catalogue(), name).value().level, level) << name;
}

TEST(unknown_opcode, says_whose_it_is_and_what_its_argument_did) {
    const run result = run_text("module ssd1309-128x64\n" + lit_and_clear + "data 55");
    EXPECT_THAT(result.codes(), ElementsAre("cmd.unknown"));
    EXPECT_THAT(
        result.found("cmd.unknown").message,
        testing::AllOf(HasSubstr("8D is not an SSD1309 command, so its argument 14 moved the column to 64"),
                       HasSubstr("SSD1306")));
    EXPECT_THAT(result.found("cmd.unknown").fix, HasSubstr("Remove 8D and its argument."));
}

TEST(unknown_opcode, of_a_horizontal_mode_driver_is_one_finding_on_the_sh1106) {
    const run result =
        run_text("module sh1106-128x64\ncmd A1 C8 20 00 21 00 7F 22 00 07\ndata 55*1024\ncmd AF");
    EXPECT_THAT(result.codes(), ElementsAre("cmd.unknown"));
    EXPECT_THAT(result.found("cmd.unknown").message,
                HasSubstr("looks like SSD1306 code, and this chip has no horizontal mode"));
}

TEST(arguments, that_change_their_meaning_are_reported) {
    for (const char* bad : {"20 03", "21 00 80", "22 00 08", "21 20 10", "A8 40 A8 3F", "D9 F0",
                            "26 00 05 00 02 00 FF", "2F", "23 10"})
        EXPECT_THAT(run_text(lit_and_clear + "cmd " + bad).codes(), ElementsAre("cmd.bad_argument")) << bad;
}

TEST(arguments, that_real_drivers_send_are_notes_at_most) {
    run_options options;
    for (const char* harmless : {"22 00 FF", "20 10", "DB 40", "DA 10", "D3 40", "A8 01 A8 3F"}) {
        options.policy.show_notes = false;
        EXPECT_THAT(run_text(lit_and_clear + "cmd " + harmless, options).codes(), IsEmpty()) << harmless;
        options.policy.show_notes = true;
        EXPECT_THAT(run_text(lit_and_clear + "cmd " + harmless, options).codes(),
                    ElementsAre("cmd.off_datasheet"))
            << harmless;
    }
}

TEST(incomplete_command, is_found_when_its_argument_comes_as_data) {
    const run result = run_text(lit_and_clear + "cmd 81\ndata 00\ncmd 7F");
    EXPECT_THAT(result.codes(), ElementsAre("cmd.incomplete"));
    EXPECT_EQ(result.found("cmd.incomplete").where.source.line, 4U);
}

TEST(never_on, says_what_became_of_af) {
    EXPECT_THAT(run_text("cmd 8D 14 DB AF").found("panel.never_on").message,
                HasSubstr("AF was taken as an argument of DB"));
    EXPECT_THAT(run_text(lit_and_clear + "reset 10us").found("panel.never_on").message,
                HasSubstr("RES# fell just after AF"));
    EXPECT_THAT(run_text("data 8D 14 AF").errors(), ElementsAre("cmd.sent_as_data"));
}

TEST(dark_glass, has_its_reason) {
    for (const auto& [script, reason] :
         std::map<std::string, std::string>{{lit_and_clear, "all zeros"},
                                            {lit_and_clear + "cmd AE", "display is off"},
                                            {lit_and_clear + "wait 1s\npin res 0", "RES# is low"},
                                            {lit_and_clear + "cmd A5 23 20\nwait 9s", "faded out"},
                                            {"module ssd1306-64x32\ncmd A8 1F\n" + lit_and_clear + "data 18",
                                             "outside pages 0-3, columns 32-95"},
                                            {"cmd A5 AF", "no panel voltage"}}) {
        const run result = run_text(script);
        EXPECT_EQ(result.glass.lit_count(), 0);
        EXPECT_THAT(why_dark(result.state), HasSubstr(reason));
    }
}

TEST(noise, is_reported_only_if_the_glass_lights_over_it) {
    const std::string on = "cmd 8D 14 20 00 A1 C8 AF\n";
    EXPECT_THAT(run_text(on + "wait 70ms\ndata 00*1024").codes(), IsEmpty());
    EXPECT_THAT(run_text(on + "wait 1h\ndata 00*1024").codes(), ElementsAre("ram.unwritten_visible"));
    EXPECT_THAT(run_text("module ssd1306-128x32\ncmd A8 1F DA 02\n" + on + "data 00*512").codes(), IsEmpty());
}

TEST(off_glass, passes_over_fills_hidden_pages_that_get_shown_and_scrolling) {
    const std::string small = "module ssd1306-128x32\ncmd A8 1F DA 02\n" + lit_and_clear;
    EXPECT_THAT(run_text(small + "cmd B5\ndata 3C").codes(), ElementsAre("ram.off_glass"));
    EXPECT_THAT(run_text(small + "data FF*1024").codes(), IsEmpty());
    EXPECT_THAT(run_text(small + "data 3C\nwait 200ms\ncmd B4\ndata 18\ncmd 60").codes(), IsEmpty());
    EXPECT_THAT(run_text(small + "cmd B5\ndata 3C\ncmd 29 00 00 00 07 01 2F").codes(), IsEmpty());
}

TEST(mux, too_many_rows_are_fine_if_the_driver_draws_where_the_glass_is) {
    const std::string tall = "module ssd1306-64x48\n" + lit_and_clear;
    EXPECT_THAT(run_text(tall + "cmd B2 00 12\ndata 3C").codes(), IsEmpty());
    EXPECT_THAT(run_text(tall + "cmd B0 00 12\ndata 3C").codes(), ElementsAre("panel.mux"));
    EXPECT_THAT(run_text(tall).found("panel.mux").fix, testing::StartsWith("Send A8 2F. "));
}

TEST(mirrored, is_judged_by_the_remap_under_which_the_picture_was_drawn) {
    const std::string drawn = lit_and_clear + "data 3C\nwait 200ms\ncmd A0\nwait 50ms\ncmd C0\n";
    EXPECT_THAT(run_text(drawn).codes(), ElementsAre("panel.mirrored"));
    EXPECT_THAT(run_text(drawn + "data 3C").codes(), IsEmpty());
}

TEST(mirrored, on_htoled_when_only_the_mode_is_changed) {
    const auto codes = [](const std::string& setup) {
        return run_text("module htoled-096-e\ncmd " + setup + "\ndata 55*1024\ncmd AF").codes();
    };
    EXPECT_THAT(codes("20 09 A0 C8"), ElementsAre("panel.mirrored"));
    EXPECT_THAT(codes("20 09 A1 C8"), IsEmpty());
    EXPECT_THAT(codes("20 01 A0 C8"), IsEmpty());
}

TEST(pump_overload, is_not_raised_for_a_load_that_the_modules_sheet_lists) {
    EXPECT_THAT(run_text("module mt-2832tswfg02\ncmd A8 1F DA 02 81 8F D9 1F 8D 14 A5 AF").codes(),
                IsEmpty());
}

TEST(policy, waivers_and_strict) {
    const std::string script = "timing t_hd 1ns\ncmd 8D 14 AF";
    run_options options;
    EXPECT_FALSE(run_text(script, options).outcome.passed);
    options.policy.allowed = {"I2C.*"};
    EXPECT_TRUE(run_text(script, options).outcome.passed);
    options.policy.strict = true;
    EXPECT_FALSE(run_text(script, options).outcome.passed);
    options.policy.allowed.emplace_back("ram.unwritten_visible");
    EXPECT_EQ(run_text(script, options).outcome.waived.size(), 2U);
    options.policy.allowed = {"i2c.thd"};
    EXPECT_THAT(refusal_of(script, options), HasSubstr("did you mean 'i2c.t_hd'"));
}

TEST(policy, waiving_a_cause_does_not_hide_the_error_that_it_brings_about) {
    run_options options;
    EXPECT_THAT(run_text("i2c 3C 8D 14\ncmd AF", options).errors(), ElementsAre("i2c.control_byte"));
    options.policy.allowed = {"i2c.control_byte"};
    EXPECT_THAT(run_text("i2c 3C 8D 14\ncmd AF", options).errors(), ElementsAre("power.no_panel_supply"));
}

} // namespace
} // namespace oledsim::test
