// Traces in volts: the points between which an interval is measured, edge times, and levels.
#include "model/base/text.h"
#include "tests/support/runs.h"
#include "tests/support/wave.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

wave display_off() {
    return i2c_wave().i2c(0x3C, {0x00, 0xAE});
}

double worst_ns(const run& result, std::string_view code) {
    return in_nanoseconds(result.row(code).worst.value());
}

TEST(analog, an_interval_runs_from_the_end_of_one_edge_to_the_start_of_the_next) {
    // From 20 % to 80 %, a ramp of 400 ns takes 240 ns.
    const run result = run_text(display_off().in_volts(10, 400));
    EXPECT_NEAR(worst_ns(result, "i2c.t_hd"), 500 - 240, 1);
    EXPECT_NEAR(worst_ns(result, "i2c.t_sd"), 1000 - 240, 1);
    EXPECT_NEAR(worst_ns(result, "i2c.t_hstart"), 900 - 240, 1);
    EXPECT_NEAR(worst_ns(result, "i2c.t_cycle"), 2700, 1);
    EXPECT_THAT(result.errors(), ElementsAre("i2c.t_hd"));
}

TEST(analog, our_vcd_of_it_gives_the_same_verdicts) {
    const scratch folder;
    folder.write("scope.csv", display_off().in_volts(10, 400));
    folder.shell("oledsim run scope.csv --vcd scope.vcd");
    const run first = run_file(folder.path("scope.csv"));
    const run second = run_file(folder.path("scope.vcd"));
    for (const char* code : {"i2c.t_hd", "i2c.t_sd", "i2c.t_r", "i2c.t_f"}) {
        EXPECT_EQ(first.row(code).verdict, second.row(code).verdict) << code;
        EXPECT_NEAR(worst_ns(first, code), worst_ns(second, code), 0.01) << code;
    }
}

TEST(analog, one_fast_edge_among_slow_ones_breaks_a_minimum) {
    const std::string slow = display_off().in_volts(2, 200);
    const std::string fast = display_off().in_volts(2, 20);
    const auto from = [](const std::string& csv) { return csv.find("\n60000e-9"); }; // in the last byte
    const run_options sh1106 = on_module("sh1106-128x64");
    EXPECT_EQ(run_text(slow, sh1106).row("i2c.t_r").verdict, timing_verdict::pass);
    EXPECT_EQ(run_text(slow.substr(0, from(slow)) + fast.substr(from(fast)), sh1106).row("i2c.t_r").verdict,
              timing_verdict::fail);
}

TEST(analog, a_level_over_vdd_and_300_mv_is_an_error) {
    EXPECT_THAT(run_text(display_off().in_volts(20, 100, 3.6)).errors(), IsEmpty());
    EXPECT_THAT(run_text(display_off().in_volts(20, 100, 5)).found("power.pin_level").message,
                HasSubstr("driven to 5 V"));
}

TEST(analog, an_acknowledge_that_stays_over_vil_is_named_and_is_no_slow_edge) {
    wave bus = i2c_wave({"SCL", "SDA", "ACK"});
    bus.i2c_start();
    for (const std::uint8_t value : byte_list{0x78, 0x00, 0xAE}) {
        const std::int64_t ninth = bus.now + std::int64_t{8} * 2700 + 500;
        bus.i2c_byte(value, false);
        for (auto at = bus.changes.lower_bound(ninth); at != bus.changes.end(); ++at)
            at->second |= 4U;
        bus.set(2, false);
    }
    const std::string three = bus.i2c_stop().in_volts(20, 100);
    std::string csv = "Time (s),SCL (V),SDA (V)\n";
    for (const std::string_view row : split(std::string_view{three}.substr(three.find('\n')), "\n")) {
        const auto cells = split(row, ",");
        const double most = 3.3 - std::stod(std::string{cells[3]}) * 2.4 / 3.3;
        csv +=
            fmt::format("{},{},{}\n", cells[0], cells[1], std::min(std::stod(std::string{cells[2]}), most));
    }
    const run result = run_text(csv);
    EXPECT_THAT(result.found("i2c.weak_ack").message, HasSubstr("only to 0.9 V"));
    EXPECT_NE(result.row("i2c.t_r").verdict, timing_verdict::fail);
}

} // namespace
} // namespace oledsim::test
