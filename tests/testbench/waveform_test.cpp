// One waveform in each file format, whole and damaged.
#include "model/base/text.h"
#include "testbench/input/capture/readers.h"
#include "testbench/io/file_preview.h"
#include "tests/support/runs.h"
#include "tests/support/wave.h"
#include "tests/support/zip_of.h"

#include <fmt/format.h>

#include <cstring>

namespace oledsim::test {
namespace {

const std::string traffic = "C AE 20 03\nD 5A FF\n";

wave sample_wave() {
    return i2c_wave().i2c(0x3C, {0x00, 0xAE, 0x20, 0x03}).i2c(0x3C, {0x40, 0x5A, 0xFF});
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
    return text;
}

std::string little_endian(std::uint64_t value, int bytes) {
    std::string text;
    for (int i = 0; i < bytes; ++i)
        text += static_cast<char>(value >> 8 * i);
    return text;
}

void expect_traffic(const std::string& content, picoseconds resolution, const run_options& options = {}) {
    const run result = run_text(content, options);
    EXPECT_EQ(result.bytes_text, traffic);
    EXPECT_EQ(result.traits.resolution, resolution);
    EXPECT_EQ(result.row("i2c.t_cycle").worst, 2700ns);
    EXPECT_THAT(result.errors(), IsEmpty());
}

TEST(vcd, as_simulators_write_it) {
    std::string text = "$timescale\n\t100 fs\n$end\n$scope module tb $end\n$var wire 1 # clk $end\n$var reg "
                       "1 0$ rst $end\n$var parameter 32 p N $end\n"
                       "$var real 64 r level $end\n$scope module dut $end\n$var wire 1 $ scl $end\n$var wire "
                       "1 10 sda_out $end\n$var wire 1 1 sda $end\n$upscope $end\n"
                       "$var wire 1 $ i2c_scl $end\n$upscope $end\n$enddefinitions $end\n$dumpall\nb11 "
                       "p\n$end\n#0\n$dumpvars\nx$\nx1\n00$\nr1.5 r\n$end\n";
    for (const auto& [time, levels] : sample_wave().changes)
        text += fmt::format("#{0}\n0$\n#{0}\n$comment 1$ $end\n{1}$\n{2}1\n{3}#\n", time * 10'000,
                            (levels & 1) != 0 ? 'z' : '0', (levels & 2) != 0 ? 'Z' : '0', time / 100 % 2);
    expect_traffic(text, {});
}

TEST(vcd, with_the_bus_in_a_vector) {
    std::string text = "$timescale 1ns $end $var wire 4 ! gpio [7:4] $end $enddefinitions $end\n";
    for (const auto& [time, levels] : sample_wave().changes)
        text += fmt::format("#{} b{:b} !\n", time, levels << 1);
    expect_traffic(text, {});
    EXPECT_THAT(run_text(text).remarks(), HasSubstr("scl = gpio[5]?, sda = gpio[6]?"));
}

TEST(vcd, without_a_real_timescale_has_its_timing_unchecked) {
    const run result = run_text(replaced(sample_wave().vcd(), "1 ns", "1s"));
    EXPECT_EQ(result.bytes_text, traffic);
    EXPECT_EQ(result.row("i2c.t_cycle").verdict, timing_verdict::unchecked);
}

TEST(vcd, damage_is_refused_with_its_line) {
    const std::string head = "$timescale 1ns $end\n$var wire 1 ! scl $end\n$var wire 1 \" sda "
                             "$end\n$enddefinitions $end\n#10 1!\n";
    for (const auto& [tail, cause] :
         std::map<std::string, std::string>{{"#5", "time goes backwards"},
                                            {"1?", "no $var declares"},
                                            {"#1e3", "expected a time"},
                                            {"#99999999999999999999", "beyond the limit"},
                                            {"b12 !", "binary digits"},
                                            {"b1", "cut off"},
                                            {"hello", "no $var declares"},
                                            {"?", "expected a time or a value"},
                                            {"$comment", "has no $end"}})
        EXPECT_THAT(refusal_of(head + tail),
                    testing::AllOf(testing::StartsWith("input:6: "), HasSubstr(cause)))
            << tail;
    EXPECT_THAT(refusal_of(head.substr(0, 43)), HasSubstr("ends before $enddefinitions"));
    EXPECT_THAT(refusal_of(head.substr(20)), HasSubstr("no $timescale"));
    EXPECT_THAT(refusal_of(replaced(std::string(300, 'x'), "x", "$scope module a $end\n")),
                HasSubstr("input:201: scopes are nested"));
}

/// From line 5 on, a time and a level on lines of their own, all of one length.
std::string regular_vcd(int changes) {
    std::string text = "$timescale 1ns $end\n$var wire 1 ! scl $end\n$var wire 1 \" sda $end\n"
                       "$var real 64 % level $end $enddefinitions $end\n";
    for (int i = 0; i < changes; ++i)
        text += fmt::format("#{}\n{}!\n", 10'000'000 + 10 * i, i % 2);
    return text;
}

TEST(vcd, damage_deep_in_regular_text_is_refused_with_its_line) {
    const std::string whole = regular_vcd(3000);
    for (const auto& [damage, refusal] : std::map<std::string, std::string>{
             {"#10019989\n0!", "input:4005: time goes backwards, from #10019990 to #10019989"},
             {"#1002000:\n0!", "input:4005: expected a time"},
             {"#1002/000\n0!", "input:4005: expected a time"},
             {"#10020000\n0?", "input:4006: no $var declares"},
             {"#10020000\n2!", "input:4006: expected a time or a value"},
             {"#10020000\n0!\nr1 ?", "input:4007: no $var declares"}}) {
        const std::string text = replaced(whole, "#10020000\n0!", damage);
        EXPECT_THAT(refusal_of(text), testing::StartsWith(refusal));
        EXPECT_THAT(refusal_of(replaced(text, "\n", "\r\n")), testing::StartsWith(refusal));
    }
}

TEST(vcd, lines_are_counted_where_some_have_two_changes) {
    for (const char* some : {"000\n0!", "10\n1!"}) {
        const std::string text = replaced(regular_vcd(9000), some, some + std::string{" 1\""});
        EXPECT_THAT(refusal_of(text + "?"), testing::StartsWith("input:18005: "));
    }
}

TEST(vcd, with_each_change_on_the_line_of_its_time_is_recognised_from_its_start_alone) {
    const std::string text = replaced(replaced(regular_vcd(5000), "\n0!", " 0!"), "\n1!", " 1!");
    const input_file file{"input", text + "$comment far down $end\n"};
    EXPECT_EQ(file_preview{file}.lines().size(), 4U);
}

TEST(vcd, a_time_that_is_repeated_amid_regular_text_is_one_instant) {
    const input_file file{"input", replaced(regular_vcd(2000), "#10010000\n0!",
                                            "#10010000\n0!\nr2.5 %\n#10010000\n1!\n#10010000\n0\"\n0!")};
    const auto reader = read_vcd(file, {});
    reader->select({0, 1});
    waveform_chunk all;
    while (reader->read(all)) {
    }
    ASSERT_EQ(all.samples.size(), 2000U);
    for (int i = 0; i < 2000; ++i) {
        ASSERT_EQ(all.samples[i].time, 10ms + i * 10ns);
        ASSERT_EQ(all.samples[i].levels, (i < 1000 ? 2U : 0U) + i % 2);
    }
}

std::vector<picoseconds> times_of_first_channel(waveform& reader) {
    reader.select({0});
    std::vector<picoseconds> times;
    for (waveform_chunk chunk; reader.read(chunk); chunk.samples.clear())
        for (const sample& each : chunk.samples)
            times.push_back(each.time);
    return times;
}

std::string sigrok_file(const std::string& rate, int unit,
                        const std::string& samples = sample_wave().samples(100)) {
    std::string data;
    for (const char sample : samples)
        data += std::string(unit - 1, static_cast<char>(data.size())) + static_cast<char>(sample << 1);
    const int first = 8 * (unit - 1) + 2;
    std::vector<std::pair<std::string, std::string>> members{
        {"metadata",
         fmt::format("[device 1]\ncapturefile = logic-1\n{}\nprobe{}=my scl\nprobe{}=SDA\nunitsize={}\n",
                     rate, first, first + 1, unit)}};
    const std::size_t chunk = data.size() / 11 + 1;
    for (std::size_t i = 11; i > 0; --i)
        members.emplace_back(fmt::format("logic-1-{}", i), data.substr((i - 1) * chunk, chunk));
    return zip_of(members);
}

TEST(sigrok, any_unit_size_and_chunks_in_any_order) {
    for (const int unit : {1, 2, 3, 4, 8, 9})
        expect_traffic(sigrok_file("samplerate=10 mHz", unit), 100ns);
}

TEST(sigrok, a_busy_capture_of_many_blocks_loses_no_edge) {
    std::string samples;
    std::vector<picoseconds> written;
    for (std::int64_t i = 0; i < 140'000; ++i) {
        samples += static_cast<char>(i % 3 == 0 || i / 8192 == 8 ? 1 : 0);
        if (i == 0 || samples[i] != samples[i - 1])
            written.emplace_back(i * 1us);
    }
    for (const int unit : {1, 2, 3}) {
        const input_file file{"input", sigrok_file("samplerate=1 MHz", unit, samples)};
        EXPECT_TRUE(times_of_first_channel(*read_sigrok(file, {})) == written) << unit;
    }
}

TEST(sigrok, without_a_rate_needs_resolution) {
    EXPECT_THAT(refusal_of(sigrok_file("", 1)), HasSubstr("--resolution"));
    run_options options;
    options.resolution = 100ns;
    expect_traffic(sigrok_file("", 1), 100ns, options);
}

TEST(sigrok, damage_is_refused) {
    const std::string whole = sigrok_file("samplerate=10 MHz", 1);
    const std::string metadata = "capturefile=logic-1\nsamplerate=1 MHz\nprobe1=a\nunitsize=";
    EXPECT_THAT(refusal_of(whole.substr(0, whole.size() / 2)), HasSubstr("cut off or corrupt"));
    EXPECT_THAT(refusal_of(zip_of({{"metadata", metadata + "1"}, {"logic-1-1", "a"}, {"logic-1-3", "a"}})),
                HasSubstr("'logic-1-2' are missing"));
    EXPECT_THAT(refusal_of(zip_of({{"metadata", metadata + "0"}})), HasSubstr("unitsize"));
    EXPECT_THAT(refusal_of(zip_of({{"metadata", metadata + "2"}, {"logic-1", "abc"}})),
                HasSubstr("middle of sample 1"));
    EXPECT_THAT(refusal_of(zip_of({{"readme", "a"}})), HasSubstr("not a sigrok, DSView or Saleae capture"));
}

TEST(dsview, archive) {
    const std::string samples = sample_wave().samples(100);
    std::array<std::string, 2> bits{std::string(samples.size() / 8 + 1, '\0'),
                                    std::string(samples.size() / 8 + 1, '\0')};
    for (std::size_t i = 0; i < samples.size(); ++i)
        for (const int channel : {0, 1})
            bits[channel][i / 8] =
                static_cast<char>(bits[channel][i / 8] | (samples[i] >> channel & 1) << i % 8);
    const std::string header =
        fmt::format("device mode = 0\ntotal samples = {}\nsamplerate = 10 MHz\nprobe3 = 3\n probe9 = 9\n",
                    samples.size());
    expect_traffic(zip_of({{"header", header},
                           {"L-3/0", bits[0].substr(0, 50)},
                           {"L-3/1", bits[0].substr(50)},
                           {"L-9/0", bits[1]}}),
                   100ns);
    EXPECT_THAT(refusal_of(zip_of({{"header", header}, {"L-3/0", bits[0]}, {"L-9/0", "ab"}})),
                HasSubstr("L-9/: the data is cut off at byte 2"));
}

std::string saleae_file(int version) {
    std::vector<std::pair<std::string, std::string>> members{
        {"meta.json", R"({"data": {"rowsSettings": [{"name": "note"},
        {"name": "a", "channel": {"type": "Digital", "deviceChannel": 0}}, {"name": "b", "channel": {"type": "Digital", "deviceChannel": 1}}]}})"}};
    const std::string samples = sample_wave().samples(100);
    for (const int channel : {0, 1}) {
        std::string runs;
        for (std::size_t start = 0, end = 1; end <= samples.size(); ++end) {
            if (end < samples.size() && ((samples[end] ^ samples[start]) >> channel & 1) == 0)
                continue;
            const std::size_t value = end - std::exchange(start, end) - 1;
            runs += value < 64 ? little_endian(value, 1)
                               : little_endian(0x40 | value >> 7, 1) + little_endian(value & 0x7F, 1);
        }
        const double rate = 1e7;
        std::uint64_t rate_bits = 0;
        std::memcpy(&rate_bits, &rate, sizeof rate);
        std::string file = "<SALEAE>" + little_endian(version, 4) + little_endian(100, 4) + '\1' +
                           little_endian(rate_bits, 8) + std::string(18, '\0') + little_endian(1, 8) +
                           little_endian(0, 8) + little_endian(samples.size(), 8);
        file += (version == 1 ? std::string(24, '\0') : little_endian(1, 2)) + little_endian(runs.size(), 8) +
                runs;
        if (version == 1)
            file += little_endian(1, 8) + std::string(16, '\0') + little_endian(1, 4);
        members.emplace_back(fmt::format("digital-{}.bin", channel), file);
    }
    return zip_of(members);
}

