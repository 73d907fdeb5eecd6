// Whole drivers: bodies that end in an SDK, in pins or in registers, unknown values, headers, and the choice
// of init.
#include "model/base/text.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

/// "AE 8D D:00", whatever the transfers were.
std::string bytes_of(const run& result) {
    std::vector<std::string> all;
    for (const std::string_view line : split(result.bytes_text, "\n"))
        for (const std::string_view word : split(line.substr(1)))
            all.push_back((line[0] == 'D' ? "D:" : "") + std::string{word});
    return fmt::format("{}", fmt::join(all, " "));
}

std::string sent_by(const std::string& source, const run_options& options = {}) {
    return bytes_of(run_text(source, options));
}

run_options with(listing_options listing) {
    run_options options;
    options.listing = std::move(listing);
    return options;
}

const std::string uses_put = "void oled_init(void) { put(0xAE, 0); put(0x5A, 1); }\n";

const std::string bit_banged_i2c = R"(
sbit SCL = P1^0; sbit SDA = P1^1;
void tick(void) interrupt 1 using 2 { TH0 = 0; }
void out(unsigned char b) {
    for (char i = 0; i < 8; i++) { SDA = b & 0x80; SCL = 1; SCL = 0; b <<= 1; }
    SDA = 1; SCL = 1; if (SDA) errors++; SCL = 0;
}
void put(unsigned char b, bit d) {
    SDA = 1; SCL = 1; SDA = 0; SCL = 0; out(0x78); out(d ? 0x40 : 0); out(b); SDA = 0; SCL = 1; SDA = 1;
}
)";

TEST(driver_source, is_followed_to_each_sdk_and_kind_of_pin) {
    for (const auto& [layer, bus] : std::vector<std::pair<std::string, bus_kind>>{
             {bit_banged_i2c, bus_kind::i2c},
             {"void put(u8 b, u8 d) { HAL_I2C_Mem_Write(&hi2c1, 0x78, d << 6, 1, &b, 1, 9); }",
              bus_kind::i2c},
             {"int fd; void put(int b, int d) { char m[] = {d ? 0x40 : 0, b}; if (write(fd, m, 2) != 2) "
              "exit(1); }",
              bus_kind::i2c},
             {"void put(u8 b, u8 d) { BoardI2cSend(I2C2, 0x3C, d * 0x40, b); }", bus_kind::i2c},
             {"#define DC_PIN 9\nvoid put(u8 b, bool d) { gpio_put(DC_PIN, d); spi_write_blocking(spi0, &b, "
              "1); }",
              bus_kind::spi4},
             {"void put(u8 b, u8 d) { if (d) PORTB |= _BV(DC_BIT); else PORTB &= ~_BV(DC_BIT);\n"
              "SPDR = b; while (!(SPSR & 0x80)); }",
              bus_kind::spi4},
             {"#define OLED_SCLK PCout(6)\n#define OLED_SDIN PCout(7)\n#define OLED_RS PDout(6)\n"
              "void put(u8 b, u8 d) { OLED_RS = d; for (u8 m = 128; m; m /= 2) { OLED_SCLK = 0; OLED_SDIN = "
              "!!(b & m); OLED_SCLK = 1; } }",
              bus_kind::spi4},
             {"void put(int b, int d) { CS = 0; for (int i = 8; i >= 0; --i) { SCK = 0; MOSI = (d << 8 | b) "
              ">> i & 1; SCK = 1; } CS = 1; }",
              bus_kind::spi3},
             {"void write_cmd(u8 b) { I2C1->DR = b; } void write_data(u8 b) { I2C1->DR = b; }\n"
              "void (*const ways[])(u8) = {write_cmd, write_data}; void put(u8 b, u8 d) { ways[d](b); }",
              bus_kind::i2c}}) {
        const run result = run_text(fmt::format("{}\n{}", layer, uses_put));
        EXPECT_EQ(bytes_of(result), "AE D:5A") << layer;
        EXPECT_EQ(result.settings.bus, bus) << layer;
        EXPECT_THAT(result.codes(), ElementsAre("panel.never_on")) << layer;
    }
}

TEST(driver_source, a_body_outweighs_its_name_and_its_faults_show) {
    EXPECT_EQ(sent_by("void write_cmd(u8 b) { HAL_I2C_Mem_Write(&h, 0x78, 0x40, 1, &b, 1, 9); }\n"
                      "void init() { write_cmd(0xAE); }"),
              "D:AE");
    std::string no_ninth_clock = bit_banged_i2c;
    const std::string ninth = "SDA = 1; SCL = 1; if (SDA) errors++; SCL = 0;";
    EXPECT_NE(sent_by(no_ninth_clock.erase(no_ninth_clock.find(ninth), ninth.size()) + uses_put), "AE D:5A");
}

