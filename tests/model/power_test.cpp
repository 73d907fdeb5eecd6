#include "tests/support/bare_chip.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

std::vector<std::string> power_codes(const std::string& script) {
    std::vector<std::string> codes = run_text(script).codes();
    const auto other = [](const std::string& code) {
        return !starts_with(code, "power.") && !starts_with(code, "reset.");
    };
    codes.erase(std::remove_if(codes.begin(), codes.end(), other), codes.end());
    return codes;
}

TEST(pump, level_codes) {
    for (const auto& [setup, level] : {std::pair{"ssd1306-128x64\ncmd 8D 14", 7.5},
                                       {"ssd1306-128x64\ncmd 8D 15", 6.0},
                                       {"ssd1306-128x64\ncmd 8D 94", 8.5},
                                       {"ssd1306-128x64\ncmd 8D 95", 9.0},
                                       {"ssd1306-128x64\ncmd 8D 10", 0.0},
                                       {"zjy018\ncmd 8D 14", 9.0},
                                       {"zjy018\ncmd 8D 15", 7.5},
                                       {"ssd1312-128x64\ncmd 8D 12", 7.5},
                                       {"ssd1312-128x64\ncmd 8D 52", 8.0},
                                       {"ssd1312-128x64\ncmd 8D 72", 9.0},
                                       {"ssd1312-128x64\ncmd 8D 94", 10.0},
                                       {"ssd1315-128x64\ncmd 8D 94", 8.5},
                                       {"sh1106-128x64", 8.0},
                                       {"sh1106-128x64\ncmd 30", 6.4},
                                       {"sh1106-128x64\ncmd AD 8A", 0.0}}) {
        const run result = run_text(fmt::format("module {}\ncmd A5 AF", setup));
        EXPECT_EQ(result.state.panel_voltage().value, level) << setup;
        EXPECT_EQ(result.glass.lit_count() > 0, level > 0) << setup;
        EXPECT_EQ(result.errors(),
                  level > 0 ? std::vector<std::string>{} : std::vector<std::string>{"power.no_panel_supply"})
            << setup;
    }
}

TEST(pump, runs_only_while_the_display_is_on_and_takes_time_both_ways) {
    bare_chip oled;
    oled.state.set_rails(oled.state.spec().usual_rails(supply_kind::pump));
    oled.state.advance(1s);
    oled.cmd("8D 14").state.advance(2s);
    EXPECT_EQ(oled.state.panel_voltage().value, 0);
    oled.cmd("AF").state.advance(2005ms);
    EXPECT_THAT(oled.state.panel_voltage().value, testing::AllOf(testing::Gt(0), testing::Lt(7)));
    oled.state.advance(2100ms);
    EXPECT_EQ(oled.state.panel_voltage().value, 7.5);
    oled.cmd("AE").state.advance(2105ms);
    EXPECT_THAT(oled.state.panel_voltage().value, testing::AllOf(testing::Gt(1), testing::Lt(7.5)));
    oled.state.advance(2200ms);
    EXPECT_LT(oled.state.panel_voltage().value, 0.1);
}

TEST(pump, needs_vbat) {
    const run result = run_text("power vdd 3.3V\nreset 10us\n" + lit_and_clear + "cmd A5");
    EXPECT_EQ(result.glass.lit_count(), 0);
    EXPECT_THAT(result.codes(), ElementsAre("power.no_panel_supply"));
    EXPECT_THAT(result.found("power.no_panel_supply").message, HasSubstr("no VBAT"));
}

TEST(pump, needs_3v8_for_9_volts_on_the_ssd1316) {
    const auto at = [](const char* vbat) {
        return power_codes(
            fmt::format("module ssd1316-128x32\npower vdd 3V\npower vbat {}\nreset 5us\ncmd 8D 14 AF", vbat));
    };
    EXPECT_THAT(at("3.8V"), IsEmpty());
    EXPECT_THAT(at("3.7V"), ElementsAre("power.range"));
}

TEST(panel_supply, may_be_missing_for_less_time_than_the_glass_takes_to_light) {
    EXPECT_THAT(power_codes("cmd AF 8D 14\nwait 1s\ncmd 8D 10 AE"), IsEmpty());
    EXPECT_THAT(power_codes("cmd AF\nwait 1s\ncmd 8D 14"), ElementsAre("power.no_panel_supply"));
}

TEST(panel_supply, external_needs_no_pump) {
    run_options options;
    options.supply = supply_kind::external;
    const run result = run_text("cmd A5 AF", options);
    EXPECT_EQ(result.glass.lit_count(), 8192);
    EXPECT_THAT(result.codes(), IsEmpty());
}

TEST(rails, each_sheets_operating_and_absolute_limits) {
    struct range {
        const char* module;
        const char* rail;
        double min, max, absolute;
    };
    for (const range& r : {range{"zjy018", "vdd", 1.65, 3.3, 4},
                           {"zjy018", "vbat", 3.5, 4.2, 4.3},
                           {"zjy018", "vcc", 6.4, 9, 16},
                           {"mt-2832tswfg02", "vdd", 1.65, 3.3, 4},
                           {"mt-2832tswfg02", "vbat", 3.5, 4.2, 4.3},
                           {"mt-2832tswfg02", "vcc", 6.4, 9, 16},
                           {"sce049001-v01", "vdd", 1.65, 3.3, 4},
                           {"sce049001-v01", "vbat", 3.5, 4.2, 4.5},
                           {"sce049001-v01", "vcc", 8.5, 9.5, 15},
                           {"de-cb-128064a-w", "vdd", 1.65, 3.3, 4},
                           {"de-cb-128064a-w", "vcc", 6, 12.5, 15},
                           {"htoled-096-e", "vdd", 1.65, 3.5, 3.6},
                           {"htoled-096-e", "vpp", 8.5, 9.5, 10},
                           {"ssd1306-128x64", "vbat", 3.3, 4.2, 5},
                           {"ssd1306-128x64", "vcc", 7, 15, 16}}) {
        const auto message_at = [&](double level) {
            const run result = run_text(fmt::format(
                "module {}\npower vdd 3V\nreset 5us\npower {} {:.2f}V\ncmd 8D 14", r.module, r.rail, level));
            return result.errors().empty() ? "" : result.found("power.range").message;
        };
        SCOPED_TRACE(fmt::format("{} {}", r.module, r.rail));
        EXPECT_EQ(message_at(r.min) + message_at(r.max), "");
        for (const double level : {r.min - 0.01, r.max + 0.01, r.absolute})
            EXPECT_THAT(message_at(level), HasSubstr("operating range"));
        EXPECT_THAT(message_at(r.absolute + 0.01), HasSubstr("absolute maximum"));
    }
}