TEST(saleae, the_known_versions_are_read_and_another_says_how_to_export) {
    expect_traffic(saleae_file(1), 100ns);
    expect_traffic(saleae_file(2), 100ns);
    EXPECT_THAT(refusal_of(saleae_file(3)), HasSubstr("Export Raw Data"));
}

TEST(csv, of_saleae_and_dsview) {
    const wave bus = sample_wave();
    expect_traffic(bus.csv("Time [s]", -3.5), 100ns);
    expect_traffic(replaced(bus.csv("Time[s]"), ",", ", "), 100ns);
    expect_traffic("; CSV, generated by libsigrok4DSL 0.2.0\n; Sample rate: 20 MHz\n" + bus.csv("Time(s)"),
                   50ns);
    expect_traffic(
        replaced(replaced(bus.csv("Time [s]"), "\n0.", "\n2026-01-30T14:06:09."), "00,", "00+00:00,"), 100ns);
    const run negative = run_text(bus.csv("Time [s]", -3.5));
    EXPECT_LT(negative.time_of(negative.found("cmd.bad_argument").where), -3499ms);
}

TEST(csv, of_sigrok_with_and_without_times) {
    const std::string comments =
        "; CSV generated by libsigrok 0.5.2\n; Channels (2/8): SCL, SDA\n; Samplerate: 10 MHz\n";
    std::string plain;
    std::string timed;
    int time = 0;
    for (const char sample : sample_wave().samples(100)) {
        plain += fmt::format("{},{}\n", sample & 1, sample >> 1);
        timed += fmt::format("{},{},{}\n", time += 100, sample & 1, sample >> 1);
    }
    for (const std::string& rest :
         {"logic,logic\n" + plain, plain, "nanoseconds,logic,logic\n" + timed, "Time,SCL,SDA\n" + timed,
          "logic,logic\n" + replaced(plain, "\n", ",seen\n")})
        expect_traffic(comments + rest, 100ns);
    EXPECT_THAT(refusal_of("logic,logic\n" + plain), HasSubstr("--resolution"));
}

