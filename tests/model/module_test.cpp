#include "model/base/input_error.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

const std::string minimal =
    "name = \"mine\"\nchip = \"SSD1306\"\n[glass]\nsegs = [10, 49]\ncoms = [0, 15]\npins = 0x02\n";

std::string error_in(const std::string& text) {
    try {
        parse_module(text, "m.toml");
    } catch (const input_error& error) {
        return error.what();
    }
    return "accepted";
}

TEST(builtin_modules, load_under_their_own_names_in_any_case) {
    for (const std::string& name : builtin_module_names())
        EXPECT_EQ(builtin_module(name).name, name);
    EXPECT_EQ(builtin_module("ZJY018").panel.width(), 128);
    EXPECT_EQ(builtin_module("htoled-096-e").panel.height(), 128);
}

TEST(module_file, works_like_a_builtin_one_and_its_limits_win_over_the_chips) {
    const scratch folder;
    folder.write("mine.toml", minimal + "[[timing]]\nbus = \"i2c\"\nt_cycle = \"1us\"\n");
    const run result = run_file(folder.write("a.oled", "module mine.toml\nbus i2c 1MHz\ncmd 8D 14 20 00 A8 "
                                                       "0F DA 02\ndata 00*256\ncmd B0 0A\ndata 01\ncmd AF"));
    EXPECT_THAT(result.codes(), IsEmpty());
    EXPECT_THAT(lit_pixels(result.glass), ElementsAre("0,0"));
    EXPECT_EQ(result.row("i2c.t_hd").limit.min, 300ns);
}

TEST(address, of_a_module_without_sa0_is_fixed) {
    EXPECT_THAT(run_text("module zjy018\naddress 3D\ncmd AE\n").found("i2c.no_device").fix,
                HasSubstr("no SA0 pin"));
    run_options options = on_module("zjy018");
    options.address = i2c_address::sa0_high;
    EXPECT_THAT(refusal_of("cmd AE\n", options), HasSubstr("always 3C"));
    EXPECT_THAT(error_in("address = 0x78\n" + minimal), HasSubstr("m.toml:1"));
}

TEST(module_file, mistakes_are_named_with_their_line) {
    for (const auto& [text, message] : std::map<std::string, std::string>{
             {"name = ", "m.toml:1: not valid TOML"},
             {"format = 2\nnew_key = 1", "m.toml:1: format: this oledsim reads module files up to format 1"},
             {"name = \"x\"\nchip = \"ssd9\"", "m.toml:2: chip: unknown chip 'ssd9'"},
             {"name = \"x\"\nchip = \"ssd1306\"", "'glass' is missing"},
             {minimal + "color = \"blue\"", "m.toml:7: glass: unknown key 'color'; did you mean 'colour'?"},
             {minimal + "colour = \"puce\"", "m.toml:7: glass.colour: expected white"},
             {"name = \"x\"\nchip = \"ssd1316\"\n[glass]\nsegs = [0, 127]\ncoms = [0, 39]",
              "m.toml:5: glass.coms: expected a whole number from 0 to 38"},
             {"name = \"x\"\nchip = \"ssd1309\"\nsupplies = [\"pump\"]",
              "m.toml:3: supplies: 'pump' is not possible here"},
             {minimal + "[power]\nvdd = { min = 3.4 }", "m.toml:8: power.vdd: expected min <= max"},
             {minimal + "[[timing]]\nbus = \"i2c\"\nt_hd = 300", "m.toml:9: timing.t_hd: expected a time"},
             {minimal + "[[timing]]\nbus = \"spi3\"\nt_as = \"1ns\"",
              "m.toml:9: timing: unknown key 't_as'"}})
        EXPECT_THAT(error_in(text), HasSubstr(message));
}

} // namespace
} // namespace oledsim::test
