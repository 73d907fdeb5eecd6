#include "testbench/image/picture_file.h"
#include "testbench/image/render.h"
#include "testbench/run/simulate.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

using namespace std::string_literals;

TEST(script, takes_bytes_as_people_write_them) {
    EXPECT_EQ(run_text("  CMD 0xae, A6h,a4\t# comment\n\n\tData FF * 2, 0*1\n").bytes_text,
              "C AE A6 A4\nD FF FF 00\n");
}

TEST(script, takes_times_as_people_write_them) {
    for (const char* wait : {"1.5ms", "1.5 MS", "1500us", "1500 \u00b5s", "1500\u03bcs", "1500 \xB5s",
                             "1500\xA6\xCCs", "1500\u00a0us", "0.0015s"})
        EXPECT_EQ(run_text("wait "s + wait).input_end, 1500us) << wait;
}

TEST(text, encodings_and_line_ends_change_nothing) {
    const std::string plain = "# caf\xE9 \xB3\xF5\xCA\xBC\ncmd AE\n\ncmd 20 03\n";
    const auto widened = [&](bool big_endian, std::size_t width) {
        std::string wide;
        for (const char c : plain)
            wide += big_endian ? std::string(width - 1, '\0') + c : c + std::string(width - 1, '\0');
        return wide;
    };
    const auto with_line_ends = [&](const char* end) {
        std::string text;
        for (const char c : plain)
            text += c == '\n' ? end : std::string{c};
        return text;
    };
    for (const std::string& text :
         {plain, "\xEF\xBB\xBF" + plain, "\xFF\xFE" + widened(false, 2), "\xFE\xFF" + widened(true, 2),
          widened(false, 2), widened(true, 2), "\xFF\xFE\0\0"s + widened(false, 4), with_line_ends("\r\n"),
          with_line_ends("\r"), plain.substr(0, plain.size() - 1)}) {
        const run result = run_text(text);
        EXPECT_EQ(result.bytes_text, "C AE\nC 20 03\n");
        EXPECT_EQ(result.found("cmd.bad_argument").where.source.line, 4U);
    }
}

TEST(script, mistakes_are_refused_with_line_and_cause) {
    for (const auto& [line, cause] :
         std::map<std::string, std::string>{{"cmnd AE", "did you mean 'cmd'?"},
                                            {"cmd 1FF", "not '1FF'"},
                                            {"cmd", "at least one byte"},
                                            {"data 00*0", "repeat count"},
                                            {"data 00*99999999999999999999", "repeat count"},
                                            {"data 00*0x10", "repeat count"},
                                            {"wait 100", "with its unit"},
                                            {"wait -1ms", "with its unit"},
                                            {"wait 9999h", "at most 100 days"},
                                            {"bus i2c 0Hz", "a clock from 1Hz"},
                                            {"bus can", "i2c, spi4, spi3, 6800 or 8080"},
                                            {"bus spi4", "bus cannot change"},
                                            {"bus spi4 1MHz mode1", "modes 0 and 3"},
                                            {"i2c F0 00", "not a 7-bit address"},
                                            {"timing t_css 5ns", "i2c has no t_css"},
                                            {"timing thd 5ns", "did you mean 't_hd'?"},
                                            {"power vdd 3.3", "a voltage such as"},
                                            {"power gnd 0V", "vdd, vbat, vcc or vpp"},
                                            {"pin res 2", "0 or 1"},
                                            {"module zjy18", "did you mean 'zjy018'?"},
                                            {"draw none.png", "none.png: cannot open"},
                                            {"address 78", "7-bit address is 0x3C"},
                                            {"cmd \x1B[2J", "'\\x1B[2J'"},
                                            {"cmd AE\0"s, "zero byte"}})
        EXPECT_THAT(refusal_of("bus i2c\ncmd AE\n" + line),
                    testing::AllOf(testing::StartsWith("input:3: "), HasSubstr(cause)))
            << line;
}

TEST(formats, an_unrecognised_file_is_told_which_are_read) {
    for (const std::string& content :
         {"# packages\npython3-812 installed\nzlib 1.2\n"s, "\xFF\xD8\xFF\xE0\0\x10JFIF"s})
        EXPECT_THAT(refusal_of(content),
                    testing::AllOf(HasSubstr(".oled script"), HasSubstr("VCD"), HasSubstr("sigrok .sr"),
                                   Not(HasSubstr("no statement"))));
    EXPECT_THAT(refusal_of("# packages\npython3-812 installed\n"),
                testing::StartsWith("input:2: the format is not recognised"));
}

TEST(formats, a_script_with_a_bad_first_line_is_still_a_script) {
    EXPECT_THAT(refusal_of("cmnd AE\n"),
                HasSubstr("input:1: there is no statement 'cmnd'; did you mean 'cmd'?"));
    EXPECT_THAT(refusal_of("my init\ncmd AE\n"), HasSubstr("input:1: there is no statement 'my'"));
}

TEST(script, limits) {
    EXPECT_THAT(refusal_of(""), HasSubstr("nothing to run"));
    EXPECT_THAT(refusal_of("cmd AE\n#" + std::string(9 << 20, 'x')),
                HasSubstr("input:2: the line is longer"));
    EXPECT_THAT(refusal_of("wait 2000h\nwait 2000h"), HasSubstr("input:2: the input lasts longer"));
    std::string many;
    for (int line = 0; line < 40; ++line)
        many += "data 00*4000000\n";
    EXPECT_THAT(refusal_of(many), HasSubstr("input:34: with its repeats"));
}