TEST(csv, saved_again_by_a_spreadsheet) {
    const std::string csv = sample_wave().csv("Time [s]");
    const std::string german = replaced(replaced(csv, ",", ";"), ".", ",");
    expect_traffic("Bench 3;;\n;;\n" + replaced(german, "\n", ";\r\n;;\r\n"), 100ns);
    expect_traffic(replaced(csv, ",", "\t"), 100ns);
    expect_traffic("sep=,\n\"" +
                       replaced(replaced(german.substr(0, german.size() - 1), ";", "\",\""), "\n", "\"\n\"") +
                       "\"\n",
                   100ns);
    EXPECT_THAT(refusal_of(replaced(csv, ".", ",")), HasSubstr("decimal commas"));
}

TEST(csv, with_its_columns_rearranged_or_added_to) {
    const std::string csv = sample_wave().csv("Time [s]");
    std::string time_last;
    std::string remarked;
    for (const std::string_view line : split(csv, "\n")) {
        const auto comma = line.find(',');
        time_last += fmt::format("{},{}\n", line.substr(comma + 1), line.substr(0, comma));
        remarked += fmt::format("{},{}\n", line, remarked.empty() ? "Remarks" : "seen");
    }
    expect_traffic(time_last, 100ns);
    expect_traffic(remarked, 100ns);
    EXPECT_THAT(run_text(remarked).remarks(), HasSubstr("no samples: 'Remarks'"));
    const auto rows = csv.find('\n');
    expect_traffic(csv.substr(0, rows) + "\ns,-,-" + csv.substr(rows), 100ns);
    expect_traffic("Time,14:06:09\nRecord Length,1000\n# a comment!\n" + csv, 100ns);
}

