#include "model/base/text.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

/// The transfers on one line: "C AE|D 00".
std::string listing_sends(const std::string& listing, const listing_options& given = {}) {
    run_options options;
    options.listing = given;
    return fmt::format("{}", fmt::join(split(run_text(listing, options).bytes_text, "\n"), "|"));
}

std::string in_function(const std::string& body) {
    return "void init(void)\n{\n" + body + "\n}\n";
}

TEST(listing, the_calls_that_vendors_print) {
    for (const char* body :
         {"write_i(0xAE); write_d(1);", "Write_command(0xae); Write_Data(0x01);",
          "OLED_WR_Byte(0xAE, OLED_CMD); OLED_WR_Byte(1, OLED_DATA);",
          "OLED_WR_Byte(0xAE, 0); OLED_WR_Byte(1, 1);", "display.ssd1306_command(174); this->sendData(1);",
          "ssd1306_WriteCommand(0xAE); OLED_WrDat(1);",
          "start(); write_byte(0x78); write_byte(0x80); write_byte(0xAE); stop(); IIC_Start(); "
          "Write_IIC_Byte(0x78); IIC_Wait_Ack(); "
          "Write_IIC_Byte(0x40); Write_IIC_Byte(1); IIC_Stop();",
          "Wire.begin(); Wire.beginTransmission(0x3C); Wire.write(0x80); Wire.write((uint8_t)0xAE); "
          "Wire.write(0x40); Wire.write(1); Wire.endTransmission();",
          "digitalWrite(OLED_DC, LOW); SPI.transfer(0xAE); OLED_DC_Set(); SPI.transfer(1);",
          "uint8_t b[] = {0x00, 0xAE}; HAL_I2C_Master_Transmit(&hi2c1, 0x3C << 1, b, sizeof b, 10); uint8_t "
          "d[1] = {1}; "
          "HAL_I2C_Mem_Write(&hi2c1, 0x78, 0x40, 1, d, 1, 10);",
          "ssd1306_write_cmd(dev, 0xAE); ssd1306_write_data(dev, 1);",
          "i2c_start(0x78 + I2C_WRITE); i2c_write(0x80); i2c_write(0xAE); i2c_rep_start(0x3C); "
          "i2c_write(0x40); i2c_write(1); i2c_stop();",
          "i2c_master_start(cmd); i2c_master_write_byte(cmd, 0x3C << 1 | I2C_MASTER_WRITE, true); "
          "i2c_master_write_byte(cmd, 0x80, true); i2c_master_write_byte(cmd, 0xAE, true); "
          "i2c_master_write_byte(cmd, 0x40, true); i2c_master_write_byte(cmd, 1, true); "
          "i2c_master_stop(cmd);",
          "uint8_t b[] = {0x80, _u(0xAE), 0x40, 1}; i2c_write_blocking(i2c0, 0x3C, b, count_of(b), false);",
          "int ret = oled_cmd(0xAE); ESP_ERROR_CHECK(oled_data(1));"}) {
        EXPECT_EQ(listing_sends(in_function(body)), "C AE|D 01") << body;
        EXPECT_EQ(listing_sends(body), "C AE|D 01") << body;
    }
}

TEST(listing, a_finding_points_past_a_helper_that_only_wraps_the_byte) {
    const run result = run_text(
        "void put(uint8_t c) { uint8_t b[] = {0x80, c}; i2c_write_blocking(i2c0, 0x3C, b, 2, false); }\n" +
        in_function("put(0xAE);\nput(0xAF);"));
    EXPECT_EQ(result.found("power.no_panel_supply").where.source.line, 5U);
}

TEST(listing, a_call_whose_arguments_could_mean_two_things_is_refused) {
    EXPECT_EQ(listing_sends("oled_cmd2(0xD5, 0x80);"), "C D5 80");
    for (const std::string first : {"1", "0x3C", "0x78", "0x00"})
        EXPECT_THAT(refusal_of("oled_command(" + first + ", 0xAE);"),
                    HasSubstr("input:1: an argument of oled_command()"));
    EXPECT_EQ(listing_sends("#define oled_command(a, b) write_command(b)\noled_command(1, 0xAE);"), "C AE");
    EXPECT_THAT(refusal_of("send_command_data(0x8D, 0x14);"), HasSubstr("--call send_command_data=cmd"));
    EXPECT_THAT(refusal_of("oled_data(0xFF, 128);"), HasSubstr("--call oled_data=data"));
    listing_options told;
    told.calls = {"send_command_data=cmd", "oled_command=cmd"};
    EXPECT_EQ(listing_sends("send_command_data(0x8D, 0x14); oled_command(0x00, 0x10);", told),
              "C 8D 14|C 00 10");
}

