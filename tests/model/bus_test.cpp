#include "tests/support/runs.h"
#include "tests/support/wave.h"

namespace oledsim::test {
namespace {

TEST(i2c, control_bytes_choose_kind_and_length) {
    EXPECT_EQ(run_text("i2c 3C 80 AE C0 55 80 A6 40 01 80 02\ni2c 3C 00 40 80").bytes_text,
              "C AE\nD 55\nC A6\nD 01 80 02\nC 40 80\n");
}

TEST(i2c, a_command_may_be_split_over_transfers_with_other_devices_between) {
    const run result = run_text(lit_and_clear + "i2c 3C 80 81\ni2c 68 00 12\ni2c 3C\ni2c 3C 00 40\n");
    EXPECT_EQ(result.state.regs().contrast, 0x40);
    EXPECT_THAT(result.codes(), IsEmpty());
}

TEST(i2c, a_repeated_start_begins_a_new_control_byte) {
    const run result = run_text("i2c 3C 00 AE nostop\ni2c 3C 40 01\n");
    EXPECT_EQ(result.bytes_text, "C AE\nD 01\n");
    EXPECT_EQ(result.row("i2c.t_sstart").verdict, timing_verdict::pass);
    EXPECT_THAT(result.codes(), Not(Contains("i2c.no_stop")));
}

TEST(i2c, the_address_follows_sa0) {
    EXPECT_EQ(run_text("pin sa0 1\ncmd AE\ni2c 3D 00 A6\ni2c 3C 00 A7").bytes_text, "C AE\nC A6\n");
    const run wrong = run_text("i2c 3D 00 AF");
    EXPECT_THAT(wrong.codes(), ElementsAre("i2c.no_device", "input.no_traffic"));
    EXPECT_THAT(wrong.found("i2c.no_device").fix, HasSubstr("--address 0x3D"));
}

TEST(i2c, an_address_shifted_either_way_is_recognised) {
    EXPECT_THAT(run_text("i2c 1E 00 AF").found("i2c.no_device").fix, HasSubstr("wants the 8-bit form, 78"));
    EXPECT_THAT(run_text("i2c 78 00 AF").found("i2c.no_device").fix,
                HasSubstr("wants the 7-bit address, 3C"));
}

TEST(i2c, a_control_byte_cut_off_from_its_payload_is_one_finding) {
    EXPECT_THAT(run_text("i2c 3C 00\ni2c 3C AF 8D 14").codes(), ElementsAre("i2c.control_byte"));
}

TEST(i2c, a_recorded_display_that_never_answers_is_missing) {
    EXPECT_THAT(run_text(i2c_wave().i2c(0x3C, {}, false).i2c(0x3C, {}, false).vcd()).codes(),
                ElementsAre("i2c.no_device", "input.no_traffic"));
}

TEST(i2c, writes_work_where_sda_out_is_not_wired) {
    const run result = run_text(i2c_wave().i2c(0x3C, {0x00, 0xAE}, false).vcd());
    EXPECT_EQ(result.bytes_text, "C AE\n");
    EXPECT_THAT(result.errors(), IsEmpty());
}

TEST(spi, all_wirings_and_modes_give_the_same_picture) {
    const std::string script = lit_and_clear + "data 81 42 FF\n";
    const picture expected = run_text(script).glass;
    EXPECT_EQ(expected.lit_count(), 12);
    for (const char* setup : {"bus spi4 10MHz", "bus spi4 1MHz mode3", "bus spi3 10MHz", "bus spi3 mode 3",
                              "bus spi4\npin cs 0", "bus spi3 mode3\npin cs 0"}) {
        const run result = run_text(std::string{setup} + "\n" + script);
        EXPECT_EQ(result.glass.differences(expected), 0) << setup;
        EXPECT_THAT(result.codes(), IsEmpty()) << setup;
    }
}

TEST(spi, a_word_cut_short_is_dropped_and_the_next_is_whole) {
    wave bus = spi_wave();
    bus.spi(false, {0xAE})
        .set(2, false)
        .wait(100)
        .spi_bits(0b101, 3)
        .wait(100)
        .set(2, true)
        .spi(false, {0xA6});
    const run result = run_text(bus.vcd());
    EXPECT_EQ(result.bytes_text, "C AE\nC A6\n");
    EXPECT_THAT(result.codes(), ElementsAre("spi.partial_byte"));
}

TEST(spi, nine_bit_words_may_be_padded_to_whole_bytes) {
    wave bus = spi_wave({"SCLK", "MOSI", "CS"});
    bus.set(2, false).wait(100).spi_bits(0x0AE, 9).spi_bits(0, 7).wait(100).set(2, true);
    run_options options;
    options.bus = bus_kind::spi3;
    const run result = run_text(bus.vcd(), options);
    EXPECT_EQ(result.bytes_text, "C AE\n");
    EXPECT_THAT(result.codes(), Not(Contains("spi.partial_byte")));
}

TEST(spi, dc_is_read_on_the_eighth_clock) {
    wave bus = spi_wave();
    bus.set(2, false).wait(100).spi_bits(0xA, 4).set(3, true).spi_bits(0xF, 4).wait(100).set(2, true);
    const run result = run_text(bus.vcd());
    EXPECT_EQ(result.bytes_text, "D AF\n");
    EXPECT_THAT(result.codes(), ElementsAre("spi.dc_mid_byte"));
}

TEST(spi, clocks_while_cs_is_high_are_another_devices) {
    wave bus = spi_wave();
    EXPECT_EQ(run_text(bus.spi_bits(0x5A5, 11).spi(false, {0xAE}).spi_bits(0xFF, 8).vcd()).bytes_text,
              "C AE\n");
}

} // namespace
} // namespace oledsim::test
