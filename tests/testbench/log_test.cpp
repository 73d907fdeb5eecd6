#include "model/base/text.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

const std::string logged_bytes = "C AE 34\nD 2C\n";

void expect_traffic(const std::string& log, const run_options& options = {}) {
    const run result = run_text(log, options);
    EXPECT_EQ(result.bytes_text, logged_bytes) << log;
    EXPECT_THAT(result.errors(), IsEmpty()) << log;
    for (const timing_result& row : result.timing)
        EXPECT_EQ(row.verdict, timing_verdict::unchecked);
}

/// Two transfers as an analyser table, 90 us a byte. `values` are 00, AE, 34, 40 and 2C.
std::string analyser_table(const std::string& address, const std::vector<std::string>& values,
                           int second_packet) {
    std::string text = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n0.5,,0x20,,Write,NAK\n";
    for (std::size_t i = 0; i < values.size(); ++i)
        text += fmt::format("{:.6f},{},{},{},Write,ACK\n", 1 + 90e-6 * static_cast<double>(i < 3 ? i : i + 1),
                            i < 3 ? 0 : second_packet, address, values[i]);
    return text;
}

TEST(saleae_table, in_every_radix_and_address_form) {
    expect_traffic(analyser_table("0x3C", {"0x00", "0xAE", "0x34", "0x40", "0x2C"}, 1));
    expect_traffic(analyser_table("0x78", {"0x00", "0xAE", "0x34", "0x40", "0x2C"}, 1));
    expect_traffic(analyser_table("60", {"0", "174", "52", "64", "44"}, 1));
    expect_traffic(analyser_table("<", {"'0'", "'174'", "4", "@", "COMMA"}, 1));
    expect_traffic(
        analyser_table("0b 0011 1100", {"'0' (0x00)", "0b10101110", "4 (0x34)", "0x40", "0x2C"}, 1));
}

TEST(saleae_table, without_packet_numbers_is_split_at_the_pauses) {
    expect_traffic(analyser_table("0x3D", {"0x00", "0xAE", "0x34", "0x40", "0x2C"}, 0));
}

TEST(saleae_table, findings_point_at_the_row_and_its_time) {
    run_options options;
    options.policy.show_notes = true;
    const run result = run_text(analyser_table("0x3C", {"0x00", "0xAE", "0x34"}, 0), options);
    EXPECT_EQ(result.found("cmd.unknown").where.source.line, 5U);
    EXPECT_NEAR(in_seconds(result.time_of(result.found("cmd.unknown").where)), 1.000180, 1e-6);
    EXPECT_THAT(refusal_of(analyser_table("0x3C", {"0x00", "0xZZ"}, 0)),
                HasSubstr("input:4: expected a byte"));
}

TEST(saleae_table, decoded_list_and_data_table) {
    expect_traffic("Time [s], Analyzer Name, Decoded Protocol Result\n1.0,I2C,Setup Write to [0x78] + "
                   "ACK\n1.1,I2C,0x00 + ACK\n1.2,I2C,0xAE + ACK\n"
                   "1.25,Async Serial,0x55\n1.3,I2C,0x34 + ACK\n1.4,I2C,Setup Write to [0x78] + "
                   "ACK\n1.5,I2C,0x40 + ACK\n1.6,I2C,0x2C + ACK\n");
    expect_traffic("name,type,start_time,duration,\"data\",\"ack\",\"address\",\"read\"\n\"bus\",\"start\",1."
                   "0,4e-08,,,,\n\"bus\",\"address\",1.1,1e-5,,true,0x3C,false\n"
                   "\"bus\",\"data\",1.2,1e-5,0x00,true,,\n\"bus\",\"data\",1.3,1e-5,0xAE,true,,\n\"uart\","
                   "\"data\",1.35,1e-5,0x55,,,\n\"bus\",\"data\",1.4,1e-5,0x34,true,,\n"
                   "\"bus\",\"start\",1.5,4e-08,,,,\n\"bus\",\"address\",1.6,1e-5,,TRUE,0x3C,FALSE\n\"bus\","
                   "\"data\",1.7,1e-5,0x40,true,,\n"
                   "\"bus\",\"data\",1.8,1e-5,0x2C,true,,\n\"bus\",\"stop\",1.9,4e-08,,,,\n");
}

