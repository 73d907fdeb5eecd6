// The 6800 and 8080 slave, edge by edge, and each chip's AC table.
#include "model/base/text.h"
#include "model/bus/byte_master.h"
#include "testbench/stimulus/words.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

class wired_chip {
    module_spec spec_;

public:
    wired_chip(std::string_view module, bus_kind bus)
        : spec_{builtin_module(module)}, core{spec_}, port{core, bus}, levels_{pin_levels::idle(bus)} {
        port.begin_input({}, {}, levels_);
    }

    /// "0 cs=0 dc=0, 30 d=AF": nanoseconds, and what changes then.
    wired_chip& play(std::string_view events) {
        for (const std::string_view event : split(events, ",")) {
            const auto words = split(event, " =");
            for (std::size_t i = 1; i < words.size(); i += 2)
                levels_ = words[i] == "d" ? levels_.with_byte(*parse_hex_byte(words[i + 1]))
                                          : levels_.with(*find_role(words[i]), words[i + 1] == "1");
            port.drive(std::chrono::nanoseconds{*parse_unsigned(words[0])}, levels_);
        }
        return *this;
    }

    std::vector<std::string> broken() const {
        std::vector<std::string> names;
        for (const timing_result& row : port.timing().results())
            if (row.verdict == timing_verdict::fail)
                names.emplace_back(symbol_of(row.which));
        return names;
    }

    display core;
    pin_port port;

private:
    pin_levels levels_;
};

std::vector<std::string> broken_on(std::string_view module, bus_kind bus, std::string_view events) {
    return wired_chip{module, bus}.play(events).broken();
}

constexpr bus_kind m68 = bus_kind::m6800;
constexpr bus_kind i80 = bus_kind::i8080;

TEST(parallel, an_8080_write_is_taken_as_wr_rises) {
    // D/C# is high at first, so that its setup shows.
    const std::string write = "0 dc=1, 1000 cs=0 dc=0, 1010 wr=0, 1030 d=AF, 1070 wr=1, 1077 d=00";
    wired_chip oled{"ssd1306-128x64", i80};
    EXPECT_THAT(oled.play(write + ", 1310 wr=0").broken(), IsEmpty());
    EXPECT_EQ(oled.core.state().lights_at(), 1070ns + 100ms);
    for (const char* module : {"ssd1305-128x32", "ssd1316-128x32"})
        EXPECT_THAT(broken_on(module, i80, write + ", 1310 wr=0"), IsEmpty());
    EXPECT_THAT(broken_on("ssd1315-128x64", i80, write), ElementsAre("t_dhw"));
    EXPECT_THAT(broken_on("ssd1309-128x64", i80, write), ElementsAre("t_as", "t_dhw", "t_dw"));
    EXPECT_THAT(broken_on("sh1106-128x64", i80, write), ElementsAre("t_pwlw", "t_dhw"));
    EXPECT_THAT(broken_on("ssd1306-128x64", i80, write + ", 1309 wr=0"), ElementsAre("t_cycle"));
}

TEST(parallel, a_6800_write_is_taken_as_either_e_or_cs_ends_it) {
    const std::string by_cs = "0 dc=1, 1000 dc=0 e=1, 1005 cs=0, 1025 d=A5, 1065 cs=1, 1072 d=00, 1080 e=0";
    wired_chip oled{"ssd1306-128x64", m68};
    EXPECT_THAT(oled.play(by_cs).broken(), IsEmpty());
    EXPECT_TRUE(oled.core.state().regs().entire_on);
    EXPECT_EQ(oled.core.bytes_received(byte_kind::command), 1U);
    for (const char* module : {"ssd1316-128x32", "ssd1322-256x64"})
        EXPECT_THAT(broken_on(module, m68, by_cs), ElementsAre("t_as"));

    const std::string by_e = "0 dc=1, 1000 cs=0 dc=0, 1020 e=1, 1040 d=A7, 1100 e=0, 1120 d=00";
    wired_chip other{"ssd1309-128x64", m68};
    EXPECT_THAT(other.play(by_e).broken(), IsEmpty());
    EXPECT_TRUE(other.core.state().regs().inverted);
    EXPECT_THAT(broken_on("sh1106-128x64", m68, by_e), ElementsAre("t_pwlw"));
}

TEST(parallel, cs_may_strobe_an_8080_write) {
    wired_chip oled{"ssd1305-128x32", i80};
    EXPECT_THAT(oled.play("0 wr=0, 10 cs=0, 30 d=A7, 70 cs=1, 80 d=00, 90 wr=1").broken(), IsEmpty());
    EXPECT_TRUE(oled.core.state().regs().inverted);
    EXPECT_EQ(oled.core.bytes_received(byte_kind::command), 1U);
    EXPECT_THAT(oled.core.log().all(), IsEmpty());
}

