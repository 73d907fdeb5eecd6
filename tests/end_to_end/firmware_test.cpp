// Firmware built by gcc-avr, run on simavr.
#include "tests/support/runs.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace oledsim::test {
namespace {

using json = nlohmann::json;
using testing::AllOf;

class firmware : public testing::Test {
protected:
    void SetUp() override {
        if (!exists(build_path("oledsim-avr")))
            GTEST_SKIP() << "this build cannot run AVR firmware";
        SKIP_WITHOUT_PROGRAM("avr-gcc");
    }

    void compile(const std::vector<std::string>& sources, const std::string& flags = {}) const {
        std::string command = "avr-gcc -mmcu=atmega328p -DF_CPU=16000000UL -Os -o a.elf " + flags;
        for (const std::string& source : sources)
            command += " " + source_path(source);
        const shell_result result = folder.shell(command);
        ASSERT_EQ(result.status, 0) << result.err;
    }

    /// The codes of the findings.
    std::vector<std::string> run(const std::string& options) {
        const shell_result result =
            folder.shell("oledsim run a.elf --for 200ms --json - --pbm a.pbm " + options);
        EXPECT_NE(result.status, 2) << result.err;
        report = json::parse(result.out);
        std::vector<std::string> codes;
        for (const json& each : report["findings"])
            codes.push_back(each["code"]);
        return codes;
    }

    double worst(const std::string& code) const {
        for (const json& row : report["timing"])
            if (row["code"] == code)
                return row["worst_ns"];
        return -1;
    }

    /// Pixels 0 and 2 of the first column, and no other.
    bool shows_two_dots() const {
        const std::string dark = std::string(127, '0') + "\n";
        return report["state"]["lit_pixels"] == 2 &&
               folder.read("a.pbm").rfind("P1\n128 64\n1" + dark + "0" + dark + "1", 0) == 0;
    }

    scratch folder;
    json report;
    const std::string frame = "--module ssd1306-128x32 --expect " + source_path("examples/frame.pbm");
    const std::string spi_pins = "--pin dc=PD6 --pin cs=PB2 --pin res=pd7";
};

TEST_F(firmware, the_twi_example_draws_its_frame_at_the_true_pace) {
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

TEST_F(firmware, a_twbr_that_is_too_fast_fails_t_cycle) {
    compile({"examples/avr/frame.c", "examples/unit_test/driver.c"}, "-DBIT_RATE=11");
    EXPECT_THAT(run(frame), ElementsAre("i2c.t_cycle"));
    EXPECT_EQ(worst("i2c.t_cycle"), (16 + 2 * 11) * 62.5);
}

TEST_F(firmware, sees_that_nothing_answers_at_the_other_address) {
    compile({"examples/avr/frame.c", "examples/unit_test/driver.c"});
    EXPECT_THAT(run("--address 0x3D"), ElementsAre("i2c.no_device", "input.no_traffic"));
}

TEST_F(firmware, bit_banged_i2c_reads_the_acknowledge_and_is_timed_by_cycles) {
    const std::string options = frame + " --pin scl=PB0 --pin sda=PB1";
    compile({"tests/firmware/bit_bang.c", "examples/unit_test/driver.c"});
    EXPECT_THAT(run(options), IsEmpty());
    compile({"tests/firmware/bit_bang.c", "examples/unit_test/driver.c"}, "-DPAUSE_US=0");
    EXPECT_THAT(run(options), AllOf(Contains("i2c.t_cycle"), Not(Contains("picture.mismatch"))));
}

TEST_F(firmware, hardware_spi_in_modes_0_and_3) {
    for (const auto& [flags, period] : {std::pair{"", 125}, {"-DCONTROL=0x0D", 500}}) {
        compile({"tests/firmware/spi.c"}, flags);
        EXPECT_THAT(run(spi_pins), IsEmpty());
        EXPECT_EQ(worst("spi.t_cycle"), period);
        EXPECT_TRUE(shows_two_dots());
    }
}

TEST_F(firmware, spi_faults_are_caught_at_any_clock) {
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

TEST_F(firmware, an_arduino_sketch_on_the_wire_library) {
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
    EXPECT_THAT(run("--address 0x3D"), IsEmpty());
    EXPECT_TRUE(shows_two_dots());
    EXPECT_EQ(worst("i2c.t_cycle"), 2500);
}

TEST_F(firmware, what_cannot_run_is_refused) {
    compile({"tests/firmware/spi.c"});
    for (const auto& [arguments, cause] :
         std::map<std::string, std::string>{{"a.elf", "uses the SPI"},
                                            {"a.elf --pin dc=6", "no pin '6'"},
                                            {"a.elf --mcu z80", "no part 'z80'"},
                                            {"a.elf --bus spi4", "--pin dc=PD6"},
                                            {"cut.elf", "cut.elf: "},
                                            {"/bin/true", "not for an AVR"}}) {
        const shell_result result =
            folder.shell("head -c 300 a.elf > cut.elf; oledsim run --for 10ms " + arguments);
        EXPECT_EQ(result.status, 2) << arguments;
        EXPECT_THAT(result.err, HasSubstr(cause));
    }
}

} // namespace
} // namespace oledsim::test
