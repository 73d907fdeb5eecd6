// Firmware built by gcc-arm-none-eabi, run on Unicorn. The expected times are the reference manuals'
// formulas.
#include "tests/support/firmware_runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

using testing::AllOf;
using testing::DoubleNear;

class stm32 : public firmware_test, public testing::WithParamInterface<int> {
protected:
    void SetUp() override {
        if (!exists(build_path("oledsim-stm32")))
            GTEST_SKIP() << "this build cannot run STM32 firmware";
        SKIP_WITHOUT_PROGRAM("arm-none-eabi-gcc");
    }

    template <class Value>
    static Value by_family(Value f0, Value f1, Value f4) {
        return GetParam() == 0 ? f0 : GetParam() == 1 ? f1 : f4;
    }

    void compile(const std::string& flags, const std::string& source = "display.c") const {
        const shell_result result = folder.shell(fmt::format(
            "arm-none-eabi-gcc -mthumb -mcpu={} -DFAMILY={} -O2 -g -ffreestanding -nostdlib -Wall -Wextra -T "
            "{} {} {} -lgcc -o a.elf",
            by_family("cortex-m0", "cortex-m3", "cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16"), GetParam(),
            source_path("examples/stm32/stm32.ld"), flags, source_path("tests/firmware/stm32/" + source)));
        ASSERT_EQ(result.status, 0) << result.err;
    }
};

INSTANTIATE_TEST_SUITE_P(family, stm32, testing::Values(0, 1, 4));

TEST_P(stm32, each_bus_draws_polled_by_interrupt_and_by_dma_with_no_pin_given) {
    for (const std::string way : {"POLLED", "INTERRUPT", "DMA"}) {
        SCOPED_TRACE(way);
        compile("-DBUS=I2C -DWAY=" + way);
        EXPECT_THAT(run(""), IsEmpty());
        EXPECT_TRUE(shows_two_dots());
        EXPECT_THAT(text, AllOf(HasSubstr(fmt::format("STM32F{}", GetParam())),
                                HasSubstr("scl = PB6?, sda = PB7? (")));
        // 3 x CCR clocks of APB1; or SCLL + SCLH + 2 clocks, and the mean of the delays in seeing SCL.
        EXPECT_THAT(worst("i2c.t_cycle"),
                    DoubleNear(by_family(28 * 125 + 2 * (312.5 + 155) + 150, 2500.0, 2500.0), 0.01));
        EXPECT_EQ(row("i2c.t_hd")["verdict"], by_family("pass", "unchecked", "unchecked"));

        compile("-DBUS=SPI -DWAY=" + way);
        EXPECT_THAT(run(""), IsEmpty());
        EXPECT_TRUE(shows_two_dots());
        EXPECT_THAT(text, HasSubstr("sclk = PA5?, sdin = PA7?, cs = PA4?, dc = PA3?, res = PA2?"));
        EXPECT_THAT(worst("spi.t_cycle"), DoubleNear(16e3 / by_family(48, 72, 84), 0.01));
    }
}

TEST_P(stm32, a_unit_that_is_set_too_fast_fails) {
    compile(fmt::format("-DBUS=I2C -DI2C_SETTING={}", by_family(0x00000101, 0x8000 + 29, 0x8000 + 34)));
    EXPECT_THAT(run(""), Contains("i2c.t_cycle"));
    if (GetParam() == 0) {
        // From 48 MHz and without the analog filter, SDADEL = 0 holds for 3 or 4 clocks.
        compile("-DBUS=I2C -DFAULT=SHORT_HOLD -DI2C_SETTING=0x50300F0F");
        EXPECT_THAT(run(""), ElementsAre("i2c.t_hd"));
        EXPECT_THAT(worst("i2c.t_hd"), DoubleNear(3.5e3 / 48, 0.01));
    }
    compile("-DBUS=SPI -DSPI_DIVIDER_CODE=1");
    EXPECT_THAT(run(""), ElementsAre("spi.t_cycle"));
    EXPECT_THAT(worst("spi.t_cycle"), DoubleNear(4e3 / by_family(48, 72, 84), 0.01));
    EXPECT_THAT(report["findings"][0]["fix"].get<std::string>(), HasSubstr("--crystal"));
    EXPECT_THAT(run("--crystal 2MHz"), IsEmpty());
}

TEST_P(stm32, a_banged_limit_is_decided_only_if_the_fastest_and_the_slowest_count_agree) {
    // A period has three pauses, and a turn of their loop takes 3 to 7 cycles.
    for (const auto& [pause, verdict] :
         {std::pair{60, "pass"}, {by_family(6, 11, 13), "undecidable"}, {1, "fail"}}) {
        compile(fmt::format("-DBUS=BANGED_I2C -DPAUSE={}", pause));
        run("--for 500ms --vcd a.vcd");
        EXPECT_TRUE(shows_two_dots());
        EXPECT_EQ(row("i2c.t_cycle")["verdict"], verdict) << pause;
        const nlohmann::json timing = report["timing"];
        EXPECT_EQ(nlohmann::json::parse(folder.shell("oledsim run a.vcd --json -").out)["timing"], timing);
    }
    compile("-DBUS=BANGED_SPI -DPAUSE=10");
    EXPECT_THAT(run(""), IsEmpty());
    EXPECT_TRUE(shows_two_dots());
}