TEST(parallel, the_limits_on_cs_hold_on_their_value_and_1_ns_either_side) {
    for (const int spare : {-1, 0, 1}) {
        const auto expect = [&](const char* symbol, const std::string& events) {
            EXPECT_EQ(broken_on("ssd1306-128x64", i80, events),
                      spare < 0 ? std::vector<std::string>{symbol} : std::vector<std::string>{})
                << events;
        };
        expect("t_cs", spare < 0    ? "100 wr=0, 101 cs=0, 300 wr=1"
                       : spare == 0 ? "100 wr=0 cs=0, 300 wr=1"
                                    : "99 cs=0, 100 wr=0, 300 wr=1");
        expect("t_csh", std::string{"0 cs=0, 100 rd=0, "} + (spare < 0    ? "299 cs=1, 300 rd=1"
                                                             : spare == 0 ? "300 cs=1 rd=1"
                                                                          : "300 rd=1, 301 cs=1"));
        expect("t_csf", fmt::format("0 cs=0, 10 wr=0, 100 wr=1, 380 cs=1, {} wr=0, 500 wr=1", 400 + spare));
        expect("t_ah", spare < 0    ? "0 cs=0, 100 wr=0, 299 dc=1, 300 wr=1"
                       : spare == 0 ? "0 cs=0, 100 wr=0, 300 wr=1 dc=1"
                                    : "0 cs=0, 100 wr=0, 300 wr=1, 301 dc=1");
    }
}

TEST(parallel, read_data_is_valid_from_t_acc_to_t_dhr) {
    const std::string read = "0 cs=0, 1000 rd=0, 1150 rd=1";
    wired_chip oled{"ssd1306-128x64", i80};
    EXPECT_THAT(oled.play(read).broken(), IsEmpty());
    for (const auto& [time, byte] : {std::pair{1139ns, 0}, {1140ns, 0x40}, {1169ns, 0x40}, {1171ns, 0}})
        EXPECT_EQ(oled.port.wires_at(time).byte() & 0x40, byte);
    EXPECT_THAT(broken_on("ssd1315-128x64", i80, read), ElementsAre("t_pwlr"));
}

/// Bytes as for bare_chip::send(), with ?? for a read. Returns what was read.
std::vector<int> talk(wired_chip& oled, std::string_view bytes) {
    byte_master master{oled.core, oled.port, hertz{1e6}};
    picoseconds time = oled.core.state().now();
    std::vector<int> read;
    for (const std::string_view word : split(bytes)) {
        const byte_kind kind = word.front() == '[' ? byte_kind::data : byte_kind::command;
        std::uint8_t value = parse_hex_byte(split(word, "[]").front()).value_or(0);
        if (contains(word, "?")) {
            master.read(time, kind, &value, 1);
            read.push_back(value);
        } else {
            master.write(time, kind, &value, 1);
        }
    }
    return read;
}

TEST(parallel, a_ram_read_begins_with_a_dummy_that_moves_the_pointer) {
    const std::string fill = "B0 04 10 [11] [22] [33] [44] B0 04 10 ";
    const std::string look = "B0 04 10 [?] [?] [?] [?] [?]";
    wired_chip plain{"ssd1306-128x64", i80};
    EXPECT_THAT(talk(plain, fill + "[?] [?] [?] [55]"), ElementsAre(0x10, 0x11, 0x22));
    EXPECT_THAT(talk(plain, look), ElementsAre(0x10, 0x11, 0x22, 0x33, 0x55));
    for (const char* module : {"ssd1305-128x32", "sh1106-128x64"}) {
        wired_chip oled{module, m68};
        EXPECT_THAT(talk(oled, fill + "E0 [?] [?] [91] [?] [?] [A2] EE"),
                    ElementsAre(0xE0, 0x11, 0x91, 0x22));
        EXPECT_EQ(oled.core.state().regs().column.at, 4);
        EXPECT_THAT(talk(oled, look), ElementsAre(0x10, 0x91, 0xA2, 0x33, 0x44));
    }
    wired_chip colour{"ssd1351-128x128", i80};
    EXPECT_THAT(talk(colour, "A0 [66] 5C [F8] [21] 15 [00] [7F] 5D [?] [?] [?]"),
                ElementsAre(0x5D, 0xF8, 0x21));
    talk(colour, "A6 [?]");
    EXPECT_TRUE(colour.core.log().has(finding_code::ram_no_write_command));
}

TEST(parallel, the_status_tells_whether_the_display_is_off) {
    wired_chip oled{"sh1107-128x128", i80};
    EXPECT_THAT(talk(oled, "? AF ?"), ElementsAre(0x47, 0x07));
}

struct sheet {
    const char* module;
    const char* bus;
    const char* vdd;
    /// By `symbols`; "-" where the sheet has no such row, or a script cannot go under it.
    const char* figures;
};

constexpr std::string_view symbols =
    "t_cycle t_cycle_r t_as t_ah t_dsw t_dhw t_dw t_pwlw t_pwlr t_pwhw t_pwhr t_oh t_r t_f";