TEST(listing, constants_macros_and_expressions) {
    EXPECT_EQ(listing_sends(
                  "#include <x.h>\n#ifndef G\n#define G\n#define HEIGHT 32 // rows\n#define PAGE(n) (0xB0 | "
                  "(n))\n#define TWO(a, b) do { cmd(a); \\\n cmd(b); } while (0)\n"
                  "enum { OFF = 0xAE, ON, MUX = OFF - 6 };\nstatic const uint8_t level = 1 << 7;\n" +
                  in_function(
                      "cmd(OFF); TWO(MUX, HEIGHT - 1); /* cmd(0); */ cmd(PAGE(2));\n#if HEIGHT == "
                      "32\ncmd(ON);\n#else\ncmd(0);\n#endif\n"
                      "if (HEIGHT > 40) cmd(0); else cmd(level | 0b1); cmd(HEIGHT < 9 ? 1 : ~0x80 & 010);") +
                  "#endif\n"),
              "C AE|C A8|C 1F|C B2|C AF|C 81|C 08");
}

TEST(listing, arrays) {
    const std::string table = "const uint8_t PROGMEM seq[] = {\n  0xAE, // off\n  0x20, 0x03,\n};\n";
    EXPECT_EQ(listing_sends(table), "C AE 20 03");
    EXPECT_EQ(listing_sends("{ 0xAE, 0x20,\n 1 + 2 }"), "C AE 20 03");
    EXPECT_EQ(listing_sends(table + in_function("ssd1306_commandList(seq, 2);")), "C AE 20");
    EXPECT_EQ(listing_sends(table + in_function("for (int i = 0; i < sizeof(seq) / sizeof(seq[0]); i++) { "
                                                "write_cmd(pgm_read_byte(&seq[i])); }")),
              "C AE|C 20|C 03");
    EXPECT_EQ(run_text(table).found("cmd.bad_argument").where.source.line, 3U);
}

TEST(listing, helpers_are_followed_and_findings_point_at_the_users_line) {
    const run result =
        run_text("void put(int c) { start(); write_w(0x78); write_w(0); write_w(c); stop(); }\n"
                 "void write_w(char b) { for (;;) { SDA = b; } }\nvoid mode(int m) { put(0x20); put(m); }\n" +
                 in_function("RES = 0; delay_us(2); RES = 1;\nput(0xAE);\nmode(3);"));
    EXPECT_EQ(result.bytes_text, "C AE\nC 20\nC 03\n");
    EXPECT_EQ(result.found("cmd.bad_argument").where.source.line, 8U);
    EXPECT_THAT(result.remarks(), HasSubstr("ran init() from line 4"));
    for (const timing_result& row : result.timing)
        EXPECT_EQ(row.verdict, timing_verdict::unchecked);
}

TEST(listing, reset_lines_and_delays_take_effect) {
    for (const char* pulse :
         {"RES=0; delay_ms(5); RES=1;", "OLED_RST_Clr(); HAL_Delay(5); OLED_RST_Set();",
          "digitalWrite(OLED_RESET, LOW); delay(5); digitalWrite(OLED_RESET, HIGH);",
          "HAL_GPIO_WritePin(GPIOA, OLED_RES_Pin, GPIO_PIN_RESET); delayMicroseconds(5000); "
          "HAL_GPIO_WritePin(GPIOA, OLED_RES_Pin, GPIO_PIN_SET);"}) {
        const run result = run_text("#define OLED_RESET 4\n#define OLED_RST_Clr() (PORTB &= ~1)\n" +
                                    in_function(fmt::format("cmd(0xA7); {} cmd(0xA5);", pulse)));
        EXPECT_TRUE(result.state.regs().entire_on && !result.state.regs().inverted) << pulse;
        EXPECT_NEAR(in_seconds(result.input_end), 0.005, 0.0005) << pulse;
    }
}

TEST(listing, a_clock_that_it_sets_is_checked) {
    EXPECT_THAT(run_text("Wire.setClock(1000000); Wire.beginTransmission(0x3C); Wire.write(0); "
                         "Wire.write(0xAE); Wire.endTransmission();")
                    .errors(),
                ElementsAre("i2c.t_cycle"));
}

TEST(listing, skipped_calls_are_named) {
    const run result = run_text(in_function("gpio_setup();\ncmd(0xAE);\nclear();\nset_contrast_cmd(5);") +
                                "void clear() { for (i = 0; i < size; i++) write_d(0); }");
    EXPECT_EQ(result.bytes_text, "C AE\n");
    EXPECT_THAT(result.remarks(),
                testing::AllOf(HasSubstr("send nothing: gpio_setup()"), HasSubstr("clear() (this loop"),
                               HasSubstr("set_contrast_cmd() at line 6")));
}

