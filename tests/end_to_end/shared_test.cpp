// Real drivers, real captures and faults met on real panels, read in place from the shared folder.
#include "model/base/text.h"
#include "testbench/image/picture_file.h"
#include "testbench/input/capture/readers.h"
#include "testbench/stimulus/signal_shapes.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

#include <filesystem>

namespace oledsim::test {
namespace {

/// "folder/name" of "folder/name.csv.gz".
std::string stem_of(const std::string& path) {
    return path.substr(0, path.find('.', path.rfind('/')));
}

std::string header_value(const std::string& script, const std::string& key) {
    const auto at = script.find("# " + key + ": ") + key.size() + 4;
    return script.substr(at, script.find('\n', at) - at);
}

TEST(drivers, each_stream_gives_its_picture_with_no_error_or_warning) {
    SKIP_WITHOUT_SHARED();
    const auto streams = files_in(shared_path("drivers"), ".oled");
    ASSERT_THAT(streams, Not(IsEmpty()));
    for (const std::string& path : streams) {
        const run result = run_file(path);
        EXPECT_EQ(encode_pbm(result.glass), read_file(stem_of(path) + ".pbm")) << path;
        EXPECT_THAT(result.codes(), IsEmpty()) << path;
    }
}

TEST(drivers, each_grey_or_colour_stream_gives_its_levels_with_no_error) {
    SKIP_WITHOUT_SHARED();
    const auto streams = files_in(shared_path("drivers-grey-colour"), ".oled");
    ASSERT_THAT(streams, Not(IsEmpty()));
    for (const std::string& path : streams) {
        const run result = run_file(path);
        EXPECT_EQ(encode_levels(result.glass),
                  read_file(stem_of(path) + (result.glass.depth().has_colour ? ".ppm" : ".pgm")))
            << path;
        EXPECT_THAT(result.errors(), IsEmpty()) << path;
    }
}

TEST(mistakes, each_gives_its_finding_exit_status_and_picture) {
    SKIP_WITHOUT_SHARED();
    const auto scripts = files_in(shared_path("mistakes"), ".oled");
    ASSERT_THAT(scripts, Not(IsEmpty()));
    for (const std::string& path : scripts) {
        SCOPED_TRACE(path);
        const run result = run_file(path);
        std::vector<std::string> expected;
        if (const std::string code = header_value(read_file(path), "finding"); code != "none")
            expected.push_back(code);
        if (contains(path, "spi-too-fast"))
            expected.emplace_back("panel.never_on"); // it has no AF
        if (contains(path, "no-control-byte"))
            expected.emplace_back("ram.unwritten_visible"); // mended, it still clears nothing
        if (contains(path, "address-shifted"))
            expected.emplace_back("input.no_traffic");
        EXPECT_EQ(result.codes(), expected);
        EXPECT_EQ(result.outcome.passed ? "0" : "1", header_value(read_file(path), "exit"));
        EXPECT_TRUE(!exists(stem_of(path) + ".pbm") ||
                    encode_pbm(result.glass) == read_file(stem_of(path) + ".pbm"));
    }
}

class cases : public testing::TestWithParam<const char*> {};

TEST_P(cases, hold) {
    SKIP_WITHOUT_SHARED();
    SKIP_WITHOUT_PROGRAM("python3");
    if (GetParam() == std::string{"avr"} && !(has_program("avr-gcc") && has_program("oledsim-avr")))
        GTEST_SKIP() << "this build cannot run AVR firmware, or avr-gcc is not installed";
    if (GetParam() == std::string{"linux"} && !can_exec())
        GTEST_SKIP() << "this build has no `oledsim exec`";
    // A case may compile a program against the library, which may have been built with sanitizers.
    const scratch folder;
    folder.write("g++", "#!/bin/sh\nPATH=${PATH#*:$HERE:} exec g++ " SANITIZER_FLAGS " \"$@\"\n");
    const shell_result result = folder.shell(
        fmt::format("chmod +x g++; HERE=$PWD PATH=$PWD:$PATH OLEDSIM={} python3 -B {} {}",
                    build_path("oledsim"), shared_path("cases/check"), shared_path("cases/") + GetParam()));
    EXPECT_EQ(result.status, 0) << result.out << result.err;
}

INSTANTIATE_TEST_SUITE_P(shared, cases,
                         testing::Values("faults", "timing", "captures", "source", "avr", "linux"),
                         [](const auto& given) { return given.param; });

TEST(captures, each_gives_its_bytes_and_picture_with_no_options) {
    SKIP_WITHOUT_SHARED();
    std::vector<std::string> paths = files_in(shared_path("captures/converted"), "");
    for (const char* ending : {".sr", ".gz", ".bytes.txt"})
        for (const std::string& path : files_in(shared_path("captures"), ending))
            paths.push_back(path);
    ASSERT_GE(paths.size(), 16U);
    for (const std::string& path : paths) {
        SCOPED_TRACE(path);
        const std::string original = shared_path("captures") + stem_of(path).substr(path.rfind('/'));
        const run result = run_file(path);
        EXPECT_TRUE(result.bytes_text == read_file(original + ".bytes.txt"));
        EXPECT_TRUE(!exists(original + ".pbm") || encode_pbm(result.glass) == read_file(original + ".pbm"));
        // The undersampled one has lost its AF, so its glass is dark.
        EXPECT_EQ(result.outcome.passed, !contains(path, "wb2-spi"));
        if (contains(path, "stm32")) {
            EXPECT_THAT(result.codes(), IsEmpty());
        }
    }
}

TEST(captures, verdicts) {
    SKIP_WITHOUT_SHARED();
    run_options by_pins;
    by_pins.drive = drive_mode::pins;
    const run stm32 = run_file(shared_path("captures/stm32-i2c.sr"), by_pins);
    EXPECT_EQ(stm32.row("i2c.t_hd").verdict, timing_verdict::undecidable);
    EXPECT_EQ(stm32.row("i2c.t_cycle").worst, 2500ns);
    EXPECT_TRUE(stm32.bytes_text == read_file(shared_path("captures/stm32-i2c.bytes.txt")));
    EXPECT_EQ(run_file(shared_path("captures/stm32-spi.sr")).row("spi.t_cycle").worst, 1500ns);
    EXPECT_THAT(run_file(shared_path("captures/wb2-spi-dsview.csv.gz")).codes(),
                ElementsAre("capture.undersampled"));
}

sample_window all_samples(waveform_reader reader, const std::string& name, const std::vector<int>& channels) {
    const input_file file{shared_path("captures/non-oled/" + name)};
    const auto source = reader(file, {});
    source->select(channels);
    waveform_chunk chunk;
    while (source->read(chunk)) {
    }
    return chunk.samples;
}

/// The address and the bytes of each I2C transfer.
std::vector<std::vector<unsigned>> transfers_in(const sample_window& samples) {
    std::vector<std::vector<unsigned>> transfers;
    unsigned shift = 0;
    int bits = 0;
    for (std::size_t i = 1; i < samples.size(); ++i) {
        if (samples[i - 1].levels == 0b11 && samples[i].levels == 0b01) {
            transfers.emplace_back();
            bits = 0;
        } else if (!transfers.empty() && !level_in(samples[i - 1], 0) && level_in(samples[i], 0)) {
            shift = (shift << 1 | (level_in(samples[i], 1) ? 1 : 0)) & 0xFF;
            if (++bits % 9 == 8)
                transfers.back().push_back(bits == 8 ? shift >> 1 : shift);
        }
    }
    return transfers;
}

TEST(format_samples, saleae_files_have_the_stated_edges) {
    SKIP_WITHOUT_SHARED();
    const sample_window csv = all_samples(read_waveform_csv, "logic2-raw-spi-lcd.csv.gz", {0, 1, 2, 3, 4});
    const sample_window sal = all_samples(read_saleae, "logic2-raw-spi-lcd.sal", {0, 1, 2, 3, 4});
    const auto edges = count_edges(csv);
    EXPECT_THAT(std::vector(edges.begin(), edges.begin() + 5), ElementsAre(211, 1, 68, 45451, 7135));
    EXPECT_TRUE(
        std::equal(csv.begin(), csv.end(), sal.begin(), sal.end(), [](const sample& a, const sample& b) {
            return a.levels == b.levels && b.time - a.time == 3017430500ns;
        }));

    const run lcd = run_file(shared_path("captures/non-oled/logic1-raw-spi-pcd8544.csv.gz"));
    EXPECT_EQ(lcd.bytes[byte_kind::command] + lcd.bytes[byte_kind::data], 1270U);
    EXPECT_THAT(lcd.bytes_text, testing::StartsWith("C 21\nC C8\nC 06\nC 13\nC 20\nC 0C\n"));
    EXPECT_EQ(lcd.row("spi.t_cycle").worst, 600ns);
}

TEST(format_samples, i2c_files_have_the_stated_transfers) {
    SKIP_WITHOUT_SHARED();
    const auto dsview = transfers_in(all_samples(read_dsview, "dsview-i2c.dsl", {1, 0}));
    ASSERT_EQ(dsview.size(), 137U);
    EXPECT_THAT(dsview[0], ElementsAre(0x27, 0x73, 0x61, 0x6C, 0x6C, 0x65, 0x6E));
    EXPECT_THAT(transfers_in(all_samples(read_vcd, "icarus-i2c.vcd", {21, 17})),
                ElementsAre(ElementsAre(0x2A, 0xAA)));
    for (const auto& [name, address] :
         {std::pair{"dsview-i2c.dsl", "27"}, {"icarus-i2c.vcd", "2A"}, {"logic1-i2c-table.csv", "24"}})
        EXPECT_THAT(run_file(shared_path("captures/non-oled/") + name).found("i2c.no_device").message,
                    testing::EndsWith(address));
    EXPECT_THAT(refusal_of(read_file(shared_path("captures/non-oled/logic1-spi-decoded-list.csv"))),
                HasSubstr("no D/C#"));
}

std::string commands_in(const std::string& bytes_text) {
    std::string commands;
    for (const std::string_view line : split(bytes_text, "\n"))
        commands += line[0] == 'C' ? line.substr(1) : "";
    return commands;
}

TEST(datasheets, each_pasted_init_gives_the_commands_of_its_trace) {
    SKIP_WITHOUT_SHARED();
    struct paste {
        const char* sheet;
        const char* from;
        const char* trace;
    };
    for (const paste& p : {paste{"ZJY018", "External setting", "zjy018-i2c-external"},
                           {"ZJY018", "Internal setting", "zjy018-i2c-pump"},
                           {"MT-2832TSWFG02", "External setting", "mt-2832tswfg02-i2c-external"},
                           {"MT-2832TSWFG02", "Internal setting", "mt-2832tswfg02-i2c-pump"},
                           {"SCE049001-V01", "void init()", "sce049001-v01-i2c-pump"},
                           {"DE-CB-128064A-W", "void Initial", "de-cb-128064a-w-spi4-external"},
                           {"HTOLED-096-E", "External setting", "htoled-096-e-i2c-external"}}) {
        const std::string sheet = read_file(shared_path(fmt::format("datasheets/{}.txt", p.sheet)));
        const auto begin = sheet.find(p.from);
        const auto end = sheet.find('}', sheet.find("(0xAF)", begin)) + 1;
        std::string trace = read_file(source_path(fmt::format("traces/{}.oled", p.trace)));
        if (const auto clear = trace.find("\n# clear()"); clear != std::string::npos)
            trace.erase(clear, trace.rfind("\ncmd AF") - clear); // the paste only calls it
        const run pasted = run_text(sheet.substr(begin, end - begin), on_module(p.sheet));
        EXPECT_EQ(commands_in(pasted.bytes_text), commands_in(run_text(trace).bytes_text)) << p.trace;
        EXPECT_EQ(contains(pasted.remarks(), "clear()"), contains(p.sheet, "HTOLED")) << p.trace;
    }
}

} // namespace
} // namespace oledsim::test
