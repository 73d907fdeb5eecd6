// Firmware built by gcc-avr, run on simavr.
#include "tests/support/firmware_runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

using json = nlohmann::json;
using testing::AllOf;

class avr : public firmware_test {
protected:
    void SetUp() override {
        if (!exists(build_path("oledsim-avr")))
            GTEST_SKIP() << "this build cannot run AVR firmware";
        SKIP_WITHOUT_PROGRAM("avr-gcc");
    }

    void compile(const std::vector<std::string>& sources, const std::string& flags = {}) const {
        std::string command = "avr-gcc -DF_CPU=16000000UL -Os -o a.elf " + flags +
                              (flags.find("-mmcu") == std::string::npos ? " -mmcu=atmega328p" : "");
        for (const std::string& source : sources)
            command += " " + source_path(source);
        const shell_result result = folder.shell(command);
        ASSERT_EQ(result.status, 0) << result.err;
    }

    const std::string frame = "--module ssd1306-128x32 --expect " + source_path("examples/frame.pbm");
    const std::string spi_pins = "--pin dc=PD6 --pin cs=PB2 --pin res=pd7";
};

TEST_F(avr, the_twi_example_draws_its_frame_at_the_true_pace) {
    compile({"examples/avr/frame.c", "examples/unit_test/driver.c"});
    EXPECT_THAT(run(frame + " --mcu atmega328p --cpu-clock 16MHz"), IsEmpty());
    EXPECT_EQ(worst("i2c.t_cycle"), 2500);
    // A page is 130 bytes of 22.5 us on the wire, and the firmware adds a few cycles to each.
    const shell_result pages = folder.shell("oledsim run a.elf --for 6ms --json - " + frame);
    EXPECT_THAT(json::parse(pages.out)["input"]["data_bytes"].get<int>(),
                AllOf(testing::Gt(200), testing::Le((6000 - 21 * 22.5) / 22.5)));
    EXPECT_THAT(run(frame + " --cpu-clock 8MHz"), IsEmpty());
    EXPECT_EQ(worst("i2c.t_cycle"), 5000);
}

TEST_F(avr, a_twbr_that_is_too_fast_fails_t_cycle) {
    compile({"examples/avr/frame.c", "examples/unit_test/driver.c"}, "-DBIT_RATE=11");
    EXPECT_THAT(run(frame), ElementsAre("i2c.t_cycle"));
    EXPECT_EQ(worst("i2c.t_cycle"), (16 + 2 * 11) * 62.5);
}

TEST_F(avr, an_8080_bus_is_found_read_and_timed) {
    compile({"tests/firmware/parallel.c"});
    for (const std::string pins : {"", "--pin wr=PB0 --pin rd=PB1 --pin dc=PB2 --pin cs=PB3 --pin d=PD"}) {
        EXPECT_THAT(run(pins), IsEmpty()) << text;
        EXPECT_TRUE(shows_two_dots()) << text;
    }
    compile({"tests/firmware/parallel.c"}, "-DHURRY");
    EXPECT_THAT(run("--cpu-clock 20MHz"), ElementsAre("par.t_pwlw"));
    EXPECT_EQ(worst("par.t_pwlw"), 50);
}

TEST_F(avr, sees_that_nothing_answers_at_the_other_address) {
    compile({"examples/avr/frame.c", "examples/unit_test/driver.c"});
    EXPECT_THAT(run("--address 0x3D"), ElementsAre("i2c.no_device"));
    EXPECT_EQ(report["findings"][1]["code"], "input.no_traffic");
}

TEST_F(avr, bit_banged_i2c_reads_the_acknowledge_and_is_timed_by_cycles) {
    const std::string options = frame + " --pin scl=PB0 --pin sda=PB1";
    compile({"tests/firmware/bit_bang.c", "examples/unit_test/driver.c"});
    EXPECT_THAT(run(options), IsEmpty());
    compile({"tests/firmware/bit_bang.c", "examples/unit_test/driver.c"}, "-DPAUSE_US=0");
    EXPECT_THAT(run(options), AllOf(Contains("i2c.t_cycle"), Not(Contains("picture.mismatch"))));
}

TEST_F(avr, hardware_spi_in_modes_0_and_3) {
    for (const auto& [flags, period] : {std::pair{"", 125}, {"-DCONTROL=0x0D", 500}}) {
        compile({"tests/firmware/spi.c"}, flags);
        EXPECT_THAT(run(spi_pins), IsEmpty());
        EXPECT_EQ(worst("spi.t_cycle"), period);
        EXPECT_TRUE(shows_two_dots());
    }
}

TEST_F(avr, spi_faults_are_caught_at_any_clock) {
    for (const auto& [fault, code] : std::map<std::string, std::string>{{"EARLY_DC", "spi.dc_mid_byte"},
                                                                        {"EARLY_CS", "spi.partial_byte"},
                                                                        {"COLLISION", "spi.partial_byte"},
                                                                        {"SHORT_RESET", "reset.t_low"},
                                                                        {"CRASH", "program.failed"}}) {
        for (const int divider : {0, 3}) {
            compile({"tests/firmware/spi.c"}, fmt::format("-D{} -DCONTROL={}", fault, divider));
            EXPECT_THAT(run(spi_pins), ElementsAre(code)) << fault << ", divider code " << divider;
        }
    }
    compile({"tests/firmware/spi.c"}, "-DCONTROL=0x04"); // mode 1
    EXPECT_THAT(run(spi_pins), ElementsAre("spi.mode"));
}

