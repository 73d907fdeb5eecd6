// Every row of every AC table, on its limit and 1 ns either side. The figures are the datasheets'.
#include "model/base/text.h"
#include "tests/support/runs.h"
#include "tests/support/wave.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

/// "t_hd>300" is a minimum and "t_r<300" a maximum, in nanoseconds.
struct ac_table {
    const char* module;
    const char* bus;
    double vdd;
    const char* rows;
};

constexpr const char* ssd_i2c =
    "t_cycle>2500 t_hstart>600 t_hd>300 t_sd>100 t_sstart>600 t_sstop>600 t_r<300 t_f<300 t_idle>1300";
constexpr const char* sh_i2c =
    "t_cycle>2500 t_low>1300 t_high>600 t_sd>100 t_hd>0 t_hd<900 t_r>20 t_r<300 t_f>20 t_f<300 "
    "t_sstart>600 t_hstart>600 t_sstop>600 t_idle>1300";
constexpr const char* ssd1306_spi =
    "t_cycle>100 t_clkl>20 t_clkh>20 t_dsw>15 t_dhw>15 t_as>15 t_ah>15 t_css>20 t_csh>10 t_r<40 t_f<40";
constexpr const char* sh_spi_slow = "t_cycle>500 t_as>300 t_ah>300 t_dsw>200 t_dhw>200 t_css>240 t_csh>120 "
                                    "t_clkh>200 t_clkl>200 t_r<30 t_f<30";
constexpr const char* sh_spi_fast = "t_cycle>250 t_as>150 t_ah>150 t_dsw>100 t_dhw>100 t_css>120 t_csh>60 "
                                    "t_clkh>100 t_clkl>100 t_r<15 t_f<15";

const std::vector<ac_table> tables{
    {"zjy018", "i2c 400kHz", 2.8, ssd_i2c},
    {"mt-2832tswfg02", "i2c 400kHz", 2.8, ssd_i2c},
    {"sce049001-v01", "i2c 400kHz", 2.8, ssd_i2c},
    {"de-cb-128064a-w", "i2c 400kHz", 3, ssd_i2c},
    {"de-cb-128064a-w", "spi4 10MHz", 3, ssd1306_spi},
    {"htoled-096-e", "i2c 400kHz", 3, sh_i2c},
    {"htoled-096-e", "spi4 2MHz", 2.39, sh_spi_slow},
    {"htoled-096-e", "spi4 4MHz mode3", 2.4, sh_spi_fast},
    {"ssd1306-128x64", "i2c 100kHz", 3.3, ssd_i2c},
    {"ssd1306-128x64", "spi4 1MHz", 3.3, ssd1306_spi},
    {"ssd1306-128x64", "spi3 10MHz", 3.3,
     "t_cycle>100 t_clkl>20 t_clkh>20 t_dsw>15 t_dhw>15 t_css>20 t_csh>10 t_r<40 t_f<40"},
    {"ssd1316-128x32", "spi4 10MHz", 3.3,
     "t_cycle>100 t_clkl>40 t_clkh>60 t_as>15 t_ah>15 t_css>20 t_csh>60 t_dsw>15 t_dhw>15"},
    {"ssd1316-128x32", "spi3 10MHz", 3.3,
     "t_cycle>100 t_clkl>40 t_clkh>40 t_css>20 t_csh>10 t_dsw>15 t_dhw>15"},
    {"ssd1315-128x64", "spi4 10MHz", 3.3,
     "t_cycle>100 t_clkl>30 t_clkh>30 t_as>15 t_ah>15 t_css>20 t_csh>20 t_dsw>15 t_dhw>25"},
    {"ssd1309-128x64", "spi4 10MHz", 3.3,
     "t_cycle>100 t_clkl>50 t_clkh>50 t_as>15 t_ah>15 t_css>20 t_csh>50 t_dsw>15 t_dhw>15"},
    {"ssd1305-128x32", "spi4 4MHz", 3.3,
     "t_cycle>250 t_clkl>100 t_clkh>100 t_as>150 t_ah>150 t_css>120 t_csh>60 t_dsw>50 t_dhw>15"},
    {"sh1106-128x64", "i2c 400kHz", 3.3, sh_i2c},
    {"sh1106-128x64", "spi4 2MHz", 1.8, sh_spi_slow},
    {"sh1107-64x128", "spi4 4MHz", 3.3, sh_spi_fast},
};

run run_bent(const ac_table& table, const std::string& bend) {
    run_options options = on_module(table.module);
    options.vdd = volts{table.vdd};
    options.policy.allowed = {"panel.never_on"};
    return run_text(fmt::format("bus {}\n{}\ncmd AE A6\ndata 5A C3\ncmd A4\n", table.bus, bend), options);
}

class limits : public testing::TestWithParam<ac_table> {};

