// The parallel buses in scripts and in captures.
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

const std::vector<std::uint8_t> usual_init{0xAE, 0xD5, 0x80, 0xA8, 0x3F, 0xD3, 0x00, 0x8D, 0x14, 0x20, 0x00,
                                           0xA1, 0xC8, 0xDA, 0x12, 0x81, 0xCF, 0xD9, 0xF1, 0xA4, 0xA6};

/// A logic analyser's CSV of an init and a frame. `names` are the strobe, CS#, D/C#, and D0 to D7; `order`
/// gives each its column.
std::string csv_of(const std::vector<std::string>& names, const std::vector<int>& order,
                   bool strobe_rests_high) {
    std::vector<std::string> row(names.size());
    for (std::size_t i = 0; i < names.size(); ++i)
        row[order[i]] = names[i];
    std::string text = fmt::format("Time [s],{}\n", fmt::join(row, ","));
    int time = 0;
    const auto add = [&](bool strobe, bool selected, bool data, unsigned byte) {
        const unsigned bits =
            (strobe != strobe_rests_high ? 1 : 0) | (selected ? 0 : 2) | (data ? 4 : 0) | byte << 3;
        for (std::size_t i = 0; i < names.size(); ++i)
            row[order[i]] = (bits >> i & 1) != 0 ? "1" : "0";
        text += fmt::format("{:.9f},{}\n", (time += 410 + time % 7 * 10) * 1e-9, fmt::join(row, ","));
    };
    const auto write = [&](bool data, unsigned byte) {
        for (const bool strobe : {false, true, false})
            add(strobe, true, data, byte);
    };
    add(false, false, false, 0);
    for (const std::uint8_t byte : usual_init)
        write(false, byte);
    add(false, false, false, 0);
    for (unsigned i = 0; i < 1024; ++i)
        write(true, i < 256 ? i : 0);
    add(false, false, false, 0);
    write(false, 0xAF);
    add(false, false, false, 0);
    return text;
}

std::string sent_bytes() {
    std::string data;
    for (unsigned i = 0; i < 1024; ++i)
        data += fmt::format(" {:02X}", i < 256 ? i : 0);
    return fmt::format("C {:02X}\nD{}\nC AF\n", fmt::join(usual_init, " "), data);
}

const std::vector<int> in_a_row{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10};

std::vector<std::string> numbered(const std::string& stem, std::vector<std::string> first, int count) {
    for (int i = 0; i < count; ++i)
        first.push_back(stem + std::to_string(i));
    return first;
}

TEST(parallel_capture, is_read_by_the_names_of_its_channels) {
    for (const auto& [strobe, bus] : {std::pair{"nWR", bus_kind::i8080}, {"OLED_E", bus_kind::m6800}}) {
        const run result =
            run_text(csv_of(numbered("DB", {strobe, "CS", "D/C"}, 8), in_a_row, bus == bus_kind::i8080));
        EXPECT_EQ(result.settings.bus, bus);
        EXPECT_EQ(result.bytes_text, sent_bytes());
        EXPECT_THAT(result.codes(), IsEmpty());
        EXPECT_THAT(result.remarks(), Not(HasSubstr("?")));
    }
}

TEST(parallel_capture, is_read_without_names_in_any_order_of_its_wires) {
    for (const std::vector<int>& order :
         {in_a_row, {0, 1, 2, 10, 9, 8, 7, 6, 5, 4, 3}, {4, 9, 0, 7, 2, 10, 1, 8, 3, 6, 5}}) {
        std::vector<std::string> names;
        names.reserve(order.size());
        for (const int column : order)
            names.push_back(fmt::format("Channel {}", column));
        for (const bool is_8080 : {true, false}) {
            const run result = run_text(csv_of(names, order, is_8080));
            EXPECT_EQ(result.bytes_text, sent_bytes()) << result.remarks();
            EXPECT_EQ(result.settings.bus, is_8080 ? bus_kind::i8080 : bus_kind::m6800);
        }
    }
}

