#include "testbench/image/render.h"
#include "testbench/report/traffic_listing.h"
#include "testbench/run/bus_marks.h"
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
                                                                        oscillator_speed::typical, true} {
        history.finish(simulate(plan, {&history, &listing}).state);
        listing.finish();
    }

    run_plan plan;
    timeline history;
    traffic_listing listing;
};

TEST(timeline, marks_tell_what_the_edges_mean) {
    const auto marks = [](const std::string& script, picoseconds from = {}) {
        const recording made{script};
        std::vector<std::string> texts;
        for (const bus_mark& mark : marks_between(made.history, made.plan.settings.bus, from, 1s))
            texts.push_back(to_text(mark));
        return texts;
    };
    EXPECT_THAT(marks("cmd AF\ni2c 50"), ElementsAre("START", "3C write", "ACK", "00", "ACK", "AF", "ACK",
                                                     "STOP", "START", "50 write", "NACK", "STOP"));
    EXPECT_THAT(marks("cmd AF", 55us), ElementsAre("START", "AF", "ACK", "STOP"));
    for (const std::string bus : {"spi4", "spi3", "8080"})
        EXPECT_THAT(marks("bus " + bus + "\ncmd AF\ndata 5A"), ElementsAre("AF cmd", "5A data"));
}

TEST(timeline, the_two_halves_of_a_column_are_listed_as_one_command) {
    const recording made{"cmd 14 00 13 12 05"};
    std::vector<std::string> meanings;
    for (const listing_entry& entry : made.listing.entries())
        meanings.push_back(entry.bytes + ": " + entry.meaning);
    EXPECT_THAT(meanings, ElementsAre("14 00: column 64", "13: column 48", "12 05: column 37"));
}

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