TEST_F(avr, an_arduino_sketch_on_the_wire_library) {
    const std::string root = "/usr/share/arduino/hardware/arduino/avr";
    if (!exists(root))
        GTEST_SKIP() << "arduino-core-avr is not installed";
    const shell_result built = folder.shell(fmt::format(
        "set -e; r={}; c=$r/cores/arduino; w=$r/libraries/Wire/src\n"
        "f=\"-mmcu=atmega328p -DF_CPU=16000000UL -DDECIMAL_DIG=9 -Os -w -ffunction-sections -fdata-sections "
        "-I$c -I$r/variants/standard -I$w\"\n"
        "avr-gcc $f -std=gnu11 -c $c/wiring.c $c/wiring_digital.c $c/hooks.c $w/utility/twi.c\n"
        "avr-g++ $f -std=gnu++11 -fno-exceptions -fno-threadsafe-statics -include Arduino.h "
        "-Wl,--gc-sections -o a.elf *.o "
        "$c/{{main,Print,Stream,abi,new,HardwareSerial,HardwareSerial0}}.cpp $w/Wire.cpp -x c++ {}",
        root, source_path("tests/firmware/wire.ino")));
    ASSERT_EQ(built.status, 0) << built.err;
    EXPECT_THAT(run("--address 0x3D --serial serial.txt"), IsEmpty());
    EXPECT_EQ(folder.read("serial.txt"), "scanning\r\n");
    EXPECT_TRUE(shows_two_dots());
    EXPECT_EQ(worst("i2c.t_cycle"), 2500);
}

TEST_F(avr, the_pins_are_found_from_how_they_move) {
    compile({"tests/firmware/spi.c"});
    EXPECT_THAT(run(""), IsEmpty());
    EXPECT_THAT(text, HasSubstr("sclk = PB5?, sdin = PB3?, cs = PB2?, dc = PD6?, res = PD7?"));
    EXPECT_THAT(run("--board uno --pin dc=D6 --pin cs=10 --pin res=none"), IsEmpty());
    EXPECT_THAT(text, HasSubstr("cs = PB2, dc = PD6 ("));
    compile({"tests/firmware/bit_bang.c", "examples/unit_test/driver.c"});
    EXPECT_THAT(run(frame), IsEmpty());
    EXPECT_THAT(text, HasSubstr("scl = PB0?, sda = PB1?"));
}

TEST_F(avr, hex_files_and_parts_with_a_suffix) {
    for (const std::string part : {"atmega328p", "atmega32a", "atmega8a", "atmega2560", "atmega32u4"}) {
        compile({"examples/avr/mistakes.c"}, "-mmcu=" + part);
        EXPECT_THAT(run(""), IsEmpty()) << part;
        folder.shell("avr-objcopy -O ihex a.elf a.hex");
        EXPECT_THAT(run("", "a.hex"), IsEmpty()) << part;
        EXPECT_THAT(text, HasSubstr("for the " + part.substr(0, part.find_last_not_of('a') + 1) + " at"));
        EXPECT_EQ(report["state"]["lit_pixels"], 8192);
    }
}

TEST_F(avr, a_finding_names_the_function_and_the_line_in_stabs_and_in_dwarf) {
    for (const char* format : {"-gstabs", "-gdwarf-2"}) {
        compile({"tests/firmware/spi.c"}, std::string{"-DCOLLISION "} + format);
        EXPECT_THAT(run(spi_pins), ElementsAre("spi.partial_byte"));
        EXPECT_EQ(report["findings"][0]["file"], source_path("tests/firmware/spi.c"));
        EXPECT_EQ(report["findings"][0]["line"], 41);
        EXPECT_EQ(report["findings"][0]["calls"], "main (spi.c:41)");
    }
}

TEST_F(avr, a_press_comes_at_its_time_and_at_shows_the_glass_before_it) {
    compile({"tests/firmware/button.c"}, "-mmcu=atmega32u4 -DWIDTH=16");
    const std::string options = "--board arduboy --press a@300ms+1ms --for 400ms --at ";
    EXPECT_THAT(run(options + "299ms"), IsEmpty());
    EXPECT_THAT(text, HasSubstr("At 299 ms: 128 pixels lit"));
    run(options + "305ms");
    EXPECT_THAT(text, HasSubstr("At 305 ms: 256 pixels lit"));
}

TEST_F(avr, a_damaged_file_ends_with_a_message) {
    compile({"tests/firmware/spi.c"}, "-gdwarf-2");
    expect_to_survive_damage("");
}

TEST_F(avr, what_cannot_run_is_refused) {
    compile({"tests/firmware/spi.c"});
    folder.shell("head -c 300 a.elf > cut.elf");
    expect_refusals({{"a.elf --pin dc=6", "no pin '6'"},
                     {"a.elf --board uno --pin dc=D20", "the uno has no pin 'D20'"},
                     {"a.elf --board due", "expected uno, nano"},
                     {"a.elf --board bluepill", "is firmware for an AVR"},
                     {"a.elf --mcu z80", "no part 'z80'"},
                     {"a.elf --crystal 8MHz", "give --cpu-clock"},
                     {"a.elf --bus i2c --pin dc=PD6", "i2c has no use for it"},
                     {"a.elf --press PD2", "such as PD2@1s"},
                     {"a.elf --device D0", "the 7-bit address, 68"},
                     {"a.elf --at 1s", "after the end"},
                     {"cut.elf", "cut.elf: the ELF file is cut off"},
                     {"/bin/true", "not for an AVR"}});
}

} // namespace
} // namespace oledsim::test
