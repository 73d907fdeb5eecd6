// Random legal and illegal waveforms, recorded at random rates and phases, in logic levels and in volts. A
// verdict may be left open, but is never wrong. The limits are those of SSD1306 Tables 13-4 and 13-6.
#include "tests/support/property.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

/// An interval is the sum of these waits of the waveform.
struct limit {
    const char* code;
    int least;
    std::vector<std::string> parts;
};

const std::vector<limit> i2c_limits{{"i2c.t_cycle", 2500, {"t_hd", "t_sd", "t_high"}},
                                    {"i2c.t_hd", 300, {"t_hd"}},
                                    {"i2c.t_sd", 100, {"t_sd"}},
                                    {"i2c.t_hstart", 600, {"t_hstart"}},
                                    {"i2c.t_sstart", 600, {"t_sstart"}},
                                    {"i2c.t_sstop", 600, {"t_sstop"}},
                                    {"i2c.t_idle", 1300, {"t_idle"}}};
const std::vector<limit> spi_limits{{"spi.t_cycle", 100, {"t_dhw", "t_dsw", "t_clkh"}},
                                    {"spi.t_clkl", 20, {"t_dhw", "t_dsw"}},
                                    {"spi.t_clkh", 20, {"t_clkh"}},
                                    {"spi.t_dsw", 15, {"t_dsw"}},
                                    {"spi.t_dhw", 15, {"t_clkh", "t_dhw"}},
                                    {"spi.t_css", 20, {"t_css", "t_dhw", "t_dsw"}},
                                    {"spi.t_csh", 10, {"t_clkh", "byte_gap", "t_csh"}}};

using lengths = std::map<std::string, int>;

lengths random_lengths(bool i2c) {
    lengths all = i2c ? lengths{{"t_hd", 300},     {"t_sd", 100},    {"t_high", 2100}, {"t_hstart", 600},
                                {"t_sstart", 600}, {"t_sstop", 600}, {"t_idle", 1300}}
                      : lengths{{"t_dhw", 30}, {"t_dsw", 30},    {"t_clkh", 40}, {"t_css", 10},
                                {"t_csh", 10}, {"byte_gap", 10}, {"gap", 300}};
    const bool legal = any::flag();
    for (auto& [name, length] : all) {
        const int percent = legal || any::between(0, 2) > 0 ? any::one_of({100, 101, any::between(100, 400)})
                                                            : any::one_of({99, any::between(20, 99)});
        length = length * percent / 100;
    }
    return all;
}

wave random_traffic(bool i2c, const lengths& waits) {
    wave bus = i2c ? i2c_wave() : spi_wave();
    bus.timing = [&](const std::string& name) { return waits.at(name); };
    bus.wait(any::between(0, 5000));
    byte_list pixels = any::bytes(6);
    pixels.insert(pixels.begin(), {0x40, 0x55});
    if (!i2c)
        return bus.spi(false, {0xAE, 0xA6}).spi(true, pixels).spi(true, any::bytes(12));
    bus.i2c_start().i2c_byte(0x78).i2c_byte(0x00).i2c_byte(0xAE);
    return bus.i2c(0x3C, pixels).i2c(0x3C, {0x00, 0xA6});
}

/// As an analyser whose time base is off by `ppm` sees it.
wave stretched(const wave& bus, int ppm) {
    wave result = bus;
    result.changes.clear();
    for (const auto& [time, levels] : bus.changes)
        result.changes[time + time * ppm / 1'000'000] = levels;
    result.now += 1000;
    return result;
}

struct tally {
    int passes = 0;
    int failures = 0;
};

void check(bool i2c, bool in_volts, tally& decided) {
    const lengths waits = random_lengths(i2c);
    const int scale = i2c ? 25 : 1;
    const int period =
        in_volts ? any::between(2 * scale, 8 * scale) : any::between(2, scale * any::one_of({10, 50, 200}));
    const int ramp = in_volts ? any::between(1, i2c ? 100 : std::min(8, waits.at("t_clkh") / 2)) * 2 : 0;
    const wave bus = stretched(random_traffic(i2c, waits), any::between(-190, 190));
    SCOPED_TRACE(
        fmt::format("samples of {} ns, ramps of {} ns, {}", period, ramp, testing::PrintToString(waits)));
    run_options options;
    options.resolution = std::chrono::nanoseconds{period};
    options.policy.show_notes = true;
    const run result = run_text(in_volts ? bus.in_volts(period, ramp) : bus.sampled(period).vcd(), options);
    bool legal = true;
    for (const limit& each : i2c ? i2c_limits : spi_limits) {
        // An interval runs from the end of one edge, at 80 %, to the start of the next, at 20 %.
        double length = each.least == (i2c ? 2500 : 100) ? 0 : -0.6 * ramp;
        for (const std::string& part : each.parts)
            length += waits.at(part);
        const timing_verdict verdict = result.row(each.code).verdict;
        legal = legal && length >= each.least;
        EXPECT_NE(verdict, length >= each.least ? timing_verdict::fail : timing_verdict::pass)
            << each.code << " is " << length << " ns";
        decided.passes += verdict == timing_verdict::pass ? 1 : 0;
        decided.failures += verdict == timing_verdict::fail ? 1 : 0;
    }
    EXPECT_TRUE(!legal || testing::Matches(testing::Each(Not(HasSubstr(".t_"))))(result.errors()))
        << testing::PrintToString(result.errors());
}

class sampled_timing : public testing::TestWithParam<std::tuple<bool, bool>> {};

TEST_P(sampled_timing, never_passes_or_fails_wrongly) {
    const int cases = std::get<1>(GetParam()) ? 60 : 400;
    tally decided;
    for_all(cases, [&] { check(std::get<0>(GetParam()), std::get<1>(GetParam()), decided); });
    // Leaving everything open would never be wrong either.
    EXPECT_GT(decided.passes, cases_to_try(cases) / 5);
    EXPECT_GE(decided.failures, cases_to_try(cases) / 30);
}

INSTANTIATE_TEST_SUITE_P(buses_and_instruments, sampled_timing,
                         testing::Combine(testing::Bool(), testing::Bool()));

} // namespace
} // namespace oledsim::test