// clang-format off
constexpr std::array<sheet, 28> sheets{{
    {"ssd1306-128x64",  "6800", "3.3", "300   -  5  - 40  7  -  60 120  60  60  70 40 40"},
    {"ssd1305-128x32",  "6800", "3.3", "300   -  -  - 40  7  -  60 120  60  60  70 40 40"},
    {"ssd1309-128x64",  "6800", "3.3", "300   - 20  - 40 20 80  60 120  60  60  70 40 40"},
    {"ssd1315-128x64",  "6800", "3.3", "300   -  5  - 40 20  -  60 180  60  60  70 40 40"},
    {"ssd1316-128x32",  "6800", "3.3", "300   - 10  - 40  7  -  60 120  60  60  70 40 40"},
    {"ssd1322-256x64",  "6800", "3.3", "300   - 10  - 40  7  -  60 120  60  60  70 15 15"},
    {"ssd1325-128x64",  "6800", "3.3", "300   -  -  - 40 15  -  60 120  60  60  70 15 15"},
    {"ssd1327-96x96",   "6800", "3.3", "300   - 10  - 40 20  -  60 120  60  60  70 15 15"},
    {"ssd1327-96x96",   "6800", "1.8", "300   - 10  - 40 44  -  60 120  60  60  70 15 15"},
    {"ssd1331-96x64",   "6800", "3.3", "130 200  - 10 40 10  -  60 100  60 100  70 15 15"},
    {"ssd1351-128x96",  "6800", "3.3", "300 320 24  - 40  7  -  60 120  60  60  70 15 15"},
    {"ssd1306-128x64",  "8080", "3.3", "300   - 10  - 40  7  -  60 120  60  60  70 40 40"},
    {"ssd1305-128x32",  "8080", "3.3", "300   - 10  - 40  7  -  60 120  60  60  70 40 40"},
    {"ssd1316-128x32",  "8080", "3.3", "300   - 10  - 40  7  -  60 120  60  60  70 40 40"},
    {"ssd1309-128x64",  "8080", "3.3", "300   - 20  - 40 15 70  60 120  60  60  70 40 40"},
    {"ssd1315-128x64",  "8080", "3.3", "300   - 10  - 40 20  -  60 180  60  60  70 40 40"},
    {"ssd1322-256x64",  "8080", "3.3", "300   - 10  - 40  7  -  60 150  60  60  70 15 15"},
    {"ssd1325-128x64",  "8080", "3.3", "300   - 10  - 40 15  -  60 120  60  60  70 15 15"},
    {"ssd1327-96x96",   "8080", "3.3", "300   - 18  - 14 20  -  60 150  60  60  70 15 15"},
    {"ssd1327-96x96",   "8080", "1.8", "300   - 30  - 20 42  -  60 150  60  60  70 15 15"},
    {"ssd1331-96x64",   "8080", "3.3", "130   - 10  - 40 10  -  60 150  60  60  70 15 15"},
    {"ssd1351-128x96",  "8080", "3.3", "300   - 10  - 40  7  -  60 150  60  60  46 15 15"},
    {"sh1106-128x64",   "6800", "3.3", "300   -  -  - 40 15  - 100 120 100 100  70 15 15"},
    {"sh1106-128x64",   "8080", "3.3", "300   -  -  - 40 15  - 100 120 100 100  70 15 15"},
    {"sh1106-128x64",   "8080", "1.8", "600   -  -  - 80 30  - 200 240 200 200 140 30 30"},
    {"sh1107-64x128",   "6800", "3.3", "300   -  -  - 40 15  - 100 120 100 100  70 15 15"},
    {"sh1107-64x128",   "8080", "3.3", "300   -  -  - 40 15  - 100 120 100 100  70 15 15"},
    {"sh1107-64x128",   "6800", "1.8", "300   -  -  - 40 30  - 100 120 100 100  70 15 15"},
}};
// clang-format on

TEST(parallel, each_limit_of_each_chip_holds_on_its_value_and_1_ns_either_side) {
    for (const sheet& each : sheets) {
        run_options options = on_module(each.module);
        options.vdd = parse_voltage(std::string{each.vdd} + "V");
        const auto figures = split(each.figures);
        for (std::size_t i = 0; i < figures.size(); ++i) {
            const std::string_view symbol = split(symbols)[i];
            const int safe_side = symbol == "t_r" || symbol == "t_f" ? -1 : 1;
            for (const int spare : figures[i] == "-" ? std::vector<int>{} : std::vector{-1, 0, 1}) {
                const int length = static_cast<int>(*parse_unsigned(figures[i])) + spare * safe_side;
                const std::string script =
                    fmt::format("bus {} 1MHz\ntiming {} {}ns\ncmd A5 A7 AE\nread status 2\ncmd A4\n",
                                each.bus, symbol, length);
                const timing_result row = run_text(script, options).row("par." + std::string{symbol});
                EXPECT_EQ(row.verdict, spare < 0 ? timing_verdict::fail : timing_verdict::pass)
                    << each.module << ": " << script;
                EXPECT_EQ(row.margin, std::chrono::nanoseconds{spare}) << each.module << ": " << script;
            }
        }
    }
}

} // namespace
} // namespace oledsim::test
