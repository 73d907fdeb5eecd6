// Whole runs on the grey-scale and colour chips: their own traps, and their pictures.
#include "testbench/image/picture_file.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

/// A script from bytes in which brackets stand for D/C# high.
std::string script_of(const std::string& module, const std::string& bytes) {
    std::string script = "module " + module + "\ncmd ";
    for (std::size_t i = 0; i < bytes.size(); ++i)
        script += bytes[i] == '['        ? "\ndata "
                  : bytes[i] != ']'      ? bytes.substr(i, 1)
                  : i + 1 < bytes.size() ? "\ncmd"
                                         : "";
    return script + "\n";
}

std::string repeated(const std::string& text, int count) {
    std::string all;
    while (count-- > 0)
        all += text;
    return all;
}

const std::string init_1322 = "FD [12] AE B3 [91] CA [3F] A2 [00] A0 [06 11] B1 [E2] BE [07] A6 ";
const std::string frame_1322 = "15 [1C 5B] 75 [00 3F] 5C [FF*128 00*8064] AF";
const std::string init_1351 = "FD [12] FD [B1] AE B3 [F1] CA [7F] A2 [00] A0 [74] B1 [32] BE [05] A6 ";
const std::string frame_1351 = "15 [00 7F] 75 [00 7F] 5C [F8 00 00*32766] AF";
const std::string init_1327 = "AE A0 51 A8 7F A2 00 B3 00 B1 F1 BE 07 A4 ";
const std::string frame_1327 = "15 00 3F 75 00 7F [" + repeated("0F FF F0 00 ", 64) + "00*7936] AF";

std::string with(std::string text, const std::string& old, const std::string& changed) {
    return text.replace(text.find(old), old.size(), changed);
}

std::string without_brackets(std::string text) {
    text.erase(std::remove_if(text.begin(), text.end(), [](char c) { return c == '[' || c == ']'; }),
               text.end());
    return text;
}

struct trap {
    std::string module;
    std::string bytes;
    std::string code;
    /// Part of the message or the fix.
    std::string words;
};

TEST(graded_runs, sound_drivers_are_clean_on_every_bus_of_their_chip) {
    for (const auto& [module, bytes] :
         {std::pair{"ssd1322-256x64", init_1322 + frame_1322}, {"ssd1327-128x128", init_1327 + frame_1327}}) {
        const std::string script = script_of(module, bytes);
        const picture first = run_text(script).glass;
        for (const bus_kind bus : builtin_module(module).buses) {
            run_options options;
            options.bus = bus;
            const run result = run_text(script, options);
            EXPECT_THAT(result.codes(), IsEmpty()) << module << " " << name_of(bus);
            EXPECT_EQ(result.glass.lit_count(), 256);
            EXPECT_EQ(result.glass.differences(first), 0);
        }
    }
}

TEST(graded_runs, each_trap_is_one_finding_that_says_how_to_mend_it) {
    const std::string s1322 = "ssd1322-256x64";
    const std::string s1327 = "ssd1327-128x128";
    const std::string s1351 = "ssd1351-128x128";
    const std::vector<trap> traps{
        {s1322, init_1322 + with(frame_1322, "3F] 5C [", "3F "), "ram.no_write_command", "after 75"},
        {s1322, without_brackets(init_1322) + frame_1322, "cmd.incomplete", "takes arguments as data"},
        {s1322, init_1322 + "C1 " + frame_1322, "cmd.incomplete", "1 more data byte after C1"},
        {s1322, with(init_1322, "A6", "A4") + frame_1322, "panel.dark", "Send A6"},
        {s1322, with(init_1322, "CA [3F]", "CA [1F]") + frame_1322, "panel.mux", "Send CA 3F"},
        {s1322, with(init_1322, "06 11", "04 11") + frame_1322, "panel.mirrored", "A0 06 11"},
        {s1322, init_1322 + with(frame_1322, "1C 5B", "00 3F"), "ram.off_glass", "columns 28-91"},
        {s1322, init_1322 + "B8 [01 02 03 04 05 06 07 08] 00 " + frame_1322, "cmd.grey_table",
         "takes 15 arguments"},
        {s1322, init_1322 + "B8 [01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 70] " + frame_1322,
         "cmd.grey_table", "command 00"},
        {s1351, with(init_1351, "FD [B1] ", "") + frame_1351, "cmd.locked", "FD B1"},
        {s1351, with(init_1351, "74", "70") + frame_1351, "panel.colour_order", "Send A0 74"},
        {s1351, with(init_1351, "74", "54") + frame_1351, "panel.com_pins", "Send A0 74"},
        {s1351, with(init_1351, "A2 [00]", "A2 [20]") + frame_1351, "panel.mux", "Send A2 00"},
        {s1351, init_1351 + frame_1351 + " 15 [10 18] 75 [10 18] 5C [FF*128]", "ram.window",
         "15 10 17 75 10 17"},
        {s1351, init_1351 + "AB [41] " + frame_1351, "cmd.bad_argument", "16-bit bus"},
        {s1327, with(init_1327, "A0 51", "A0 53") + frame_1327, "ram.nibble_order", "Send A0 51"},
        {s1327, "AE A0 [51] A8 [7F] A2 [00] B3 [00] A4 " + frame_1327, "cmd.incomplete", "like their opcode"},
        {s1327, init_1327 + "B8 01 11 22 32 43 54 65 76 B3 00 AB 01 B1 F1 BC " + frame_1327, "cmd.grey_table",
         "swallowed"},
        {"ssd1331-96x64", "A0 72 25 00 00 5F 3F AF", "power.supply_select", "AD 8E"},
        {"ssd1306-128x64", init_1322 + frame_1322, "cmd.unknown", "--module ssd1322-256x64"},
    };
    for (const trap& each : traps) {
        SCOPED_TRACE(each.code + ": " + each.words);
        const run result = run_text(script_of(each.module, each.bytes) + "bus spi4\n");
        EXPECT_THAT(result.codes(), Contains(each.code));
        EXPECT_LE(result.codes().size(), each.code == "ram.off_glass" ? 2U : 1U)
            << testing::PrintToString(result.codes());
        EXPECT_THAT(result.found(each.code).message + " " + result.found(each.code).fix,
                    HasSubstr(each.words));
    }
}