TEST_P(stm32, a_unit_that_is_not_enabled_sends_nothing_and_an_overrun_is_a_finding) {
    const std::vector<std::array<std::string, 3>> faults{
        {"I2C -DFAULT=NO_UNIT_CLOCK", "program.stuck", "I2C1's clock is off (bit 21 of RCC->APB1ENR)"},
        {"SPI -DFAULT=NO_UNIT_CLOCK", "program.stuck", "waits for SPI1->SR in "},
        {"I2C -DFAULT=NO_ALTERNATE", "program.unit_off", "SCL is on no pin: PB6"},
        {"SPI -DFAULT=NO_ALTERNATE", "program.unit_off", "SCK is on no pin: PA5"},
        {"SPI -DWAY=DMA -DFAULT=WRONG_CHANNEL", "program.unit_off", "is set up for SPI1"},
        {"SPI -DFAULT=OVERRUN", "program.overrun", "before TXE was set"},
        {"SPI -DFAULT=EARLY_DC -DSPI_DIVIDER_CODE=5", "spi.dc_mid_byte", "D/C#"},
        {"SPI -DFAULT=CRASH", "program.failed", "a write to 0xC0000000"}};
    for (const auto& [flags, code, words] : faults) {
        compile("-DBUS=" + flags);
        EXPECT_THAT(run(code == "spi.dc_mid_byte" ? "--pin dc=PA3" : ""), Contains(code)) << flags;
        EXPECT_THAT(text, HasSubstr(words)) << flags;
    }
}

TEST_P(stm32, a_firmware_that_waits_is_told_for_what) {
    compile("-DBUS=I2C -DFAULT=SENSOR");
    if (GetParam() != 0) { // the newer unit ends a transfer that nobody answers
        EXPECT_THAT(run(""), ElementsAre("program.stuck"));
        EXPECT_THAT(
            text, AllOf(HasSubstr("waits for I2C1->SR1 in i2c_begin (display.c:"), HasSubstr("--device 68")));
    }
    EXPECT_THAT(run("--device 68=71 --serial serial.txt"), IsEmpty());
    EXPECT_EQ(folder.read("serial.txt"), "00000071\n");

    compile("-DBUS=SPI -DFAULT=BUTTON");
    EXPECT_THAT(run(""), ElementsAre("program.stuck"));
    EXPECT_THAT(text, HasSubstr("waits for a pin of GPIOB in main"));
    EXPECT_THAT(run("--press PB0@50ms"), IsEmpty());
}

TEST_P(stm32, a_finding_points_at_the_call_that_chose_the_byte) {
    const std::string line =
        folder
            .shell("grep -n 'send(init' " + source_path("tests/firmware/stm32/display.c") + " | cut -d: -f1")
            .out;
    for (const std::string way : {"POLLED", "DMA"}) {
        compile("-DBUS=I2C -DFAULT=BAD_ARGUMENT -DWAY=" + way);
        ASSERT_THAT(run(""), Not(IsEmpty()));
        EXPECT_EQ(report["findings"][0]["line"], std::stoi(line));
        EXPECT_THAT(report["findings"][0]["calls"].get<std::string>(),
                    testing::ContainsRegex("send .*init_display .*main"));
    }
}

TEST_P(stm32, the_core_serves_an_rtos) {
    compile("", "core.c");
    run("--press PA0@60ms+1ms --press PA0@70500us --serial serial.txt");
    // The order of nested handlers; a timer's updates in 50 ms, and by the second press; bit-banding; and the
    // sums of two tasks, 100 000 times 3 and 5.
    EXPECT_EQ(folder.read("serial.txt"), std::string{"00009123\n00000032\n00000046\n"} +
                                             (GetParam() == 0 ? "" : "00912B20\n000493E0\n0007A120\n"));
}

TEST_P(stm32, hex_files_and_bare_images_also_behind_a_boot_loader) {
    compile("-DBUS=SPI");
    folder.shell("arm-none-eabi-objcopy -O ihex a.elf a.hex; arm-none-eabi-objcopy -O binary a.elf a.bin");
    compile("-DBUS=SPI -Wl,-Ttext=0x08004000");
    folder.shell("arm-none-eabi-objcopy -O binary a.elf late.bin; mv a.elf late.axf");
    for (const std::string file : {"a.hex", "a.bin", "late.axf", "late.bin"}) {
        EXPECT_THAT(run("", file), IsEmpty()) << file;
        EXPECT_TRUE(shows_two_dots()) << file;
    }
    compile("-DBUS=SPI -Wl,-Ttext=0x10000000");
    expect_refusals({{"a.elf", "Other Arm parts are not emulated"},
                     {"a.hex --mcu stm32h743", "only the STM32F0, F1 and F4"},
                     {"a.hex --cpu-clock 72MHz", "give --crystal"}});
}

TEST_P(stm32, a_damaged_file_ends_with_a_message) {
    compile("-DBUS=SPI -DWAY=DMA -Wl,-n");
    expect_to_survive_damage("");
}

} // namespace
} // namespace oledsim::test