TEST(csv, damage_in_the_first_row_is_not_taken_for_a_heading_or_a_comment) {
    for (const std::string cell : {"#DIV/0!", "#N/A", "#####", "NaN", ""})
        EXPECT_THAT(refusal_of("Time [s],SCL,SDA\n" + cell + ",1,1\n0.5,1,0\n0.6,0,0\n"),
                    HasSubstr("input:2: expected a time"));
    EXPECT_THAT(refusal_of("Time [s],SCL,SDA\n"), HasSubstr("no samples"));
}

TEST(csv, damage_is_refused_with_its_line) {
    const std::string head = "Time [s],SCL,SDA\n0.0,1,1\n0.5,1,0\n";
    EXPECT_THAT(refusal_of(head + "0.6,1"), HasSubstr("input:4: the row has 2 cells"));
    EXPECT_THAT(refusal_of(head + "0.4,1,1"), HasSubstr("input:4: time goes backwards"));
    EXPECT_THAT(refusal_of(head + "soon,1,1"), HasSubstr("input:4: expected a time"));
    EXPECT_THAT(refusal_of(head + "0.5,1,1"), HasSubstr("input:4: a channel changes twice"));
    EXPECT_THAT(refusal_of(sample_wave().csv("Time [s]") + "1,1,7\n"),
                HasSubstr("expected the level 0 or 1"));
}