TEST(listing, whatever_needs_a_guess_is_refused_with_its_line) {
    for (const auto& [code, cause] : std::map<std::string, std::string>{
             {"if (external) cmd(0x10); else cmd(0x14);", "this branch"},
             {"switch (h) { case 1: cmd(1); }", "this branch"},
             {"for (i = 0; i < pages; i++) cmd(0xB0 + i);", "this loop"},
             {"if (rotation() == 0) cmd(0xA1);", "--define rotation="},
             {"#error no size", "#error 'no size'"},
             {"cmd(HEIGHT - 1);", "'HEIGHT' is not known"},
             {"cmd(level());", "'level()' returns"},
             {"int h = 3; while (busy()) h++; cmd(h);", "'busy()' returns"},
             {"cmd(0x1FF);", "not a byte"},
             {"cmd(1 / 0);", "division by zero"},
             {"cmd(1) cmd(2);", "semicolon missing"},
             {"SPI.transfer(1);", "command or data"},
             {"cmd(" + std::string(500, '(') + "1" + std::string(501, ')') + ";", "nested deeper"}})
        EXPECT_THAT(refusal_of(in_function("cmd(0xAE);\n" + code + "\ncmd(0xAF);")),
                    testing::AllOf(testing::StartsWith("input:4: "), HasSubstr(cause)))
            << code;
    EXPECT_THAT(refusal_of("void flip(int f) {\nif (f) cmd(0xA0); }\n" + in_function("flip(x);")),
                testing::AllOf(HasSubstr("input:2: this branch"), HasSubstr("--call flip=skip")));
    EXPECT_THAT(refusal_of("void init() {\ncmd(0xAE);\ncmd(0x"),
                HasSubstr("input:1: init() has no closing brace"));
    EXPECT_THAT(refusal_of("void init() { cmd(1); init(); }"), HasSubstr("nested deeper"));
    EXPECT_THAT(refusal_of(in_function("poke(0xAE);")),
                testing::AllOf(HasSubstr("poke() at line 3"), HasSubstr("--call")));
}

TEST(listing, options_settle_what_is_open) {
    const std::string two = "void init_a(int g) { cmd(0xA0); }\nvoid init_b(int h) { cmd(0xA1);\n#ifdef "
                            "FLIP\ncmd(0xC0);\n#endif\npoke(h); }\nchar a[] = {1}, b[] = {2};";
    EXPECT_THAT(refusal_of(two),
                HasSubstr("any of init_a and init_b could be the init; say which with --function"));
    EXPECT_EQ(listing_sends(two, {"init_a", {}, {}, {}}), "C A0");
    EXPECT_EQ(listing_sends(two, {"init_b", {}, {"poke=data"}, {"h=7", "FLIP"}}), "C A1|C C0|D 07");
    EXPECT_EQ(listing_sends(two, {"init_b:2", {}, {"poke=cmd"}, {"h=7", "FLIP="}}), "C A1|C 07");
    EXPECT_EQ(listing_sends(two, {{}, "b", {}, {}}), "C 02");
}

TEST(listing, survives_being_cut_from_a_document) {
    EXPECT_EQ(
        listing_sends("The user's init (see 4.4):\nvoid SSD1306()\n```\n{\n\n write_i(0xAE); /* \xB9\xD8 "
                      "*/\n```\n```c\n write_i(0xAF); //on}\n```\nNote1: it's a sample.\n"),
        "C AE|C AF");
}

TEST(listing, an_unknown_member_named_like_an_address_is_the_displays) {
    EXPECT_EQ(listing_sends("struct oled { uint8_t i2c_addr; };\n"
                            "void oled_init(struct oled* dev, uint8_t where) {\n"
                            "  uint8_t off = 0xAE;\n  dev->i2c_addr = where;\n"
                            "  i2c_write(dev->i2c_addr, 0x00, &off, 1);\n}\n"),
              "C AE");
}

TEST(listing, an_spi_call_named_for_commands_obeys_a_dc_that_was_just_set) {
    const std::string helper = "static void put(uint8_t value, uint8_t kind) {\n"
                               "  oled_interface_spi_cmd_data_gpio_write(kind);\n"
                               "  oled_interface_spi_write_cmd(&value, 1);\n}\n";
    EXPECT_EQ(listing_sends(helper + in_function("put(0xAE, 0); put(0x12, 1); spi_write_cmd(0xAF);")),
              "C AE|D 12|C AF");
}

} // namespace
} // namespace oledsim::test