TEST(driver_source, classes_with_constructors_virtuals_and_defaults) {
    EXPECT_EQ(sent_by(R"(namespace gfx {
enum class Size : uint8_t { small = 32, big = 64 };
class Base {
public:
    explicit Base(Size s) : rows_{static_cast<int>(s)} {}
    virtual ~Base() { command(0xAE); }
    bool begin(uint8_t level = 0x7F);
protected:
    virtual void command(uint8_t c) = 0;
    int rows_;
    static constexpr uint8_t first[] PROGMEM = {0xAE, 0xA8};
};
bool Base::begin(uint8_t level) {
    for (const auto& c : first) command(c);
    command(rows_ - 1); command(0x81); this->command(level);
    return true;
}
struct Wired : Base {
    Wired(TwoWire& w) : Base(Size::small), wire(w) {}
    void command(uint8_t c) override { wire.beginTransmission(0x3D); wire.write(0x80); wire.write(c); wire.endTransmission(); }
    TwoWire& wire;
};
}
gfx::Wired panel(Wire);
void setup() { if (!panel.begin()) for (;;); }
)"),
              "AE A8 1F 81 7F");
}

TEST(driver_source, guards_and_waits_on_unknown_values_go_the_way_of_success) {
    for (const char* code :
         {"if (bus_probe() != 0) return -1;", "if (!bus_open()) goto fail;", "while (!(SR & 1));",
          "while (!done) idle_tick();", "for (;;) { if (TICKS > LIMIT) return -1; if (is_ready()) break; }",
          "if (check() != HAL_OK) Error_Handler();",
          "int t; for (t = 0; t < 9; t++) if (is_ready()) break; if (t == 9) return -1;",
          "if (i2c_probe(0x3C) != 0) { cmd(0xA7); return -1; }", "for (long i = 0; i < 2000000000; i++);"})
        EXPECT_EQ(sent_by(fmt::format("volatile int done; void Error_Handler() {{ while (1); }}\n"
                                      "int init() {{ {} cmd(0xAE); return 0; fail: return 1; }}",
                                      code)),
                  "AE")
            << code;
    EXPECT_THAT(run_text("int init() {\nif (bus_probe()) return 1; cmd(0xAE); }").remarks(),
                HasSubstr("the guard is not taken (line 2)"));
}

TEST(driver_source, the_option_that_a_refusal_names_supplies_the_value) {
    for (const auto& [code, name] : std::vector<std::pair<std::string, std::string>>{
             {"void init(int rows) { cmd(0xA8); cmd(rows - 1); }", "rows"},
             {"void init(oled_t* dev) { cmd(0xA8); cmd(dev->cfg.rows - 1); }", "rows"},
             {"struct s { int rows; }; void init(struct s* dev) { int r = dev->rows; cmd(0xA8); cmd(--r); }",
              "rows"},
             {"void Oled::init() { cmd(0xA8); cmd(size_y() - 1); }", "size_y"},
             {"int mux(void) { if (ROWS == 32) return 31; return 63; } void init() { cmd(0xA8); cmd(mux()); "
              "}",
              "ROWS"},
             {"void init() { int m = 63; if (ROWS == 32) m = 31; cmd(0xA8); cmd(m); }", "ROWS"}}) {
        EXPECT_THAT(refusal_of(code), HasSubstr("--define " + name + "=")) << code;
        EXPECT_EQ(sent_by(code, with({{}, {}, {}, {name + "=32"}})), "A8 1F") << code;
    }
    EXPECT_EQ(sent_by("void init(oled_t* d) { cmd(0xA8); cmd(d->height - 1); }", on_module("ssd1306-128x32")),
              "A8 1F");
}

TEST(driver_source, a_macro_that_ends_nowhere_can_be_explained_as_a_call) {
    const std::string code =
        "#define reg(p, v) p->ops.run(p, 1, v)\nvoid init(struct par* p) { reg(p, 0xAE); }";
    EXPECT_THAT(refusal_of(code), HasSubstr("Not understood: reg() at line 2"));
    EXPECT_EQ(sent_by(code, with({{}, {}, {"reg=cmd"}, {}})), "AE");
}

