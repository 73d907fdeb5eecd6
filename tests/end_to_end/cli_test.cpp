// The program itself: exit status, outputs, and what other tools make of them.
#include "model/base/text.h"
#include "testbench/image/picture_file.h"
#include "tests/support/runs.h"
#include "tests/support/wave.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace oledsim::test {
namespace {

using json = nlohmann::json;
using testing::AllOf;

class cli : public testing::Test {
protected:
    void SetUp() override {
        folder.write("good.oled", lit_and_clear + "data FF 81\n");
        folder.write("bad.oled", "timing t_hd 100ns\n" + lit_and_clear);
    }

    shell_result shell(const std::string& command) const { return folder.shell(command); }
    json report(const std::string& name) const { return json::parse(folder.read(name)); }

    scratch folder;
};

TEST_F(cli, exit_status_and_report) {
    const shell_result good = shell("oledsim run good.oled");
    EXPECT_EQ(good.status, 0);
    EXPECT_THAT(good.out,
                AllOf(testing::StartsWith("module: ssd1306-128x64 (the default"), HasSubstr("PASS: 0 errors"),
                      Not(HasSubstr("\x1B")), Not(HasSubstr("\u2588"))));
    EXPECT_EQ(good.err, "");
    const shell_result bad = shell("oledsim run - < bad.oled");
    EXPECT_EQ(bad.status, 1);
    EXPECT_THAT(
        bad.out,
        AllOf(
            HasSubstr(
                "<stdin>:2: error: the SDA hold after SCL falls is 100 ns; the minimum is 300 ns [i2c.t_hd]"),
            HasSubstr("2 | cmd AE"), HasSubstr("fix: ")));
    EXPECT_EQ(shell("gzip < bad.oled | oledsim run --allow 'i2c.*' - --strict").status, 0);
}

TEST_F(cli, a_wrong_command_line_is_status_2_with_its_cause) {
    for (const auto& [arguments, cause] :
         std::map<std::string, std::string>{{"", "no command"},
                                            {"rnu x", "no command 'rnu'"},
                                            {"run", "INPUT is required"},
                                            {"run good.oled --what", "--what"},
                                            {"run none", "none: cannot open"},
                                            {"run .", "is a folder"},
                                            {"run good.oled --clock 400", "--clock: expected a clock"},
                                            {"run good.oled --bus spi", "i2c, spi4, spi3, 6800 or 8080"},
                                            {"run good.oled --address 0x50", "0x3C or 0x3D"},
                                            {"run good.oled --module x", "no module 'x'"},
                                            {"run good.oled --png no/a.png", "no/a.png: cannot write"},
                                            {"run good.oled --pbm good.oled", "would be overwritten"},
                                            {"run good.oled --pbm - --json -", "two outputs"},
                                            {"run good.oled --vdd 5V", "runs on 1.65 V to 3.3 V"},
                                            {"run good.oled --pin scl=D0", "--pin does not apply"},
                                            {"run good.oled --function f", "C listing"},
                                            {"modules zjy19", "did you mean 'zjy018'"},
                                            {"explain i2c.thd", "did you mean 'i2c.t_hd'"}}) {
        const shell_result result = shell("oledsim " + arguments);
        EXPECT_EQ(result.status, 2) << arguments;
        EXPECT_THAT(result.err, AllOf(testing::StartsWith("oledsim: error: "), HasSubstr(cause)));
    }
}

TEST_F(cli, help_version_modules_and_explain) {
    EXPECT_THAT(shell("oledsim run --help").out, HasSubstr("--expect FILE"));
    EXPECT_THAT(shell("oledsim --version").out, testing::StartsWith("oledsim "));
    EXPECT_THAT(shell("oledsim modules").out, AllOf(HasSubstr("sce049001-v01"), HasSubstr("sh1107-64x128")));
    EXPECT_THAT(shell("oledsim modules HTOLED-096-E").out,
                AllOf(HasSubstr("spi4 limits, VDD from 2.4 V"), HasSubstr("0 ns to 900 ns"),
                      HasSubstr("A1 C8 A8 3F D3 00 DA 12 20 09")));
    EXPECT_THAT(shell("oledsim explain panel.mux").out,
                AllOf(HasSubstr("cause:"), HasSubstr("effect:"), HasSubstr("fix:"), HasSubstr("source:")));
}

TEST_F(cli, json_has_the_promised_shape) {
    const shell_result result = shell("oledsim run bad.oled --json -");
    EXPECT_THAT(result.err, HasSubstr("FAIL"));
    const json r = json::parse(result.out);
    EXPECT_EQ(r["schema"], 1);
    EXPECT_EQ(r["module"], "ssd1306-128x64");
    EXPECT_EQ(r["passed"], false);
    const json& first = r["findings"].at(0);
    EXPECT_TRUE(first["code"] == "i2c.t_hd" && first["severity"] == "error" && first["line"] == 2 &&
                first["count"] > 1 && first["time_ns"].is_number_integer() && first["message"].is_string() &&
                first["fix"].is_string())
        << first;
    EXPECT_THAT(r["timing"], Contains(json{{"code", "i2c.t_hd"},
                                           {"min_ns", 300},
                                           {"max_ns", nullptr},
                                           {"worst_ns", 100},
                                           {"margin_ns", -200},
                                           {"verdict", "fail"}}));
    EXPECT_TRUE(r["state"]["display_on"] == true && r["state"]["frame_hz"] == 107.06 &&
                r["state"]["vcc_volts"] == 7.5)
        << r["state"];
}

TEST_F(cli, users_text_stays_text_in_every_report) {
    SKIP_WITHOUT_PROGRAM("xmllint");
    folder.write("<a&\"\x1B[2J\xFF>", "module m.toml\ncmd 20 03 # \x1B[2J ]]>\n");
    folder.write(
        "m.toml",
        "name = \"$end <b>\\u001B\"\nchip = \"ssd1306\"\nglass = { segs = [0, 9], coms = [0, 9] }\n");
    const shell_result result = shell("oledsim run '<a'* --strict --json j --junit x --vcd v; xmllint "
                                      "--xpath 'string(//testsuite/@failures)' x; oledsim run v >/dev/null");
    EXPECT_EQ(result.status, 0) << result.err;
    EXPECT_THAT(result.out, AllOf(Not(HasSubstr("\x1B")), HasSubstr("<a&\"\\x1B[2J\\xFF>"),
                                  testing::ContainsRegex("\n2\n?$")));
    EXPECT_THAT(report("j")["findings"][0]["file"].get<std::string>(), testing::StartsWith("<a&\"\x1B[2J"));
}

TEST_F(cli, pictures_and_the_difference_image) {
    ASSERT_EQ(shell("oledsim run good.oled --png a.png --pbm a.pbm --gif a.gif && oledsim run good.oled "
                    "--expect a.png && oledsim run good.oled --expect a.pbm")
                  .status,
              0);
    EXPECT_THAT(folder.read("a.pbm"), testing::StartsWith("P1\n128 64\n1100"));
    const rgb_image png = decode_png(folder.read("a.png"), "");
    ASSERT_EQ(std::pair(png.width, png.height), std::pair(768, 384));
    EXPECT_TRUE(png.at(2, 2).green > 150 && png.at(5, 2).green == 0 &&
                png.at(14, 2).green < 20); // a dot, the gap, a dark dot
    EXPECT_FALSE(exists(folder.path("a.diff.png")));

    const shell_result differs = shell("oledsim run bad.oled --allow i2c.t_hd --expect a.pbm");
    EXPECT_EQ(differs.status, 1);
    EXPECT_THAT(differs.out, AllOf(HasSubstr("in 10 pixels"), HasSubstr("a.diff.png")));
    EXPECT_GT(decode_png(folder.read("a.diff.png"), "").at(2, 2).blue, 200);
    shell("mkdir results; oledsim run bad.oled --expect a.pbm --junit results/a.xml");
    EXPECT_EQ(folder.read("results/a.diff.png"), folder.read("a.diff.png"));
}

TEST_F(cli, the_gif_goes_from_dark_to_the_final_picture) {
    SKIP_WITHOUT_PROGRAM("convert");
    EXPECT_EQ(shell("oledsim run good.oled --gif a.gif && convert a.gif -coalesce f%02d.png && ! oledsim run "
                    "good.oled --expect f00.png && "
                    "oledsim run good.oled --expect $(ls f??.png | tail -1)")
                  .status,
              0);
}

TEST_F(cli, a_terminal_gets_the_panel_in_blocks) {
    SKIP_WITHOUT_PROGRAM("script");
    EXPECT_THAT(shell("NO_COLOR=1 script -qc 'stty cols 200; oledsim run good.oled' /dev/null").out,
                AllOf(HasSubstr("\u2502\u2588\u2580  "), Not(HasSubstr("\x1B"))));
    EXPECT_THAT(shell("TERM=xterm script -qc 'stty cols 80; oledsim run good.oled' /dev/null").out,
                AllOf(HasSubstr("\u259B "), HasSubstr("\x1B[")));
}

TEST_F(cli, the_glass_can_be_drawn_into_a_log) {
    EXPECT_THAT(shell("oledsim run good.oled --show-glass").out,
                AllOf(HasSubstr("\u259B "), Not(HasSubstr("\x1B"))));
}

TEST_F(cli, a_reader_that_stops_early_changes_neither_the_status_nor_standard_error) {
    for (const auto& [command, status] : std::map<std::string, int>{
             {"explain", 0}, {"modules", 0}, {"--help", 0}, {"decode good.oled", 0}, {"run bad.oled", 1}}) {
        const shell_result result = shell("exec 3> >(true); wait $!; oledsim " + command + " >&3");
        EXPECT_EQ(result.status, status) << command;
        EXPECT_EQ(result.err, "");
    }
}

TEST_F(cli, decode_lists_commands_in_words_with_findings_in_place) {
    folder.write("a.oled", "cmd D5 81 20 03\ndata 00*100\ndata FF\nread 3C\ncmd 26 00 01 07 03 00 FF 81");
    EXPECT_THAT(
        shell("oledsim decode a.oled").out,
        testing::ContainsRegex("1  D5 81 +oscillator 370 kHz typical, divided by 2 .53.5 frames/s.\n.*20 03 "
                               "+addressing mode page\n.*warning: 20 03: .*\n.*fix: .*\n"
                               ".*00.100 FF +data: 101 bytes from page 0, column 0\n.*.46. +read status\n.*1 "
                               "column right every 2 frames, pages 1-3.*\n.*still waiting for 1 argument"));
}

TEST_F(cli, a_written_vcd_replays_to_the_same_picture_bytes_and_verdicts) {
    std::vector<std::string> inputs = files_in(source_path("traces"), ".oled");
    inputs.push_back(folder.write(
        "a", "address 3D\ntiming t_r 301ns\ntiming t_sstart 599ns\nreset 2999ns\nread 3D\n" + lit_and_clear));
    inputs.push_back(folder.write("b", "bus spi3 3MHz mode3\nsupply external\ntiming t_dhw 14ns\ncmd A5 AF"));
    inputs.push_back(folder.write(
        "c", i2c_wave().i2c(0x3C, {0, 0x8D, 0x14, 0xAF}).sampled(500).vcd("Acquisition at 2 MHz")));
    for (const std::string& input : inputs) {
        SCOPED_TRACE(input);
        const shell_result result = shell("oledsim run " + input +
                                          " --vcd v --json 1.json --pbm 1.pbm --bytes 1.txt; oledsim run v "
                                          "--json 2.json --pbm 2.pbm --bytes 2.txt; "
                                          "cmp 1.pbm 2.pbm && cmp 1.txt 2.txt");
        EXPECT_EQ(result.status, 0) << result.err;
        for (const char* part : {"module", "passed", "timing", "state"})
            EXPECT_EQ(report("1.json")[part], report("2.json")[part]);
        EXPECT_EQ(report("1.json")["findings"].size(), report("2.json")["findings"].size());
    }
}

TEST_F(cli, a_written_vcd_decodes_to_the_same_bytes_in_sigrok) {
    SKIP_WITHOUT_PROGRAM("sigrok-cli");
    folder.write("a.oled", "power vdd 3V\nreset 5us\ncmd AE 8D 14 AF\ndata 5A 00 FF\n");
    ASSERT_EQ(shell("oledsim run a.oled --vcd i2c.vcd; oledsim run a.oled --bus spi4 --vcd spi.vcd; ls "
                    "i2c.vcd spi.vcd")
                  .status,
              0);
    const auto last_words = [&](const std::string& command) {
        return shell(command + " | awk '{printf \"%s \", $NF}'").out;
    };
    EXPECT_EQ(last_words("sigrok-cli -i i2c.vcd -I vcd -P i2c:scl=scl:sda=sda -A i2c=data-write:nack:stop"),
              "00 AE 8D 14 AF Stop 40 5A 00 FF Stop ");
    EXPECT_EQ(last_words("sigrok-cli -i spi.vcd -I vcd -P spi:clk=sclk:mosi=sdin:cs=cs -A spi=mosi-data"),
              "AE 8D 14 AF 5A 00 FF ");
}

TEST_F(cli, a_failed_run_leaves_good_files_alone) {
    folder.write("late.oled", "data 00*100000\ndraw none.png\n");
    folder.write("long.oled", "data 55*4000000\ndata 55*4000000\ndata 55*4000000\ndata 55*4000000\n");
    for (const auto& [command, cause] : std::map<std::string, std::string>{
             {"oledsim run late.oled --bytes kept", "none.png"},
             {"oledsim run good.oled --bytes kept --json /dev/full",
              "/dev/full: cannot write: No space left"},
             {"ulimit -f 8; oledsim run good.oled --bytes kept --pbm big",
              "big: cannot write: File too large"},
             {"oledsim run good.oled --bytes kept --vcd - | true; exit ${PIPESTATUS[0]}",
              "standard output: cannot write: Broken pipe"},
             {"timeout --preserve-status -s INT 0.5 oledsim run long.oled --drive pins --bytes kept",
              "interrupted"}}) {
        folder.write("kept", "good");
        const shell_result result = shell(command);
        EXPECT_EQ(result.status, 2) << command;
        EXPECT_THAT(result.err, HasSubstr(cause));
        EXPECT_EQ(shell("cat kept; ls -A | grep -e oledsim- -e big").out, "good") << command;
    }
}

TEST_F(cli, vcd_scan_shows_each_display_clock_and_reads_back) {
    folder.write("scan.oled", lit_and_clear + "data 01\nwait 110ms\n");
    ASSERT_EQ(shell("oledsim run scan.oled --vcd scan.vcd --vcd-scan && oledsim run scan.vcd").status, 0);
    const auto changes = [&](const std::string& name, const std::string& value) {
        return std::stoi(
            shell(fmt::format("grep -cxE \"{}$(awk '$5 == \"{}\" {{print $4}}' scan.vcd)\" scan.vcd", value,
                              name))
                .out);
    };
    // 110 ms at 370 kHz, in rows of 54 clocks. The pixel is on pad 127, in the one frame that begins after
    // tAF.
    EXPECT_NEAR(changes("dclk", "1"), 40700, 54);
    EXPECT_NEAR(changes("phase", "r3 "), 40700 / 54.0, 2);
    EXPECT_EQ(changes("seg", "b0{4}10{127} "), 1);
}

TEST_F(cli, a_signal_stops_a_vcd_of_a_long_wait) {
    folder.write("long.oled", lit_and_clear + "wait 8000000s\n");
    const shell_result result =
        shell("timeout --preserve-status -s INT -k 20 0.5 oledsim run long.oled --vcd long.vcd");
    EXPECT_EQ(result.status, 2);
    EXPECT_FALSE(exists(folder.path("long.vcd")));
}

TEST_F(cli, at_takes_the_picture_at_a_time_or_when_it_was_last_lit) {
    const std::string start = "cmd 8D 14 20 00\ndata 01*1024\ncmd AF\nwait 200ms\ndata 03*1024\nwait 100ms\n";
    folder.write("cleared.oled", start + "data 00*1024\n");
    folder.write("off.oled", start + "cmd AE\n");
    const auto lit_at = [&](const std::string& arguments) {
        const std::string rows =
            shell("oledsim run --pbm - " + arguments).out.substr(std::string{"P1\n128 64\n"}.size());
        return std::count(rows.begin(), rows.end(), '1');
    };
    EXPECT_EQ(lit_at("cleared.oled --at 50ms"), 0); // within tAF
    EXPECT_EQ(lit_at("cleared.oled --at 200ms"), 1024);
    EXPECT_EQ(lit_at("cleared.oled --at 300ms --drive pins"), 2048);
    EXPECT_EQ(lit_at("cleared.oled --at 1h"), 0);
    EXPECT_EQ(lit_at("cleared.oled --at last-lit"), 2048);
    EXPECT_EQ(lit_at("off.oled --at last-lit"), 2048);
    EXPECT_EQ(shell("oledsim run off.oled --at 300ms --pbm a.pbm; oledsim run cleared.oled --at last-lit "
                    "--expect a.pbm")
                  .status,
              0);
    EXPECT_EQ(shell("oledsim run cleared.oled --at 200ms --expect a.pbm").status, 1);
}

TEST_F(cli, every_finding_has_an_example_that_raises_it_and_nothing_else) {
    shell("ln -s " + source_path("examples"));
    for (const catalogue_entry& entry : catalogue()) {
        if (is_timing_limit(entry.code) && is_the_displays(static_cast<interval>(entry.code)))
            continue; // the model keeps its own promises
        folder.write("example.oled", entry.example.script);
        if (contains(entry.example.command, "oledsim exec") && !can_exec())
            continue;
        if (contains(entry.example.command, "avr-gcc") &&
            !(has_program("avr-gcc") && has_program("oledsim-avr")))
            continue;
        std::string command = entry.example.command;
        command.insert(std::min(command.find(" -- "), command.size()), " --json r.json");
        shell("rm -f r.json; " + command);
        std::vector<std::string> codes;
        for (const json& each : report("r.json")["findings"].get<std::vector<json>>())
            if (!each.contains("follows_from"))
                codes.push_back(each["code"]);
        EXPECT_THAT(codes, ElementsAre(entry.name));
    }
}

TEST_F(cli, the_findings_page_is_the_catalogue) {
    EXPECT_EQ(shell("oledsim explain --markdown").out, read_file(source_path("docs/findings.md")))
        << "run: build/oledsim explain --markdown > docs/findings.md";
}

} // namespace
} // namespace oledsim::test