TEST(script, cannot_ask_for_what_the_module_lacks) {
    EXPECT_THAT(refusal_of("module zjy018\nbus spi4"), HasSubstr("input:2: zjy018 has no spi4 interface"));
    EXPECT_THAT(refusal_of("module htoled-096-e\npower vbat 3.7V"),
                HasSubstr("input:2: power: htoled-096-e has no VBAT"));
    EXPECT_THAT(refusal_of("module htoled-096-e\nsupply pump"), HasSubstr("no pump supply"));
}

TEST(options, override_the_script) {
    run_options options = on_module("SSD1306-128x32");
    options.bus = bus_kind::spi3;
    options.clock = hertz{5e6};
    const run result =
        run_text("module zjy018\nbus i2c 400kHz\ntiming t_hd 1ns\ni2c 3C 80 AE 40 01\ni2c 68 00 AF", options);
    EXPECT_EQ(result.module->name, "ssd1306-128x32");
    EXPECT_EQ(result.row("spi.t_cycle").worst, 200ns);
    EXPECT_EQ(result.bytes_text, "C AE\nD 01\n");
}

TEST(draw, is_upright_on_every_module_under_the_init_that_suits_it) {
    const std::map<std::string, std::string> inits{{"ssd1306-72x40", "A1 C8 A8 27 AD 30"},
                                                   {"ssd1306-96x16", "A1 C8 A8 0F DA 02"},
                                                   {"sh1106-128x64", "A1 C8"},
                                                   {"ssd1305-128x32", "A1 C8 D3 20"},
                                                   {"sce049001-v01", "A8 1F"},
                                                   {"sh1107-64x128", "D3 60"},
                                                   {"htoled-096-e", "20 09 A1 C8"},
                                                   {"ssd1312-128x32", "A1 D3 30"}};
    for (const auto& [module, init] : inits) {
        const scratch folder;
        folder.write("f #1.pbm", "P1\n# an F\n3 3\n1 1 1\n1 1 0\n1 0 0\n");
        const run result = run_file(folder.write(
            "a.oled",
            fmt::format("module {}\nsupply external\ncmd {}\ndraw \"f #1.pbm\"\ncmd AF", module, init)));
        EXPECT_THAT(lit_pixels(result.glass), ElementsAre("0,0", "1,0", "2,0", "0,1", "1,1", "0,2"))
            << module;
        EXPECT_THAT(result.codes(), IsEmpty()) << module;
    }
}

TEST(expect, compares_the_glass_at_that_point) {
    const scratch folder;
    folder.write("lit.pbm", "P4\n128 64\n" + std::string(1024, '\xFF'));
    const run result = run_file(
        folder.write("a.oled", "cmd 8D 14 81 20 A5 AF\nexpect lit.pbm\nwait 100ms\nexpect lit.pbm\ncmd AE"));
    EXPECT_EQ(result.found("picture.mismatch").count, 1U);
    EXPECT_EQ(result.found("picture.mismatch").where.source.line, 2U);
    EXPECT_THAT(result.found("picture.mismatch").message, HasSubstr("lights only 100 ms after AF"));
}

TEST(pictures, our_own_png_reads_back_at_any_contrast_and_colour) {
    for (const char* setup : {"module ssd1306-128x64-yellow-blue\ncmd 81 00\n", "cmd 81 FF\n"}) {
        const run result = run_text(setup + lit_and_clear + "data 5A*300");
        const glass& panel = result.module->panel;
        const input_file png{"a.png", encode_png(render_glass(result.glass, panel, usual_cell(panel)))};
        EXPECT_EQ(read_glass_picture(png, *result.module).levels.differences(result.glass), 0);
    }
}

TEST(pictures, broken_ones_are_refused) {
    const scratch folder;
    run_options options;
    for (const auto& [content, cause] :
         std::map<std::string, std::string>{{"P1\n128 64\n0101", "ends in row 1 of 64"},
                                            {"P1\n2 1\n02", ":3: expected 0 or 1"},
                                            {"P1 2 2 0101", "2x2, but the glass is 128x64"},
                                            {"P4 128 64\nabc", "cut off"},
                                            {"P1 99999 99999", "beyond the limit"},
                                            {"\x89PNG\r\n\x1A\nxx", "PNG is cut off or corrupt"},
                                            {"GIF89a", "neither a PNG nor a PBM"}}) {
        options.expect = folder.write("p", content);
        EXPECT_THAT(refusal_of("cmd AE", options), HasSubstr(cause));
    }
}

TEST(script, progress_counts_the_bytes_of_a_repeat) {
    const scratch folder;
    run_options options;
    options.input = folder.write("a.oled", "data 55*100000");
    std::vector<double> told;
    simulate(run_plan{options}, {}, [&](double done) { told.push_back(done); });
    ASSERT_GE(told.size(), 4U);
    EXPECT_TRUE(std::is_sorted(told.begin(), told.end()));
    EXPECT_LT(told.front(), 0.25);
    EXPECT_GT(told.back(), 0.75);
}

} // namespace
} // namespace oledsim::test