TEST(spi_log, needs_dc) {
    const std::string head = "Time [s],Packet ID,MOSI,MISO\n";
    EXPECT_THAT(refusal_of(head + "1e-06,0,0xAE,0xFF\n2e-06,0,0xAF,0xFF\n"), HasSubstr("no D/C#"));
    EXPECT_THAT(refusal_of("spi-1: AE\nspi-1: AF\n"), HasSubstr("input:1: this SPI log has no D/C#"));
    expect_traffic(head + "1e-06,0,0xAE,0x00\n2e-06,0,0x34,0x00\n3e-006,0,0x2C,0xFF\n");
    run_options options;
    options.bus = bus_kind::spi3;
    expect_traffic(head + "1,0,0x0AE,\n2,0,0x034,\n3,0,0x12C,\n", options);
}

TEST(annotations, of_sigrok_cli_and_pulseview) {
    const std::vector<std::string> texts{"Start",
                                         "Write",
                                         "Address write: 3C",
                                         "ACK",
                                         "Data write: 00",
                                         "Data write: AE",
                                         "0",
                                         "Data write: 34",
                                         "Start repeat",
                                         "Address read: 3C",
                                         "Data read: 46",
                                         "NACK",
                                         "Stop",
                                         "Address write: 3C",
                                         "Data write: 40",
                                         "Data write: 2C"};
    for (const char* prefix : {"i2c-1: ", "10-20 i2c-1: ", "10-20 I\u00b2C: Address/Data: "})
        expect_traffic(fmt::format("{}{}\n", prefix, fmt::join(texts, std::string{"\n"} + prefix)));
    EXPECT_THAT(refusal_of("i2c-1: Address write: 3C\ni2c-1: Data write: A"),
                HasSubstr("input:2: expected a byte"));
    EXPECT_THAT(run_text("i2c-1: Address write: 78\ni2c-1: NACK\ni2c-1: Stop").errors(),
                ElementsAre("i2c.no_device", "input.no_traffic"));
}

