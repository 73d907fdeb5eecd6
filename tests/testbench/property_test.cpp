#include "model/bus/display.h"
#include "model/core/describe.h"
#include "testbench/input/capture/readers.h"
#include "testbench/io/text_reader.h"
#include "tests/support/property.h"
#include "tests/support/runs.h"

#include <cmath>
#include <fmt/format.h>

namespace oledsim::test {
namespace {

std::string random_traffic() {
    std::string script = "cmd 8D 14 AF\n";
    for (int lines = any::between(1, 60); lines > 0; --lines)
        script += fmt::format("{} {:02X}\n", any::flag() ? "cmd" : "data", fmt::join(any::bytes(20), " "));
    return script;
}

std::string ram_of(const controller& state) {
    std::string bytes;
    for (int row = 0; row < most_rows; row += 8)
        bytes.append(state.ram().pages().page_of(row).begin(), state.ram().pages().page_of(row).end());
    return bytes;
}

void expect_valid_after_any_stream(const module_spec& spec) {
    const chip& part = *spec.part;
    display oled{spec};
    picoseconds time{};
    for (int bursts = any::between(1, 400); bursts > 0; --bursts) {
        time += any::between(0, 99) == 99 ? 300ms : 20us;
        if (any::between(0, 299) == 299 || oled.state().in_reset())
            oled.set_reset(time, !oled.state().in_reset());
        const byte_kind kind = any::between(0, 3) == 3 ? byte_kind::data : byte_kind::command;
        for (const std::uint8_t value : any::bytes(20)) {
            oled.write(time += 20us, kind, value);
            const registers& regs = oled.state().regs();
            ASSERT_TRUE(regs.mux >= 1 && regs.mux <= part.coms && regs.start_line < part.coms &&
                        regs.offset < part.coms && regs.row_clocks() > 0 &&
                        regs.page.at < pages_in(part, regs.mode) &&
                        regs.page.end < pages_in(part, regs.mode) &&
                        regs.column.end < columns_in(part, regs.mode) && regs.column.at >= 0 &&
                        regs.column.at <= field_mask(columns_in(part, regs.mode)));
        }
    }
    EXPECT_EQ(oled.finish(time).width(), spec.panel.width());
    EXPECT_THAT(describe_registers(oled.state()), Not(IsEmpty()));
}

TEST(property, any_byte_stream_leaves_the_state_valid_on_every_module) {
    for (const std::string& name : builtin_module_names()) {
        SCOPED_TRACE(name);
        for_all(10, [spec = builtin_module(name)] { expect_valid_after_any_stream(spec); });
    }
}

TEST(property, a_script_gives_the_same_ram_over_every_bus) {
    for_all(25, [] {
        std::string script = random_traffic();
        // Scrolling moves RAM by the time that has passed, which the bus decides.
        for (const char* scrolls : {" 2C", " 2D", " 2F"})
            for (auto at = script.find(scrolls); at != std::string::npos; at = script.find(scrolls))
                script.replace(at, 3, " E3");
        const run i2c = run_text("bus i2c\n" + script);
        for (const char* bus : {"bus spi4 10MHz\n", "bus spi3 2MHz mode3\n"}) {
            const run spi = run_text(bus + script);
            EXPECT_EQ(spi.bytes_text, i2c.bytes_text);
            EXPECT_EQ(ram_of(spi.state), ram_of(i2c.state));
        }
    });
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
    for_all(30, [&] {
        const std::string script = any::element_of(setups) + random_traffic() +
                                   fmt::format("wait {}ms\n", any::between(0, 200)) + random_traffic();
        run_options options;
        options.policy.show_notes = true;
        const run batches = run_text(script, options);
        options.drive = drive_mode::pins;
        const run pins = run_text(script, options);
        EXPECT_EQ(everything_in(pins), everything_in(batches));
        EXPECT_TRUE(pins.glass == batches.glass);
    });
}

/// The least of each interval in `wave` that keeps an SSD1306's limits, the clock's period among them.
const std::map<std::string, int> least{
    {"t_hd", 300},    {"t_sd", 100},    {"t_high", 2100}, {"t_hstart", 600}, {"t_sstart", 600},
    {"t_sstop", 600}, {"t_idle", 1300}, {"t_dsw", 15},    {"t_clkh", 65},    {"t_dhw", 20},
    {"t_css", 0},     {"t_csh", 0},     {"byte_gap", 0},  {"gap", 20}};

/// `bent` is one nanosecond too short throughout one transfer.
wave jittered(bool i2c, const std::string& bent = {}) {
    wave bus = i2c ? i2c_wave() : spi_wave();
    const auto legal = [=](const std::string& symbol) -> std::int64_t {
        return least.at(symbol) + (bent.empty() ? 0 : 2) +
               (any::between(0, 2) == 0 ? 0 : any::between(0, i2c ? 900 : 60));
    };
    for (int transfer = 0; transfer < 6; ++transfer) {
        bus.timing = legal;
        if (transfer == 3 && !bent.empty())
            bus.timing = [=](const std::string& symbol) {
                return symbol == bent ? least.at(symbol) - 1 : legal(symbol);
            };
        byte_list bytes = any::bytes(8);
        bytes.insert(bytes.begin(), {0x40, 0x55});
        if (i2c)
            bus.i2c_start().i2c_byte(0x78).i2c(0x3C, bytes);
        else
            bus.spi(transfer != 2, transfer != 2 ? bytes : byte_list{0xA6});
    }
    return bus;
}

TEST(property, legal_jitter_raises_no_timing_error) {
    for_all(60, [] { EXPECT_THAT(run_text(jittered(any::flag()).vcd()).errors(), IsEmpty()); });
}

TEST(property, one_interval_bent_past_its_limit_raises_just_that_one) {
    for_all(10, [] {
        for (const std::string symbol : {"t_hd", "t_sd", "t_hstart", "t_sstart", "t_sstop", "t_idle"})
            EXPECT_THAT(run_text(jittered(true, symbol).vcd()).errors(), ElementsAre("i2c." + symbol));
        EXPECT_THAT(run_text(jittered(false, "t_dsw").vcd()).errors(), ElementsAre("spi.t_dsw"));
    });
}

TEST(property, sampling_a_legal_waveform_never_makes_it_fail) {
    for_all(80, [] {
        const bool i2c = any::flag();
        const wave bus = jittered(i2c);
        run_options options;
        const int period = any::between(1, i2c ? 400 : 30);
        options.resolution = std::chrono::nanoseconds{period};
        const run sampled = run_text(bus.sampled(period, any::between(0, 900)).vcd(), options);
        EXPECT_THAT(sampled.errors(), IsEmpty()) << period << " ns";
        EXPECT_EQ(sampled.bytes_text, run_text(bus.vcd()).bytes_text) << period << " ns";
    });
}

/// A steady clock, which may be too fast throughout. Now and then an interval is of any length at all.
wave mostly_steady(bus_kind kind) {
    const bool i2c = kind == bus_kind::i2c;
    wave bus = i2c ? i2c_wave() : spi_wave();
    bus.clock_idles_high = any::flag();
    const int divisor = any::one_of({1, 1, 2, 5});
    bus.timing = [=](const std::string& symbol) -> std::int64_t {
        return any::between(0, 39) == 39
                   ? any::one_of({0, least.at(symbol), any::between(0, i2c ? 2500 : 100)})
                   : (least.at(symbol) + (i2c ? 50 : 10)) / divisor;
    };
    for (int transfers = any::between(1, 4); transfers > 0; --transfers) {
        byte_list bytes = any::bytes(30);
        bytes.insert(bytes.begin(), 0x40);
        i2c ? bus.i2c(0x3C, bytes) : bus.spi(true, bytes, kind == bus_kind::spi3 ? 9 : 8);
    }
    return bus;
}

TEST(property, the_short_cut_through_steady_bits_changes_nothing) {
    for (const bus_kind kind : {bus_kind::i2c, bus_kind::spi4, bus_kind::spi3}) {
        SCOPED_TRACE(name_of(kind));
        for_all(150, [kind] {
            run_options options = on_module(any::flag() ? "ssd1306-128x64" : "sh1106-128x64");
            options.policy.show_notes = true;
            options.bus = kind;
            const int period = kind == bus_kind::i2c ? any::one_of({1, 50, 400}) : any::one_of({1, 4, 20});
            if (period > 1)
                options.resolution = std::chrono::nanoseconds{period};
            const std::string vcd = mostly_steady(kind).sampled(period).vcd();
            const run batches = run_text(vcd, options);
            options.drive = drive_mode::pins;
            EXPECT_EQ(everything_in(run_text(vcd, options)), everything_in(batches));
        });
    }
}

TEST(property, each_short_period_of_a_clock_is_counted) {
    for_all(40, [] {
        // SSD1306, Table 13-4: a period is 100 ns at least. Here 60 ns of it are low.
        std::vector<int> highs;
        for (int runs = any::between(1, 12); runs > 0; --runs)
            highs.insert(highs.end(), 8 * any::between(1, 3), any::one_of({30, 39, 140, 25}));
        std::rotate(highs.begin(), highs.begin() + any::between(0, 7), highs.end());
        highs.front() = 30;
        wave bus = spi_wave();
        bus.timing = [next = highs.begin()](const std::string& symbol) mutable -> std::int64_t {
            return symbol == "t_clkh" ? *next++ : symbol == "byte_gap" ? 0 : 30;
        };
        const run result = run_text(bus.spi(true, any::noise(highs.size() / 8)).vcd());
        EXPECT_EQ(result.found("spi.t_cycle").count,
                  std::count_if(highs.begin(), highs.end() - 1, [](int high) { return high < 40; }));
    });
}

TEST(property, lines_end_at_lf_cr_or_both_wherever_the_blocks_fall) {
    for_all(50, [] {
        std::vector<std::string> written;
        std::string text;
        for (const std::uint8_t choice : any::noise(3000)) {
            // An empty line would turn a CR before it and its own LF into one ending.
            const std::string& line = written.emplace_back(choice % 19 + 1, "a\x8D\x0C\t"[choice % 4]);
            text += line + std::array{"\r\n", "\n", "\r"}[choice % 3];
        }
        const input_file file{"input", text};
        text_reader reader{file};
        std::vector<std::string> read;
        for (std::string_view line; reader.next_line(line);)
            read.emplace_back(line);
        EXPECT_EQ(read, written);
    });
}

TEST(property, the_times_of_a_vcd_are_read_at_any_length_and_spacing) {
    for_all(200, [] {
        const char* const blank = any::element_of(std::array{"\n", "\r\n", " ", " \t\n\n"});
        std::string text = "$timescale 1ps $end $var wire 1 ! scl $end $enddefinitions $end\n";
        // From just before the number gets another digit.
        auto time = std::max<std::int64_t>(std::llround(std::pow(10, any::between(0, 17))) - 500, 0);
        const int width = any::one_of({1, 12});
        std::vector<std::int64_t> written;
        for (const std::uint8_t step : any::noise(600)) {
            written.push_back(time += step == 0 ? 99'999'999 : step);
            text += fmt::format("#{0:0{1}}{2}{3}!{2}", time, width, blank, written.size() % 2);
        }
        const input_file file{"input", text};
        const auto reader = read_vcd(file, {});
        reader->select({0});
        std::vector<std::int64_t> read;
        for (waveform_chunk chunk; reader->read(chunk); chunk.samples.clear())
            for (const sample& each : chunk.samples)
                read.push_back(each.time.count());
        EXPECT_EQ(read, written);
    });
}

} // namespace
} // namespace oledsim::test