/// Straight ramps between 0 and `high` that take `rise` and 50 ns, in samples of 10 ns.
std::string scope_rows(double high, int rise, bool by_index) {
    const wave bus = sample_wave();
    std::string text;
    std::array<double, 2> level{high, high};
    for (std::int64_t time = 0; time < bus.now + 2000; time += 10) {
        for (const int channel : {0, 1})
            level[channel] =
                std::clamp(level[channel] + ((bus.levels_at(time) >> channel & 1) != 0 ? high * 10 / rise
                                                                                       : -high * 10 / 50),
                           0.0, high);
        text += fmt::format("{},{:.4e},{:.4e},\n",
                            by_index ? std::to_string(time / 10)
                                     : fmt::format("{:.6E}", static_cast<double>(time) * 1e-9 - 1e-5),
                            level[0], level[1]);
    }
    return text;
}

TEST(oscilloscope, gives_bytes_and_real_edge_rates) {
    const run good = run_text("x-axis,1,2\nsecond,Volt,Volt\n" + scope_rows(3.3, 200, false));
    EXPECT_EQ(good.bytes_text, traffic);
    EXPECT_EQ(good.row("i2c.t_r").verdict, timing_verdict::pass);
    EXPECT_NEAR(in_nanoseconds(good.row("i2c.t_r").worst.value()), 0.4 * 200, 0.5);
    EXPECT_NEAR(in_nanoseconds(good.row("i2c.t_f").worst.value()), 0.4 * 50, 0.5);
    const run slow = run_text("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1e-5,1.0e-08\n" +
                              scope_rows(3.3, 800, true));
    EXPECT_EQ(slow.bytes_text, traffic);
    EXPECT_THAT(slow.errors(), Contains("i2c.t_r"));
}

