// Arduino sketches and MicroPython scripts, run on the host.
#include "tests/support/runs.h"

#include <nlohmann/json.hpp>

namespace oledsim::test {
namespace {

using testing::AllOf;
using testing::StartsWith;

class sketch : public testing::Test {
protected:
    void SetUp() override {
        if (!can_exec())
            GTEST_SKIP() << "this build has no `oledsim sketch`";
    }

    shell_result run(const std::string& arguments) const {
        return folder.shell("oledsim sketch " + arguments);
    }
    /// What it prints, without carriage returns.
    std::string printed_by(const std::string& name, const std::string& code,
                           const std::string& options = {}) const {
        folder.write(name, code);
        const shell_result result = run(name + " --serial out --allow '*' " + options);
        EXPECT_EQ(result.status, 0) << result.out << result.err;
        return folder.shell("tr -d '\\r' <out").out;
    }
    nlohmann::json first_finding(const std::string& name, const std::string& code,
                                 const std::string& options = {}) const {
        folder.write(name, code);
        return nlohmann::json::parse(run(name + " --json - " + options).out).at("findings").at(0);
    }

    scratch folder;
    const std::string expects_frame =
        " --strict --module ssd1306-128x32 --expect " + source_path("examples/frame.pbm");
};

class micropython : public sketch {
protected:
    void SetUp() override {
        if (!can_exec() || !can_run_micropython())
            GTEST_SKIP() << "this build has no MicroPython";
    }
};

/// Sends a frame in transfers of PIECE bytes.
const std::string wire_sketch = R"(#include <Wire.h>
void commands(const char* bytes, int count) {
    Wire.beginTransmission(0x3C); Wire.write(0); Wire.write(bytes, count); Wire.endTransmission();
}
void setup() {
    Wire.begin(21, 22);
    Wire.setClock(RATE);
    commands("\xAE\x8D\x14\x20\x00\xA1\xC8", 7);
    for (int at = 0; at < 1024; at += PIECE) {
        Wire.beginTransmission(0x3C); Wire.write(0x40);
        for (int i = 0; i < PIECE; ++i) Wire.write(1);
        Wire.endTransmission();
    }
    commands("\xAF", 1);
}
void loop() {}
)";

TEST_F(sketch, the_example_draws_its_picture) {
    const shell_result result = run(source_path("examples/sketch/frame") + " --serial out" + expects_frame);
    EXPECT_EQ(result.status, 0) << result.out << result.err;
    EXPECT_EQ(folder.read("out"), "drawn\r\n");
}

TEST_F(sketch, wire_has_the_boards_buffer_and_its_clock_is_checked) {
    folder.write("a/a.ino", "#define PIECE 64\n#define RATE 400000\n" + wire_sketch);
    EXPECT_THAT(run("a --strict").out,
                AllOf(HasSubstr("1024 pixels lit"), HasSubstr("unchecked: i2c.t_hstart"), HasSubstr("PASS")));
    EXPECT_THAT(run("a --board uno").out, HasSubstr("a.ino:14: warning: 65 bytes were written to Wire"));
    const auto found = first_finding("a/a.ino", "#define PIECE 64\n#define RATE 800000\n" + wire_sketch);
    EXPECT_EQ(found["code"], "i2c.t_cycle");
    EXPECT_THAT(found["calls"], HasSubstr("commands (a.ino:5), setup (a.ino:10)"));
}

// An ESP32 divides 80 MHz by a whole number, and an Uno's fastest is 8 MHz.
TEST_F(sketch, spi_runs_as_fast_as_the_board_makes_it) {
    folder.write("a.ino", R"(#include <SPI.h>
void send(bool is_data, const char* bytes, int count) {
    digitalWrite(9, is_data); digitalWrite(10, LOW);
    while (count--) SPI.transfer(*bytes++);
    digitalWrite(10, HIGH);
}
void setup() {
    for (int pin = 8; pin <= 10; ++pin) { digitalWrite(pin, HIGH); pinMode(pin, OUTPUT); }
    digitalWrite(8, LOW); delay(1); digitalWrite(8, HIGH); delay(1);
    SPI.begin(); SPI.beginTransaction(SPISettings(17000000, MSBFIRST, SPI_MODE3));
    send(false, "\xAE\x8D\x14\x20\x00\xA1\xC8", 7);
    for (int i = 0; i < 1024; ++i) send(true, "\3", 1);
    send(false, "\xAF", 1);
}
void loop() {})");
    EXPECT_THAT(run("a.ino --board uno --strict").out,
                AllOf(HasSubstr("cs = D10?, dc = D9?, res = D8?"), HasSubstr(" 125 ns "),
                      HasSubstr("2048 pixels lit"), HasSubstr("PASS")));
    EXPECT_THAT(run("a.ino").out, AllOf(HasSubstr(" 62 ns "), HasSubstr("[spi.t_cycle]")));
}

// The values are those of Arduino's language reference; random() is avr-libc's.
TEST_F(sketch, the_core_prints_and_counts_as_arduinos_does) {
    EXPECT_EQ(printed_by("a.ino", R"(
unsigned long time, y1, index, read;
const char* const names[] PROGMEM = {"one", "two"};
void setup() {
    Serial.print(78, BIN); Serial.print(' '); Serial.print(78, HEX); Serial.print(' '); Serial.print(1.23456, 4);
    Serial.print(' '); Serial.print(2.5, 0); Serial.print(' '); Serial.print(byte(7)); Serial.println(-1, HEX);
    String text = "  Hello "; text.trim(); text += 4; text = text + '-' + 1.5 + String(255, HEX);
    text.replace("l", "LL"); text.remove(0, 1);
    Serial.println(text.substring(1) + text.indexOf('o') + text.lastIndexOf("L") + String("12x").toInt());
    Serial.printf("%s %d %ld %ld\n", (const char*)pgm_read_word(&names[1]), B101, map(5, 0, 10, 0, 255), random(100000));
    delay(1500); printf("%lu\n", millis() / 100);
}
void loop() {})"),
              "1001110 4E 1.2346 3 7FFFFFFFF\nLLLLo4-1.50ff5412\ntwo 5 127 16807\n15\n");
}

TEST_F(sketch, functions_are_declared_for_it_across_tabs) {
    folder.write(
        "a/b.ino",
        "\xEF\xBB\xBF"
        "struct point { int x; };\nint uses_late() { return late({7}); }\nint late(point p) { return p.x; }");
    folder.write("a/src/deep/c.c", "int from_c(void) { return 9; }");
    EXPECT_EQ(printed_by("a/a.ino", R"x(extern "C" { int from_c(void); }
#define CALL twice(2)
void (*handler)() = greet;
const char* text = R"({ void fake() {)"; // }
#if 0
void unused(no_such_type x) {}
#endif
void setup() {
#ifdef ESP32
    if (true) {
#else
    if (handler) {
#endif
        handler(); Serial.print(CALL); Serial.print(uses_late()); Serial.print(from_c()); Serial.print(same(1, 0));
    }
}
void loop() {}
static void greet() { Serial.print('{'); }
template <class T>
T twice(T value) { return 2 * value; }
int same(int value, int more = max(1, 2)) { return value + more; })x"),
              "{4791");
}

TEST_F(sketch, buttons_interrupts_devices_and_tasks) {
    EXPECT_EQ(printed_by("a.ino", R"(#include <Wire.h>
volatile bool pressed;
void IRAM_ATTR on_press() { pressed = true; }
void tick(void*) { for (;;) { vTaskDelay(pdMS_TO_TICKS(700)); Serial.print("tick "); } }
void setup() {
    Wire.begin(); Wire.requestFrom(0x68, 2); Serial.print(Wire.read()); Serial.print(Wire.read());
    Wire.beginTransmission(0x69); Serial.println(Wire.endTransmission());
    pinMode(4, INPUT_PULLUP); pinMode(A0, INPUT_PULLUP);
    attachInterrupt(digitalPinToInterrupt(4), on_press, FALLING);
    xTaskCreatePinnedToCore(tick, "tick", 1000, nullptr, 1, nullptr, 0);
}
void loop() {
    if (pressed) { pressed = false; Serial.printf("%lu ", millis() / 10); }
    if (digitalRead(A0) == LOW) { Serial.print("A0 "); while (!digitalRead(A0)) {} }
})",
                         "--board esp32 --device 68=0102 --press GPIO4@1s --press A0@1.5s"),
              "122\ntick 100 tick A0 ");
}

TEST_F(sketch, libraries_are_found_compiled_once_and_again_when_they_change) {
    folder.write("home/Arduino/libraries/Outer/src/Outer.h", "int outer();");
    folder.write("home/Arduino/libraries/Outer/src/a/outer.cpp",
                 "#include <Inner.h>\nint outer() { return INNER; }");
    folder.write("home/Arduino/libraries/Outer/src/other_chip.cpp", "#include <avr/wdt.h>");
    folder.write("my libs/Inner/Inner.h", "#define INNER 1");
    folder.write("a/a.ino", "#include <Outer.h>\nvoid setup() { Serial.print(outer()); }\nvoid loop() {}");
    folder.write("counting", "#!/bin/sh\necho \"$@\" >>\"$(dirname \"$0\")/calls\"\nexec c++ \"$@\"");
    const shell_result result =
        folder.shell(R"sh(chmod +x counting; export HOME=$PWD/home XDG_CACHE_HOME= CXX=$PWD/counting
        go() { oledsim sketch a --library 'my libs' --serial - --allow '*' 2>report; echo " $(grep -c outer.cpp calls)"; }
        go; go; echo '#define INNER 2' >'my libs/Inner/Inner.h'; go; cat report; oledsim sketch a)sh");
    EXPECT_THAT(result.out,
                AllOf(StartsWith("1 1\n1 1\n2 2\n"), HasSubstr("other_chip.cpp does not compile here")));
    EXPECT_THAT(result.err, AllOf(HasSubstr("Inner.h: No such file"), HasSubstr("--library")));
}

TEST_F(sketch, a_compiler_error_is_at_its_own_line_and_writes_nothing) {
    folder.write("a \"b\"/one.ino", "void setup() { later(); }\nvoid loop() {}\n");
    folder.write("a \"b\"/two.ino", "\nvoid later() {\n    nonsense = 1; // \x1B[2J\n}\n");
    const shell_result result = run("'a \"b\"' --png p.png");
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err,
                AllOf(HasSubstr("does not compile: a \"b\"/two.ino:3:5: error"), Not(HasSubstr("\x1B"))));
    EXPECT_FALSE(exists(folder.path("p.png")));
    for (const char* wrong :
         {"missing.ino", "/dev/null", ".", "'a \"b\"' --board nes", "'a \"b\"' --library nowhere"})
        EXPECT_EQ(run(wrong).status, 2) << wrong;
}