TEST_P(limits, hold_on_their_value_and_fail_1_ns_beyond) {
    const ac_table& table = GetParam();
    for (const std::string_view row : split(table.rows)) {
        const auto mark = row.find_first_of("<>");
        const std::string code =
            fmt::format("{}.{}", std::string_view{table.bus}.substr(0, 3), row.substr(0, mark));
        const auto limit = static_cast<int>(parse_unsigned(row.substr(mark + 1)).value());
        for (const int margin : {1, 0, -1}) {
            const int length = limit + (row[mark] == '>' ? margin : -margin);
            if (length < 0)
                continue;
            SCOPED_TRACE(fmt::format("{} at {} ns", code, length));
            const run result = run_bent(table, fmt::format("timing {} {}ns", row.substr(0, mark), length));
            EXPECT_EQ(result.codes(), margin < 0 ? std::vector{code} : std::vector<std::string>{});
            EXPECT_EQ(result.row(code).verdict, margin < 0 ? timing_verdict::fail : timing_verdict::pass);
            EXPECT_EQ(result.row(code).worst, std::chrono::nanoseconds{length});
            EXPECT_EQ(result.row(code).margin, std::chrono::nanoseconds{margin});
            EXPECT_EQ(result.bytes_text, "C AE A6\nD 5A C3\nC A4\n");
        }
    }
}

INSTANTIATE_TEST_SUITE_P(ac_tables, limits, testing::ValuesIn(tables));

TEST(reset_pulse, on_its_value_and_1_ns_either_side) {
    for (const auto& [table, limit] : {std::pair{ac_table{"zjy018", "i2c", 2.8, ""}, 3000},
                                       {{"mt-2832tswfg02", "i2c", 2.8, ""}, 3000},
                                       {{"sce049001-v01", "i2c", 2.8, ""}, 3000},
                                       {{"de-cb-128064a-w", "spi4", 3, ""}, 3000},
                                       {{"htoled-096-e", "spi4", 3, ""}, 3000},
                                       {{"sh1106-128x64", "i2c", 3.3, ""}, 5000},
                                       {{"sh1106-128x64", "i2c", 1.8, ""}, 10000},
                                       {{"sh1107-64x128", "i2c", 3.3, ""}, 10000}}) {
        EXPECT_THAT(run_bent(table, fmt::format("reset {}ns", limit + 1)).codes(), IsEmpty());
        EXPECT_THAT(run_bent(table, fmt::format("reset {}ns", limit)).codes(), IsEmpty());
        EXPECT_THAT(run_bent(table, fmt::format("reset {}ns", limit - 1)).codes(),
                    ElementsAre("reset.t_low"));
    }
}

TEST(bus_load, has_a_maximum_and_raises_the_shortest_edge) {
    const ac_table htoled{"htoled-096-e", "i2c", 3, ""};
    EXPECT_THAT(run_bent(htoled, "timing c_b 400pF\ntiming t_r 60ns").codes(), IsEmpty());
    EXPECT_THAT(run_bent(htoled, "timing c_b 400pF\ntiming t_r 59ns").codes(), ElementsAre("i2c.t_r"));
    EXPECT_THAT(run_bent(htoled, "timing c_b 401pF").codes(), ElementsAre("i2c.c_b"));
}

TEST(spi_tables, follow_vdd_as_it_changes) {
    const std::string start = "module htoled-096-e\nbus spi4 4MHz\npower vdd 3V\nreset 10us\ncmd AE\n";
    EXPECT_THAT(run_text(start).errors(), IsEmpty());
    EXPECT_THAT(run_text(start + "power vdd 1.8V\ncmd AE\n").errors(), ElementsAre("spi.t_cycle"));
}

TEST(verdicts, what_the_input_does_not_show_is_unchecked) {
    const run result = run_text(lit_and_clear);
    for (const char* code : {"i2c.t_r", "i2c.t_f", "i2c.t_sstart", "reset.t_low"})
        EXPECT_EQ(result.row(code).verdict, timing_verdict::unchecked) << code;
    EXPECT_EQ(result.row("i2c.t_hd_out").verdict, timing_verdict::pass);
    EXPECT_EQ(run_text("module ssd1312-128x64\ncmd AE").row("i2c.t_cycle").verdict,
              timing_verdict::unchecked);
}

TEST(verdicts, a_clock_too_fast_for_its_own_halves_is_one_finding) {
    const run result = run_text("module ssd1305-128x32\nbus spi4 8MHz\ncmd AE\n");
    EXPECT_THAT(result.errors(), ElementsAre("spi.t_cycle"));
    EXPECT_EQ(result.row("spi.t_clkl").verdict, timing_verdict::fail);
}