TEST(oscilloscope, signals_of_a_lower_supply_ask_for_vdd) {
    const std::string csv = "Time (s),CH1,CH2\n" + scope_rows(1.8, 200, false);
    EXPECT_THAT(refusal_of(csv), HasSubstr("--vdd"));
    run_options options;
    options.vdd = volts{1.8};
    EXPECT_EQ(run_text(csv, options).bytes_text, traffic);
}

TEST(oscilloscope, of_each_maker) {
    const std::string plain = sample_wave().in_volts(50, 100);
    std::string rigol = "CH1V,CH2V,t0 = -1.0e-04, tInc = 5.0e-08,\n";
    std::string pico = "Zeit;Kanal A;Kanal B\n(us);(V);(mV)\n\n";
    std::string waveforms = "#Digilent WaveForms Oscilloscope Acquisition\n#Sample rate: 2e+07Hz\n\n"
                            "Time (s),Channel 1 (V),DIO 0\n";
    for (const std::string_view row : split(std::string_view{plain}.substr(plain.find('\n')), "\n")) {
        const auto cells = split(row, ",");
        const auto number = [&](int i) { return std::stod(std::string{cells[i]}); };
        rigol += fmt::format("{},{},,\n", cells[1], cells[2]);
        std::string german = fmt::format("{:.2f};{};{:.1f}\n", number(0) * 1e6, cells[1], number(2) * 1e3);
        std::replace(german.begin(), german.end(), '.', ',');
        pico += german;
        waveforms += fmt::format("{},{},{:d}\n", cells[0], cells[1], number(2) > 1.65);
    }
    for (const std::string& csv : {plain, rigol, pico, waveforms})
        expect_traffic(csv, 50ns);
}

TEST(unread_formats, are_named_with_the_way_to_convert_them) {
    using namespace std::string_literals;
    EXPECT_THAT(refusal_of("\0\0\0\0\0\0\0\x01\x49"s + std::string(330, '\0')), HasSubstr("fst2vcd"));
    EXPECT_THAT(refusal_of("GHDLwave\n\x10\0\x01"s), HasSubstr("--vcd=FILE"));
    EXPECT_THAT(refusal_of("#!/bin/sh\ni2cset -y 1 0x3c 0x00 0xAE\n"), HasSubstr("oledsim exec"));
}

TEST(gzip, is_unpacked_and_its_damage_is_refused) {
    const scratch folder;
    folder.write("a", sample_wave().vcd());
    folder.write("b", sigrok_file("samplerate=10 MHz", 1));
    ASSERT_EQ(folder.shell("gzip a b; head -c 20000000 /dev/zero | tr '\\0' x | gzip > long").status, 0);
    const std::string packed = folder.read("a.gz");
    expect_traffic(packed, {});
    expect_traffic(folder.read("b.gz"), 100ns);
    EXPECT_THAT(refusal_of(packed.substr(0, packed.size() - 9)), HasSubstr("gzip data is cut off at byte"));
    EXPECT_THAT(refusal_of(packed.substr(0, packed.size() - 8) + "12345678"),
                HasSubstr("gzip data is corrupt"));
    EXPECT_THAT(refusal_of(folder.read("long")), HasSubstr("input:1: the line is longer"));
}

} // namespace
} // namespace oledsim::test