TEST_F(sketch, a_crash_and_an_endless_loop_have_their_place) {
    const auto crash = first_finding(
        "a.ino", "int* nowhere;\nvoid setup() {}\nvoid loop() {\n    delay(300);\n    *nowhere = 1;\n}");
    EXPECT_EQ(crash["code"], "program.failed");
    EXPECT_EQ(crash["line"], 5);
    EXPECT_EQ(first_finding("a.ino", "void loop() {}\nvoid setup() {\n    throw 1;\n}")["line"], 3);
    EXPECT_EQ(first_finding("a.ino", "void loop() {}\nvoid setup() { setup(); }")["code"], "program.failed");
    const auto stuck =
        first_finding("a.ino", "void setup() {\n    delay(10);\n    for (;;) {}\n}\nvoid loop() {}");
    EXPECT_EQ(stuck["code"], "program.stuck");
    EXPECT_THAT(stuck["message"], HasSubstr("endless loop in setup (a.ino:3)"));
    EXPECT_EQ(
        first_finding("a.ino",
                      "#include <Wire.h>\nvoid setup() { Wire.endTransmission(); }\nvoid loop() {}")["code"],
        "program.unit_off");
}

TEST_F(micropython, the_example_draws_its_picture) {
    const shell_result result = run(source_path("examples/sketch/main.py") + expects_frame);
    EXPECT_EQ(result.status, 0) << result.out << result.err;
}