TEST(verdicts, repeats_fold_with_the_first_place_and_the_worst_value) {
    const run result =
        run_text("cmd AE\ntiming t_sstop 500ns\ncmd AE\ntiming t_sstop 100ns\ncmd AE\ncmd AE\n");
    const finding& broken = result.found("i2c.t_sstop");
    EXPECT_EQ(broken.count, 3U);
    EXPECT_EQ(broken.where.source.line, 3U);
    EXPECT_THAT(broken.message, HasSubstr("100 ns; the minimum is 600 ns"));
}

wave with_timing(const std::string& symbol, std::int64_t length) {
    wave bus = i2c_wave();
    bus.timing = [=](const std::string& asked) {
        return asked == symbol ? length : wave::legal_timing(asked);
    };
    return bus;
}

TEST(sampling, a_limit_is_decided_only_beyond_one_sample_period) {
    for (const auto& [length, expected] : {std::pair{499, timing_verdict::fail},
                                           {500, timing_verdict::undecidable},
                                           {700, timing_verdict::undecidable}, // by the time base
                                           {701, timing_verdict::pass}}) {
        const std::string vcd = with_timing("t_hstart", length)
                                    .i2c(0x3C, {0x00, 0xAE})
                                    .vcd("Acquisition with 2/8 channels at 10 MHz");
        EXPECT_EQ(run_text(vcd).row("i2c.t_hstart").verdict, expected) << length;
    }
}

TEST(sampling, a_vcd_without_a_rate_is_exact) {
    EXPECT_THAT(run_text(with_timing("t_hstart", 599).i2c(0x3C, {0x00, 0xAE}).vcd()).errors(),
                ElementsAre("i2c.t_hstart"));
}

TEST(sampling, a_run_of_clocks_fails_where_no_single_one_can) {
    // 2400 ns seen in samples of 500 ns is 2000 or 2500 each time, and neither is too short by more than a
    // sample.
    const std::string vcd =
        with_timing("t_high", 900).i2c(0x3C, {0x00, 0xAE, 0xA6}).sampled(500).vcd("Acquisition at 2 MHz");
    const run result = run_text(vcd);
    EXPECT_THAT(result.errors(), ElementsAre("i2c.t_cycle"));
    EXPECT_THAT(result.found("i2c.t_cycle").message, HasSubstr("on average"));
}

TEST(sampling, the_displays_own_edges_have_the_sda_out_limit) {
    wave bus = i2c_wave();
    bus.i2c_start().i2c_byte(0x78).i2c_byte(0x00);
    for (const bool bit :
         {true, false, true, false, true, true, true, true}) // AF ends high, so the ACK is an edge
        bus.wait("t_hd").set(1, bit).wait("t_sd").set(0, true).wait("t_high").set(0, false);
    bus.wait(20)
        .set(1, false)
        .wait(1480)
        .set(0, true)
        .wait("t_high")
        .set(0, false)
        .wait(20)
        .set(1, true)
        .i2c_stop();
    const run result = run_text(bus.vcd());
    EXPECT_EQ(result.row("i2c.t_hd").worst, 500ns);
    EXPECT_EQ(result.row("i2c.t_hd_out").worst, 20ns);
}

TEST(sampling, a_clock_is_too_fast_only_beyond_the_analysers_200_ppm) {
    for (const auto& [ppm, fails] : {std::pair{150, false}, {400, true}}) {
        const wave nominal = with_timing("t_high", 1000).i2c(0x3C, byte_list(200, 0x40));
        wave fast = nominal;
        fast.changes.clear();
        for (const auto& [time, levels] : nominal.changes)
            fast.changes[time - time * ppm / 1'000'000] = levels;
        const run result = run_text(fast.sampled(100).vcd("Acquisition at 10 MHz"));
        EXPECT_EQ(result.row("i2c.t_cycle").verdict,
                  fails ? timing_verdict::fail : timing_verdict::undecidable);
    }
}

TEST(longest_hold, applies_only_where_scl_low_is_not_stretched) {
    const auto verdict = [](int setup) {
        wave bus = i2c_wave();
        bus.timing = [=](const std::string& name) {
            return name == "t_hd" ? 1200 : name == "t_sd" ? setup : wave::legal_timing(name);
        };
        return run_text(bus.i2c(0x3C, {0x00, 0xAE}).vcd(), on_module("sh1106-128x64"))
            .row("i2c.t_hd")
            .verdict;
    };
    EXPECT_EQ(verdict(200), timing_verdict::fail);
    EXPECT_EQ(verdict(3800), timing_verdict::pass);
}

TEST(other_devices, have_their_own_timing) {
    wave bus = with_timing("t_hd", 10);
    bus.i2c(0x68, {0x6B, 0x00}).timing = wave::legal_timing;
    EXPECT_THAT(run_text(bus.i2c(0x3C, {0x00, 0xAE}).vcd()).errors(), IsEmpty());
}

} // namespace
} // namespace oledsim::test
