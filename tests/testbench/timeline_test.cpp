#include "testbench/image/render.h"
#include "testbench/run/simulate.h"
#include "testbench/run/timeline.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

run_options options_for(const std::string& path) {
    run_options options;
    options.input = path;
    return options;
}

struct recording {
    explicit recording(const std::string& script)
        : plan{options_for(scratch{}.write("a.oled", script))}, history{*plan.module,
                                                                        oscillator_speed::typical, false} {
        history.finish(simulate(plan, {&history}).state);
    }

    run_plan plan;
    timeline history;
};

TEST(timeline, a_live_run_keeps_only_its_last_minutes) {
    recording made{lit_and_clear + "wait 100s\ndata 01*10240\nwait 100s\ndata 03*10240\nwait 1s"};
    made.history.keep_up(201s);
    EXPECT_EQ(made.history.begin(), 141s);
    EXPECT_EQ(made.history.state_at(150s).still().lit_count(), 1024);
    EXPECT_EQ(made.history.state_at(201s).still().lit_count(), 2048);
}

TEST(timeline, seeks_both_ways_across_checkpoints) {
    const recording made{lit_and_clear +
                         "wait 1s\ndata 01*10240\nwait 1s\ndata 03*10240\nwait 1s\nreset 5us"};
    const timeline& history = made.history;
    for (const auto& [time, lit] :
         {std::pair{3000ms, 2048}, {500ms, 0}, {2000ms, 1024}, {9000ms, 0}, {2000ms, 1024}})
        EXPECT_EQ(history.state_at(time).last_frame().lit_count(), lit) << time.count();
    const picoseconds boundary = history.frame_after(500ms).value();
    EXPECT_NEAR(in_seconds(boundary - history.frame_before(boundary).value()), 54 * 64 / 370e3, 1e-11);
}

TEST(timeline, the_eye_sees_flicker_as_grey) {
    // One frame is 9340.54 us, and one command over this bus takes 1.1 us.
    std::string script = "bus spi4 10MHz\n" + lit_and_clear + "data 01\n";
    for (int frame = 0; frame < 40; ++frame)
        script += frame % 2 == 0 ? "cmd A5\nwait 9339.54us\n" : "cmd A4\nwait 9339.54us\n";
    const recording made{script};
    const timeline& history = made.history;
    const picture seen = history.perceived_at(300ms);
    EXPECT_NEAR(seen.at(50, 30) / seen.at(0, 0), 0.5, 0.01);
    EXPECT_LT(lightness(seen.at(50, 30)), lightness(seen.at(0, 0)) * 0.8);
}

} // namespace
} // namespace oledsim::test