TEST(rails, vbat_may_be_tied_to_vdd_while_the_pump_is_unused) {
    EXPECT_THAT(
        power_codes(
            "module zjy018\npower vdd 2.8V\npower vbat 2.8V\nreset 5us\npower vcc 7.25V\nwait 100ms\ncmd AF\n"
            "wait 1s\ncmd AE\npower vcc off\nwait 100ms\npower vbat off\npower vdd off"),
        IsEmpty());
}

TEST(rails, may_ramp_and_decay_while_the_chip_is_not_used) {
    const std::string up = "pin res 0\npower vdd 1V\nwait 1ms\npower vdd 3.3V\nwait 1ms\npin res 1\ncmd AE\n";
    EXPECT_THAT(power_codes(up + "power vdd 1.2V\nwait 1ms\npower vdd 0.2V\n"), IsEmpty());
    EXPECT_THAT(power_codes(up + "power vdd 1.2V\ncmd AE\npower vdd off\n"), ElementsAre("power.range"));
}

TEST(rails, vbat_must_not_be_under_vdd) {
    const auto at = [](const char* vbat) {
        return power_codes(fmt::format(
            "module ssd1315-128x64\npower vdd 3.5V\npower vbat {}\nwait 25ms\nreset 5us\ncmd 8D 14 AF",
            vbat));
    };
    EXPECT_THAT(at("3.5V"), Not(Contains("power.range")));
    EXPECT_THAT(at("3.4V"), Contains("power.range"));
}

TEST(sequence, of_the_module_sheets) {
    for (const auto& [module, rail] : {std::pair{"zjy018", "vbat 3.8V"},
                                       {"mt-2832tswfg02", "vcc 7.25V"},
                                       {"sce049001-v01", "vbat 3.8V"},
                                       {"htoled-096-e", "vcc 9V"}}) {
        const std::string start = fmt::format("module {}\npower vdd 3V\nreset 5us\ncmd 8D {}\npower {}\n",
                                              module, contains(rail, "vbat") ? "14" : "10", rail);
        const std::string on = start + "wait 100ms\ncmd AF\nwait 200ms\n";
        const std::string off = fmt::format("power {} off\n", split(rail)[0]);
        SCOPED_TRACE(module);
        EXPECT_THAT(power_codes(fmt::format("{}cmd AE\n{}wait 100ms\npower vdd off", on, off)), IsEmpty());
        for (const std::string& wrong :
             {start + "wait 99ms\ncmd AF", fmt::format("{}cmd AE\n{}wait 99ms\npower vdd off", on, off),
              on + "cmd AE\npower vdd off", on + off + "cmd AE",
              fmt::format("module {}\npower {}\npower vdd 3V", module, rail)})
            EXPECT_THAT(power_codes(wrong), ElementsAre("power.sequence")) << wrong;
    }
}

TEST(sequence, of_the_chip_where_the_module_has_none) {
    const std::string on = "power vdd 3V\npower vbat 3.7V\nreset 5us\ncmd 8D 14 AF\nwait 1s\ncmd AE 8D 10\n";
    EXPECT_THAT(power_codes(on + "wait 100ms\npower vbat off\npower vdd off"), IsEmpty());
    EXPECT_THAT(power_codes(on + "wait 99ms\npower vbat off\npower vdd off"), ElementsAre("power.sequence"));
    EXPECT_THAT(power_codes("module de-cb-128064a-w\npower vdd 3V\npower vcc 12V\nreset 5us"),
                ElementsAre("power.sequence"));
    EXPECT_THAT(power_codes("module ssd1315-128x64\npower vdd 3V\nwait 19ms\nreset 5us"),
                ElementsAre("power.sequence"));
    EXPECT_THAT(power_codes("module ssd1315-128x64\npower vdd 3V\nwait 20ms\nreset 5us"), IsEmpty());
}

TEST(reset, held_low_through_power_up_counts_from_vdd) {
    EXPECT_THAT(power_codes("pin res 0\nwait 1ms\npower vdd 3V\nwait 3us\npin res 1\ncmd AE"), IsEmpty());
    EXPECT_THAT(power_codes("pin res 0\nwait 1ms\npower vdd 3V\nwait 2us\npin res 1\ncmd AE"),
                ElementsAre("reset.t_low"));
}

TEST(vdd, off_loses_bytes_and_ram) {
    const std::string up = "power vdd 3.3V\npower vbat 3.7V\nreset 5us\n";
    const run result = run_text(up + lit_and_clear + "power vdd off\ncmd A7\n" + up + "cmd 8D 14 AF");
    EXPECT_THAT(result.codes(), testing::IsSupersetOf({"power.bus_unpowered", "ram.unwritten_visible"}));
    EXPECT_FALSE(result.state.regs().inverted);
}

} // namespace
} // namespace oledsim::test