// The date is as Python's calendar.timegm() and time.gmtime() give it.
TEST_F(micropython, time_pins_timers_devices_and_modules) {
    folder.write("lib/helper.py", "import micropython\n@micropython.native\ndef twice(x):\n    return 2 * x");
    folder.write("data.txt", "text");
    EXPECT_EQ(printed_by("main.py", R"(import helper, machine, time, utime
print(helper.twice(2), open("data.txt").read(), time.mktime((2024, 2, 29, 1, 2, 3, 0, 0)), utime.gmtime(1709168523))
i2c = machine.SoftI2C(machine.Pin(5), machine.Pin(4))
print(i2c.scan(), i2c.readfrom_mem(0x68, 0, 2))
try: i2c.writeto(0x69, b"")
except OSError as error: print(error.errno)
machine.Pin(12, machine.Pin.IN, machine.Pin.PULL_UP).irq(lambda pin: print(pin.value(), time.ticks_ms() // 100), machine.Pin.IRQ_FALLING)
machine.Timer(period=1300, callback=lambda timer: print("tick", time.ticks_ms() // 100))
time.sleep(2.5)
print(time.ticks_ms() // 100))",
                         "--for 3s --device 68=0102 --press 12@500ms"),
              "4 text 1709168523 (2024, 2, 29, 1, 2, 3, 3, 60)\n[60, 104] b'\\x01\\x02'\n19\n0 5\ntick "
              "13\n25\ntick 26\n");
}

// The rate is the one that micropython-lib's driver asks for. A Pico makes 125 MHz / 12 of it.
TEST_F(micropython, spi_runs_as_fast_as_the_board_makes_it) {
    folder.write("main.py", R"(from machine import Pin, SPI
spi, dc, cs = SPI(1, baudrate=10 * 1024 * 1024), Pin(4, Pin.OUT), Pin("X1", Pin.OUT, value=1)
for is_data, data in (0, b"\xAE\x8D\x14\x20\x00\xA1\xC8"), (1, b"\3" * 1024), (0, b"\xAF"):
    dc(is_data); cs.off(); spi.write(data); cs.on())");
    EXPECT_THAT(run("main.py --strict").out,
                AllOf(HasSubstr("dc = D4?"), HasSubstr("2048 pixels lit"), HasSubstr("PASS")));
    EXPECT_THAT(run("main.py --board pico").out, HasSubstr(" 96 ns "));
}

TEST_F(micropython, an_exception_has_its_place) {
    folder.write("driver.py", "from machine import I2C\n\ndef start():\n    I2C(0).writeto(0x3C, [1])");
    const auto found = first_finding("main.py", "import driver\ndriver.start()");
    EXPECT_EQ(found["code"], "program.failed");
    EXPECT_THAT(found["file"], testing::EndsWith("/driver.py"));
    EXPECT_EQ(found["line"], 4);
    EXPECT_THAT(found["message"], HasSubstr("TypeError"));
    EXPECT_EQ(first_finding("main.py", "x = 1 # 25\xB0 in a code page\ny = = 2\n")["line"], 2);
}

} // namespace
} // namespace oledsim::test