TEST(graded_runs, a_stuck_dc_is_found_though_arguments_are_data) {
    const std::string bytes = without_brackets(init_1322 + frame_1322);
    EXPECT_THAT(run_text("module ssd1322-256x64\ndata " + bytes).codes(), ElementsAre("spi.dc_stuck"));
    EXPECT_THAT(run_text("module ssd1322-256x64\ncmd " + bytes).codes(), ElementsAre("spi.dc_stuck"));
}

TEST(graded_runs, power_up_keeps_to_the_waits_of_ssd1322_8_9) {
    const auto faults = [](const char* reset, const char* wait) {
        return run_text(
                   fmt::format("power vdd 3.3V\nwait 1ms\nreset {}\npower vcc 12V\nwait {}\n", reset, wait) +
                   script_of("ssd1322-256x64", init_1322 + frame_1322))
            .codes();
    };
    EXPECT_THAT(faults("100us", "299ms"), IsEmpty());
    EXPECT_THAT(faults("99us", "299ms"), ElementsAre("power.sequence"));
    EXPECT_THAT(faults("100us", "298ms"), ElementsAre("power.sequence"));
}

TEST(graded_pictures, draw_levels_and_expect_agree_with_pillow) {
    const scratch folder;
    if (folder.shell("/usr/bin/python3 -c 'import PIL'").status != 0)
        GTEST_SKIP() << "Pillow is not installed";
    folder.write("make.py", R"(from PIL import Image
c = Image.new('RGB', (96, 64))
c.putdata([(x * 255 // 95, y * 4, 255 - x - y) for y in range(64) for x in range(96)])
c.save('c.png')
c.save('c.ppm')
Image.merge('RGB', c.split()[::-1]).save('swapped.png')
open('c63.ppm', 'wb').write(b'P6\n96 64\n63\n' + bytes(v for r, g, b in c.getdata() for v in (r >> 3 << 1, g >> 2, b >> 3 << 1)))
g = Image.linear_gradient('L').rotate(90).resize((256, 64))
g.save('g.png')
open('g15.pgm', 'wb').write(b'P5\n256 64\n15\n' + bytes(v >> 4 for v in g.getdata()))
)");
    folder.write("c.oled", "module ssd1331-96x64\ncmd AD 8E A0 72\ndraw c.ppm\ncmd AF\n");
    folder.write("g.oled", script_of("ssd1322-256x64", init_1322) + "draw g.png\ncmd AF\n");
    const shell_result made =
        folder.shell("set -e; /usr/bin/python3 make.py; oledsim run c.oled --levels c.out --png seen.png "
                     "--gif c.gif --expect c.png; cmp c.out c63.ppm;"
                     "oledsim run g.oled --levels g.out --expect g.png; cmp g.out g15.pgm;"
                     "oledsim run c.oled --expect seen.png; oledsim run c.oled --expect c63.ppm; oledsim run "
                     "g.oled --expect g15.pgm;"
                     "/usr/bin/python3 -c \"from PIL import Image, ImageChops; g = Image.open('c.gif'); "
                     "g.seek(g.n_frames - 1);"
                     "d = ImageChops.difference(g.convert('RGB'), Image.open('seen.png')); assert max(e[1] "
                     "for e in d.getextrema()) < 32\"");
    EXPECT_EQ(made.status, 0) << made.out << made.err;
    const shell_result swapped = folder.shell("oledsim run c.oled --expect swapped.png");
    EXPECT_EQ(swapped.status, 1);
    EXPECT_THAT(folder.shell("sed -i s/72/76/ c.oled; oledsim run c.oled --expect c63.ppm").out,
                HasSubstr("red and blue have changed places"));
}

TEST(graded_pictures, a_damaged_pgm_is_refused_with_its_cause) {
    const module_spec spec = builtin_module("ssd1327-96x96");
    const auto refusal = [&](const std::string& bytes) -> std::string {
        try {
            read_picture(input_file{"a.pgm", bytes}, spec);
        } catch (const std::exception& error) {
            return error.what();
        }
        return "none";
    };
    for (const auto& [bytes, cause] : {std::pair{"P5\n2 2\n15\n\1\2\3", "cut off"},
                                       {"P2\n2 1\n15\n1 16\n", ":4: the value 16"},
                                       {"P3\n1 1\n0\n", "maximum"},
                                       {"P2 1 1 15 1 2", "more pixels"}})
        EXPECT_THAT(refusal(bytes), HasSubstr(cause));
    EXPECT_EQ(read_picture(input_file{"a.pgm", "P5 1 1 65535\n\x80\x01"}, spec).levels.levels(0, 0)[0], 8);
}

} // namespace
} // namespace oledsim::test