TEST(parallel_capture, takes_its_data_lines_from_one_option) {
    run_options options;
    options.pins = {"wr=D0", "dc=D2", "d=D3"};
    const std::string csv = csv_of(numbered("D", {}, 11), in_a_row, true);
    EXPECT_EQ(run_text(csv, options).bytes_text, sent_bytes());
    options.pins.emplace_back("d8=D1");
    EXPECT_THAT(refusal_of(csv, options), HasSubstr("16- and 18-bit buses are not simulated"));
}

TEST(parallel_capture, is_read_from_a_vector_in_a_simulation) {
    SKIP_WITHOUT_PROGRAM("iverilog");
    const scratch folder;
    folder.write("tb.v", R"(`timescale 1ns/1ps
module tb;
  parameter WIDTH = 8;
  reg clk = 0, oled_wr_n = 1, oled_cs_n = 1, oled_dc = 0;
  reg [WIDTH-1:0] oled_db = 0;
  reg [7:0] count = 0;
  always #10 clk = ~clk;
  task put(input [7:0] value);
    begin oled_cs_n = 0; oled_db = value; #100 oled_wr_n = 0; #59 oled_wr_n = 1; #200 oled_cs_n = 1; #50 count = count + 1; end
  endtask
  initial begin
    $dumpfile("tb.vcd"); $dumpvars(1, tb);
    #100 put('hAE); put('h8D); put('h14); put('hA8); put('h3F); put('hA5); put('hAF);
    $finish;
  end
endmodule
)");
    ASSERT_EQ(folder.shell("iverilog tb.v && vvp a.out").status, 0);
    const run result = run_file(folder.path("tb.vcd"));
    EXPECT_THAT(result.codes(), ElementsAre("par.t_pwlw"));
    EXPECT_EQ(result.glass.lit_count(), 128 * 64);
    EXPECT_THAT(folder.shell("iverilog -Ptb.WIDTH=16 tb.v && vvp a.out && oledsim run tb.vcd").err,
                HasSubstr("16- and 18-bit buses are not simulated"));
}

TEST(parallel_script, comes_back_the_same_from_its_vcd) {
    const scratch folder;
    for (const std::string bus : {"8080", "6800 3MHz", "8080 1MHz cs", "6800 cs"}) {
        folder.write("a.oled",
                     fmt::format("bus {}\n{}data 81 42\ncmd 00 10\nread data 3\nread status\ndata 18\n", bus,
                                 lit_and_clear));
        const shell_result result =
            folder.shell("set -e; oledsim run a.oled --strict --vcd a.vcd --pbm a.pbm; oledsim run a.vcd "
                         "--strict --expect a.pbm; oledsim decode a.vcd");
        EXPECT_EQ(result.status, 0) << bus << result.out << result.err;
        EXPECT_THAT(result.out, testing::AllOf(HasSubstr("(81)"), HasSubstr("(42)"),
                                               HasSubstr("1 byte from page 0, column 3")));
    }
}

TEST(parallel_script, names_what_it_cannot_do) {
    EXPECT_THAT(refusal_of("bus 8080-16\n"), HasSubstr("16- and 18-bit buses are not simulated"));
    EXPECT_THAT(refusal_of("bus spi4\nread status\n"), HasSubstr("cannot be read over SPI"));
    EXPECT_THAT(refusal_of("bus 8080\ntiming t_acc 1ns\n"), HasSubstr("the display's timing"));
    EXPECT_THAT(refusal_of("module zjy018\nbus 8080\n"), HasSubstr("8080"));
    EXPECT_THAT(run_text("bus 8080\npin rd 0\n" + lit_and_clear).codes(), Contains("par.read_and_write"));
    EXPECT_EQ(run_text("bus 6800\npin cs 0\npin d A7\npin e 1\npin e 0\n").bytes_text, "C A7\n");
}

} // namespace
} // namespace oledsim::test