TEST(annotations, of_dsview_and_without_addresses) {
    std::string table = "Id,Time[ns],0:I\u00b2C: Address/Data\n";
    int id = 0;
    for (const char* text :
         {"Start", "Address write: 3C", "ACK", "Data write: 00", "Data write: AE", "Data write: 34", "Stop",
          "Start", "Address write: 3C", "Data write: 40", "Data write: 2C", "Stop"}) {
        ++id;
        table += fmt::format("{},{}.00,{}\n", id, id * 90'000, text);
    }
    expect_traffic(table);
    EXPECT_THAT(refusal_of("i2c-1: Data write: 00\ni2c-1: Data write: AE\n"),
                HasSubstr("input:1: the log has no addresses"));
}

TEST(transfer_lines, as_people_print_them) {
    for (const char* log : {"78 00 AE 34\n78 40 2C\n", "3C: 00 AE 34\n3C: 40 2C\n", "0 AE 34\n40 2C\n",
                            ("write to 0x3C ack data: 0x00 0xAE 0x34\nread to 0x3C ack data: 0x46\n"
                             "write to 0x3C ack data: 0x40 0x2C\n"),
                            "10:15:02.113 -> 0x3C 0x00 0xAE 0x34\n10:15:02.150 -> 0x3C 0x40 0x2C\n",
                            "\x1B[0;32mI (312) oled: 3c 00 ae 34\x1B[0m\nI (313) oled: 3c 40 2c\n"})
        expect_traffic(log);
    EXPECT_THAT(refusal_of("78 00 AE 34\n78 40 2C\n78 40 2G\n"), HasSubstr("input:3: expected hex bytes"));
    EXPECT_THAT(refusal_of("78 00 AE\n78 00 34\nsent 78 40 2C\n"), HasSubstr("input:3: expected hex bytes"));
    EXPECT_THAT(run_text("write to 0x3C nak\n").errors(), Contains("i2c.no_device"));
}

/// As include/trace/events/i2c.h and smbus.h of Linux print them.
std::string trace_of(const std::vector<std::string>& events) {
    std::string text = "# tracer: nop\n#\n";
    for (std::size_t i = 0; i < events.size(); ++i)
        text += fmt::format("   python3-77  [001] .....  52.{:03}000: {}\n", i, events[i]);
    return text;
}

TEST(kernel_trace, of_i2c_and_smbus_events) {
    const std::string done = "i2c_result: i2c-1 n=1 ret=1";
    expect_traffic(trace_of(
        {"i2c_write: i2c-1 #0 a=03c f=0000 l=3 [00-ae-34]", done, "i2c_write: i2c-1 #0 a=068 f=0000 l=1 [75]",
         "i2c_read: i2c-1 #1 a=068 f=0001 l=1", "i2c_reply: i2c-1 #1 a=068 f=0001 l=1 [68]",
         "i2c_result: i2c-1 n=2 ret=2", "smbus_write: i2c-1 a=03c f=0000 c=40 BYTE_DATA l=1 [2c]",
         "i2c_write: i2c-1 #0 a=03c f=0000 l=2 [40-2c]", done}));
    expect_traffic(trace_of({"smbus_write: i2c-1 a=03c f=0000 c=0 I2C_BLOCK_DATA l=3 [02-ae-34]",
                             "smbus_result: i2c-1 a=03c f=0000 c=0 I2C_BLOCK_DATA wr res=0",
                             "smbus_write: i2c-1 a=03c f=0000 c=40 BYTE_DATA l=1 [2c]"}));
    EXPECT_THAT(
        run_text(trace_of({"i2c_write: i2c-1 #0 a=03c f=0000 l=2 [00-ae]", "i2c_result: i2c-1 n=1 ret=-121"}))
            .errors(),
        Contains("i2c.no_device"));
    EXPECT_THAT(refusal_of(trace_of({"i2c_write: i2c-1 #0 a=03c f=0000 l=3 [00-ae"})),
                HasSubstr("input:3: expected 3 bytes"));
    const run cut = run_text(trace_of({fmt::format("i2c_write: i2c-1 #0 a=03c f=0000 l=129 [{}]",
                                                   fmt::join(std::vector<std::string>(64, "40"), "-"))}));
    EXPECT_EQ(cut.bytes[byte_kind::data], 128U);
    EXPECT_THAT(cut.remarks(), HasSubstr("65 bytes are unknown"));
}

TEST(hex_dump, of_real_tools_gives_the_bytes_that_they_were_given) {
    const scratch folder;
    folder.write("bin", "\xAE\xD5\x80" + std::string(70, '\xE3') + "\xA6{;}\xAF");
    const std::string wanted =
        fmt::format("AE D5 80 {} A6 7B 3B 7D AF", fmt::join(std::vector<std::string>(70, "E3"), " "));
    for (const char* tool : {"od -An -v -tx1", "od -tx1", "od -Ax -tx1z", "od -Ad -tx1"}) {
        const std::string lines = run_text(folder.shell(tool + std::string{" bin"}).out).bytes_text;
        std::string bytes;
        for (const std::string_view line : split(lines, "\n"))
            bytes += line.substr(1);
        EXPECT_EQ(trim(bytes), wanted) << tool;
    }
    EXPECT_THAT(refusal_of(folder.shell("od -x bin").out), HasSubstr("16-bit words"));
    EXPECT_THAT(refusal_of(folder.shell("od -v -tx1 bin | sed 2d").out),
                HasSubstr("input:2: expected the offset"));
}

TEST(byte_log, reads_back_what_bytes_writes) {
    expect_traffic(logged_bytes);
    expect_traffic("# title\nc\tae, 0x34\n\nd 2Ch\n");
    EXPECT_THAT(refusal_of(logged_bytes + "C 00\nX 01\n"), HasSubstr("input:4: expected C or D"));
}

TEST(hex_dump, is_read_as_commands) {
    for (const char* dump :
         {"AE D5 80", "0xAE, 0xD5, 0x80, // clock", "aed580", "\\xAE\\xD5\\x80", "AEh D5h 80h",
          "00000000: aed5 80    ...", "00000000  ae d5 80    |...|\n00000003"})
        EXPECT_EQ(run_text(dump).bytes_text, "C AE D5 80\n") << dump;
    EXPECT_THAT(refusal_of("AE D5 80\nA8 3F\n174 213"), HasSubstr("input:3: expected a byte in hex"));
}

} // namespace
} // namespace oledsim::test
