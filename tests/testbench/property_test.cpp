#include "model/bus/display.h"
#include "model/core/describe.h"
#include "tests/support/dice.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

std::string random_traffic(dice& random) {
    std::string script = "cmd 8D 14 AF\n";
    for (int line = 0; line < 30; ++line)
        script += fmt::format("{} {:02X}\n", random.between(0, 1) == 0 ? "cmd" : "data",
                              fmt::join(random.bytes(20), " "));
    return script;
}

std::string ram_of(const controller& state) {
    std::string bytes;
    for (int row = 0; row < most_rows; row += 8)
        bytes.append(state.ram().pages().page_of(row).begin(), state.ram().pages().page_of(row).end());
    return bytes;
}

TEST(property, any_byte_stream_leaves_the_state_valid_on_every_module) {
    dice random{1};
    for (const std::string& name : builtin_module_names()) {
        const module_spec spec = builtin_module(name);
        const chip& part = *spec.part;
        display oled{spec};
        picoseconds time{};
        for (int step = 0; step < 20'000; ++step) {
            time += random.between(0, 999) == 0 ? 300ms : 20us;
            if (random.between(0, 2999) == 0 || oled.state().in_reset())
                oled.set_reset(time, !oled.state().in_reset());
            oled.write(time, random.between(0, 3) == 0 ? byte_kind::data : byte_kind::command, random.byte());
            const registers& regs = oled.state().regs();
            ASSERT_TRUE(regs.mux >= 1 && regs.mux <= part.coms && regs.start_line < part.coms &&
                        regs.offset < part.coms && regs.row_clocks() > 0 &&
                        regs.page.at < pages_in(part, regs.mode) &&
                        regs.page.end < pages_in(part, regs.mode) &&
                        regs.column.end < columns_in(part, regs.mode) && regs.column.at >= 0 &&
                        regs.column.at <= field_mask(columns_in(part, regs.mode)))
                << name << " at step " << step;
        }
        EXPECT_EQ(oled.finish(time).width(), spec.panel.width());
        EXPECT_THAT(describe_registers(oled.state()), Not(IsEmpty()));
    }
}

TEST(property, a_script_gives_the_same_ram_over_every_bus) {
    for (unsigned seed = 0; seed < cases_to_try(25); ++seed) {
        dice random{seed};
        std::string script = random_traffic(random);
        // Scrolling moves RAM by the time that has passed, which the bus decides.
        for (const char* scrolls : {" 2C", " 2D", " 2F"})
            for (auto at = script.find(scrolls); at != std::string::npos; at = script.find(scrolls))
                script.replace(at, 3, " E3");
        const run i2c = run_text("bus i2c\n" + script);
        for (const char* bus : {"bus spi4 10MHz\n", "bus spi3 2MHz mode3\n"}) {
            const run spi = run_text(bus + script);
            EXPECT_EQ(spi.bytes_text, i2c.bytes_text) << seed;
            EXPECT_EQ(ram_of(spi.state), ram_of(i2c.state)) << seed;
        }
    }
}

std::string everything_in(const run& result) {
    std::string text = result.bytes_text + ram_of(result.state) +
                       fmt::format("{} {}\n", result.input_end.count(), result.state.now().count());
    for (const finding& each : result.outcome.findings)
        text += fmt::format("{} {} {} {} {}\n", name_of(each.code), each.where.time.count(),
                            each.where.source.line, each.count, each.message);
    for (const timing_result& row : result.timing)
        text += fmt::format("{} {} {}\n", name_of(row.which), name_of(row.verdict),
                            row.worst.value_or(never).count());
    return text;
}