TEST(driver_source, what_a_skipped_call_might_send_is_not_held_against_the_driver) {
    const auto init_with = [](const char* call) {
        return run_text(fmt::format("void init() {{ cmd(0xA1); cmd(0xC8); {} cmd(0xAF); }}", call));
    };
    EXPECT_THAT(init_with("cmd(0x8D); cmd(0x14); oled_clear();").codes(), IsEmpty());
    EXPECT_THAT(init_with("cmd(0x8D); cmd(0x14); GPIO_Init();").codes(),
                ElementsAre("ram.unwritten_visible"));
    EXPECT_THAT(init_with("oled_clear();").errors(), ElementsAre("power.no_panel_supply"));
    EXPECT_THAT(init_with("oled_pump(1);").errors(), IsEmpty());
    EXPECT_THAT(init_with("oled_pump(1);").found("power.no_panel_supply").message, HasSubstr("skipped"));
}

TEST(driver_source, a_table_is_sent_raw_only_if_it_is_plainly_commands) {
    for (const char* table :
         {"3, 0xAE, 0x8D, 0x14", "0xAE, 0, 0xA8, 1, 0x3F, 0xA6, 0, 0xAF, 0", "0x00, 0xAE, 0xAF"}) {
        EXPECT_THAT(refusal_of(fmt::format("const u8 t[] = {{{}}};", table)),
                    HasSubstr("not plainly commands"));
        EXPECT_THAT(
            refusal_of(fmt::format("const u8 t[] = {{{}}}; void init() {{ play(t, sizeof t); }}", table)),
            HasSubstr("play() is given a table"));
    }
}

TEST(driver_source, headers_and_further_files_are_read_and_findings_point_into_them) {
    const scratch folder;
    folder.shell("mkdir inc");
    folder.write("inc/Conf.h", "#pragma once\n#define GLUE(a, b) a##b\n#define MODE GLUE(0x, 03)\n");
    folder.write("oled.h", "#include \"conf.h\"\n#include \"gone.h\"\nvoid set_mode(void);\n");
    folder.write(
        "mode.c",
        "#include \"oled.h\"\nstatic int op = 0x20;\nvoid set_mode(void) {\ncmd(op); cmd(MODE); }\n");
    folder.write("oled.c", "#include \"oled.h\"\nstatic int op = 0xAE;\nvoid init() {\n#ifndef "
                           "FLIP\ncmd(op);\n#endif\nset_mode(); }\n"
                           "void unrelated() { this is @ no C; }\n");
    const shell_result result = folder.shell("oledsim run oled.c mode.c --include inc --bytes b");
    EXPECT_EQ(folder.read("b"), "C AE\nC 20\nC 03\n") << result.err;
    EXPECT_THAT(result.out, testing::AllOf(HasSubstr("mode.c:4: "), HasSubstr("4 | cmd(op); cmd(MODE); }"),
                                           HasSubstr("DIR): gone.h"), HasSubstr("NAME): FLIP")));
}

TEST(driver_source, the_init_is_chosen_and_main_runs_when_asked) {
    const std::string source =
        "void init_32() { cmd(0xA8); cmd(31); }\nvoid init_64() { cmd(0xA8); cmd(63); }\n"
        "void adc_init() { ADC->CR = 1; }\nvoid dim() { cmd(0x81); cmd(1); }\n"
        "int main() { init_64(); for (int i = 0; i < 2; i++) write_data(i); while (1) dim(); }\n";
    EXPECT_EQ(sent_by(source), "A8 3F");
    EXPECT_EQ(sent_by(source, on_module("ssd1306-128x32")), "A8 1F");
    EXPECT_EQ(sent_by(source, with({"main", {}, {}, {}})), "A8 3F D:00 D:01");
}

TEST(driver_source, stays_within_its_limits) {
    EXPECT_THAT(refusal_of("char a[1 << 30]; void init() { cmd(a[0]); }"), HasSubstr("limit"));
    EXPECT_THAT(refusal_of("void init() { char a[2]; write_data(a, 9); }"),
                HasSubstr("9 bytes are sent from an array of 2"));
    EXPECT_THAT(refusal_of("char a[2]; void init() { cmd(a[2]); }"), HasSubstr("beyond its end"));
    EXPECT_THAT(
        refusal_of(
            "#define A A A B\n#define B A A\nstruct s { struct s in; } x; void init() { cmd(sizeof x); }"),
        HasSubstr("nested deeper"));
}

TEST(driver_source, in_another_language_is_named) {
    EXPECT_THAT(refusal_of("package main\nfunc start() {\n\tsend(0xAE);\n}\n"), HasSubstr("is Go"));
    EXPECT_THAT(refusal_of("def start(bus):\n    bus.write({0xAE})\n"), HasSubstr("is Python"));
    EXPECT_THAT(refusal_of("fn start() {\n send(0xAE);\n}\n"), HasSubstr("is Rust"));
    EXPECT_THAT(refusal_of(read_file(source_path("examples/verilator/oled_driver.v"))),
                HasSubstr("is Verilog"));
}

} // namespace
} // namespace oledsim::test