TEST(property, batches_and_pins_give_identical_findings_times_and_frames) {
    const std::vector<std::string> setups{"timing t_hd 0ns\nread 3C 2\ni2c 3C 00 nostop\n",
                                          "bus i2c 1MHz\ntiming t_r 1us\n",
                                          "bus spi4 12MHz\ntiming t_as 3ns\n",
                                          "bus spi3 mode3\npin cs 0\n",
                                          "power vdd 3V\ncmd AE\npower vbat 3V\nreset 1us\n",
                                          "module sh1106-128x64\ni2c 3C 40\nread 3C 9\n"};
    for (unsigned seed = 0; seed < cases_to_try(30); ++seed) {
        dice random{seed};
        const std::string script = setups[seed % setups.size()] + random_traffic(random) +
                                   fmt::format("wait {}ms\n", random.between(0, 200)) +
                                   random_traffic(random);
        run_options options;
        options.policy.show_notes = true;
        const run batches = run_text(script, options);
        options.drive = drive_mode::pins;
        const run pins = run_text(script, options);
        EXPECT_EQ(everything_in(pins), everything_in(batches)) << seed;
        EXPECT_TRUE(pins.glass == batches.glass) << seed;
    }
}

/// The least of each interval in `wave` that keeps an SSD1306's limits, the clock's period among them.
const std::map<std::string, int> least{
    {"t_hd", 300},    {"t_sd", 100},    {"t_high", 2100}, {"t_hstart", 600}, {"t_sstart", 600},
    {"t_sstop", 600}, {"t_idle", 1300}, {"t_dsw", 15},    {"t_clkh", 65},    {"t_dhw", 20},
    {"t_css", 0},     {"t_csh", 0},     {"byte_gap", 0},  {"gap", 20}};

/// `bent` is one nanosecond too short throughout one transfer.
wave jittered(bool i2c, unsigned seed, const std::string& bent = {}) {
    const auto random = std::make_shared<dice>(seed);
    wave bus = i2c ? i2c_wave() : spi_wave();
    const auto legal = [=](const std::string& symbol) -> std::int64_t {
        return least.at(symbol) + (bent.empty() ? 0 : 2) +
               (random->between(0, 2) == 0 ? 0 : random->between(0, i2c ? 900 : 60));
    };
    for (int transfer = 0; transfer < 6; ++transfer) {
        bus.timing = legal;
        if (transfer == 3 && !bent.empty())
            bus.timing = [=](const std::string& symbol) {
                return symbol == bent ? least.at(symbol) - 1 : legal(symbol);
            };
        byte_list bytes = random->bytes(8);
        bytes.insert(bytes.begin(), {0x40, 0x55});
        if (i2c)
            bus.i2c_start().i2c_byte(0x78).i2c(0x3C, bytes);
        else
            bus.spi(transfer != 2, transfer != 2 ? bytes : byte_list{0xA6});
    }
    return bus;
}

TEST(property, legal_jitter_raises_no_timing_error) {
    for (unsigned seed = 0; seed < cases_to_try(60); ++seed)
        EXPECT_THAT(run_text(jittered(seed % 2 == 0, seed).vcd()).errors(), IsEmpty()) << seed;
}

TEST(property, one_interval_bent_past_its_limit_raises_just_that_one) {
    for (unsigned seed = 0; seed < cases_to_try(10); ++seed) {
        for (const std::string symbol : {"t_hd", "t_sd", "t_hstart", "t_sstart", "t_sstop", "t_idle"})
            EXPECT_THAT(run_text(jittered(true, seed, symbol).vcd()).errors(), ElementsAre("i2c." + symbol))
                << seed;
        EXPECT_THAT(run_text(jittered(false, seed, "t_dsw").vcd()).errors(), ElementsAre("spi.t_dsw"))
            << seed;
    }
}

TEST(property, sampling_a_legal_waveform_never_makes_it_fail) {
    for (unsigned seed = 0; seed < cases_to_try(80); ++seed) {
        dice random{seed};
        const bool i2c = seed % 2 == 0;
        const wave bus = jittered(i2c, seed);
        run_options options;
        const int period = random.between(1, i2c ? 400 : 30);
        options.resolution = std::chrono::nanoseconds{period};
        const run sampled = run_text(bus.sampled(period, random.between(0, 900)).vcd(), options);
        EXPECT_THAT(sampled.errors(), IsEmpty()) << "seed " << seed << ", " << period << " ns";
        EXPECT_EQ(sampled.bytes_text, run_text(bus.vcd()).bytes_text)
            << "seed " << seed << ", " << period << " ns";
    }
}

} // namespace
} // namespace oledsim::test
