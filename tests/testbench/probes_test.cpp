// Telling the bus and the pins of a capture, and getting the good bytes out of a dirty one.
#include "tests/support/runs.h"
#include "tests/support/wave.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

const byte_list init{0xAE, 0xD5, 0x80, 0x8D, 0x14, 0xA1, 0xC8};
const byte_list pixels{0x5A, 0x00, 0xFF, 0x81, 0x3C};
const std::string traffic = "C AE D5 80 8D 14 A1 C8\nD 5A 00 FF 81 3C\nC A6\n";

wave& send_i2c(wave& bus, std::uint8_t address = 0x3C) {
    byte_list commands{0x00};
    commands.insert(commands.end(), init.begin(), init.end());
    byte_list data{0x40};
    data.insert(data.end(), pixels.begin(), pixels.end());
    return bus.i2c(address, commands).i2c(address, data).i2c(address, {0x80, 0xA6});
}

wave& send_spi(wave& bus, int word_bits = 8) {
    return bus.spi(false, init, word_bits).spi(true, pixels, word_bits).spi(false, {0xA6}, word_bits);
}

/// Channel n of the result is channel order[n] of `bus`, under the name Dn.
wave anonymous(const wave& bus, const std::vector<int>& order) {
    wave result = bus;
    result.names.clear();
    for (std::size_t i = 0; i < order.size(); ++i)
        result.names.push_back("D" + std::to_string(i));
    for (auto& [time, levels] : result.changes) {
        unsigned moved = 0;
        for (std::size_t i = 0; i < order.size(); ++i)
            moved |= (levels >> order[i] & 1) << i;
        levels = moved;
    }
    return result;
}

run_options with_pins(std::vector<std::string> pins) {
    run_options options;
    options.pins = std::move(pins);
    return options;
}

TEST(roles, of_i2c_come_from_the_signals_in_either_order) {
    wave bus = i2c_wave();
    send_i2c(bus);
    EXPECT_EQ(run_text(anonymous(bus, {0, 1}).vcd()).bytes_text, traffic);
    const run swapped = run_text(anonymous(bus, {7, 1, 0}).vcd());
    EXPECT_EQ(swapped.bytes_text, traffic);
    EXPECT_THAT(swapped.remarks(), HasSubstr("scl = D2?, sda = D1? (? marks a guess"));
}

TEST(roles, of_spi_come_from_the_signals_in_every_order_and_both_modes) {
    for (const bool mode3 : {false, true}) {
        wave bus = spi_wave();
        bus.clock_idles_high = mode3;
        send_spi(bus.set(0, mode3).wait(500));
        std::vector<int> order{0, 1, 2, 3};
        do
            EXPECT_EQ(run_text(anonymous(bus, order).vcd()).bytes_text, traffic)
                << testing::PrintToString(order);
        while (std::next_permutation(order.begin(), order.end()));
    }
}

TEST(roles, three_wire_spi_is_told_by_its_nine_bit_words) {
    wave bus = spi_wave();
    send_spi(bus, 9);
    for (const std::vector<int>& order : {std::vector{2, 0, 1}, std::vector{1, 0}}) {
        const run result = run_text(anonymous(bus, order).vcd());
        EXPECT_EQ(result.settings.bus, bus_kind::spi3);
        EXPECT_EQ(result.bytes_text, traffic);
    }
}

TEST(roles, cs_may_be_missing_and_a_reset_pulse_is_found) {
    wave bus = spi_wave();
    send_spi(bus.set(4, true).wait(9000).set(4, false).wait(4000).set(4, true).wait(9000));
    const run result = run_text(anonymous(bus, {4, 3, 1, 0}).vcd());
    EXPECT_EQ(result.bytes_text, traffic);
    EXPECT_THAT(result.remarks(), HasSubstr("res = D0?, cs tied low"));
}

TEST(roles, come_from_the_names_that_people_use) {
    for (const std::vector<std::string>& names : {std::vector<std::string>{"SCL", "SDA", "CS#", "D/C#"},
                                                  {"oled_sck", "oled_din", "nCS", "A0"},
                                                  {"oled_clk", "lcd_data", "oled_cs", "oled_d_c"},
                                                  {"SPI1 CLK", "SPI1 MOSI", "NSS", "RS"}}) {
        wave bus = spi_wave(names);
        const run result = run_text(send_spi(bus).vcd());
        EXPECT_EQ(result.bytes_text, traffic);
        EXPECT_THAT(result.remarks(), Not(HasSubstr("?")));
    }
    wave bus = i2c_wave({"CLK", "DATA"});
    EXPECT_EQ(run_text(send_i2c(bus).vcd()).bytes_text, traffic);
}

TEST(roles, an_unclear_case_asks_for_pin) {
    wave bus = spi_wave();
    send_spi(bus);
    for (auto& [time, levels] : bus.changes)
        levels |= (~levels >> 1 & 1) << 4; // MISO, with as much on it as MOSI
    const std::string vcd = anonymous(bus, {0, 1, 2, 3, 4}).vcd();
    EXPECT_THAT(refusal_of(vcd), HasSubstr("'D1' and 'D4' look alike. Say which with --pin sdin=CHANNEL"));
    EXPECT_EQ(run_text(vcd, with_pins({"sdin=d1"})).bytes_text, traffic);
    EXPECT_THAT(refusal_of(anonymous(bus, {0, 1, 2}).vcd()), HasSubstr("no channel behaves like D/C#"));
    EXPECT_THAT(refusal_of(vcd, with_pins({"sdin=D9"})),
                HasSubstr("no channel 'D9'; the capture has 'D0', 'D1'"));
    EXPECT_THAT(refusal_of(vcd, with_pins({"miso=D4"})), HasSubstr("expected ROLE=CHANNEL"));
    EXPECT_THAT(refusal_of(i2c_wave({"D0", "D1"}).vcd()), HasSubstr("no channel ever changes"));
}

TEST(roles, crossed_names_are_not_mended_in_silence) {
    wave bus = i2c_wave({"SDA", "SCL"});
    send_i2c(bus);
    EXPECT_THAT(refusal_of(bus.vcd()), HasSubstr("the reverse of their names"));
    EXPECT_EQ(run_text(bus.vcd(), with_pins({"scl=SDA", "sda=SCL"})).bytes_text, traffic);
}

TEST(guesses, a_glitch_or_a_late_pulse_on_a_spare_channel_is_no_reset) {
    wave glitch = i2c_wave({"SCL", "SDA", "D2"});
    send_i2c(glitch.set(2, true).wait(9000).set(2, false).wait(100).set(2, true).wait(9000));
    wave late = i2c_wave({"SCL", "SDA", "D2"});
    send_i2c(late.set(2, true)).set(2, false).wait(9000).set(2, true).wait(9000);
    for (const wave& bus : {glitch, late}) {
        const run result = run_text(bus.vcd());
        EXPECT_THAT(result.remarks(), Not(HasSubstr("res =")));
        EXPECT_THAT(result.codes(), Not(Contains("reset.t_low")));
    }
}

TEST(guesses, a_channel_with_another_name_is_not_taken_for_dc) {
    wave bus = spi_wave({"SCLK", "MOSI", "CS", "IMU_IRQ"});
    send_spi(bus);
    EXPECT_THAT(refusal_of(bus.vcd()), HasSubstr("no channel behaves like D/C#"));
    EXPECT_EQ(run_text(bus.vcd(), with_pins({"dc=IMU_IRQ"})).bytes_text, traffic);
    EXPECT_THAT(run_text(bus.vcd(), with_pins({"dc=none"})).bytes_text, Not(HasSubstr("\nD ")));
}

TEST(guesses, raise_no_error_by_themselves) {
    wave bus = spi_wave({"SCLK", "MOSI", "D2", "DC"});
    bus.timing = [](const std::string& name) {
        return name == "t_csh" || name == "byte_gap" ? 0 : name == "t_clkh" ? 8 : wave::legal_timing(name);
    };
    send_spi(bus);
    EXPECT_EQ(run_text(bus.vcd()).found("spi.t_csh").level, severity::warning);
    EXPECT_EQ(run_text(bus.vcd()).row("spi.t_csh").verdict, timing_verdict::undecidable);
    EXPECT_THAT(run_text(bus.vcd(), with_pins({"cs=D2"})).errors(), Contains("spi.t_csh"));
}

TEST(named_pins, are_used_even_when_stuck) {
    wave held = spi_wave({"SCLK", "MOSI", "CS", "DC", "RES"});
    send_spi(held);
    EXPECT_THAT(run_text(held.vcd()).found("input.no_traffic").message, HasSubstr("RES#"));
    EXPECT_EQ(run_text(held.vcd(), with_pins({"res=none"})).bytes_text, traffic);

    wave deselected = spi_wave({"SCLK", "MOSI", "spare", "DC", "CS"});
    send_spi(deselected);
    for (auto& [time, levels] : deselected.changes)
        levels |= 1U << 4;
    EXPECT_THAT(run_text(deselected.vcd()).found("input.no_traffic").message, HasSubstr("CS#"));
}

TEST(designs, keep_to_the_prefix_of_the_displays_pins_in_camel_case_too) {
    for (const std::vector<std::string>& names :
         {std::vector<std::string>{"tb.oledSclk", "tb.oledMosi", "tb.oledCsN", "tb.oledDc", "tb.rstN",
                                   "tb.flashCsN"},
          {"tb.u.oled_d0", "tb.u.oled_d1", "tb.u.oled_cs", "tb.u.oled_dc", "tb.rst_n", "tb.u.adc_cs"}}) {
        wave bus = spi_wave(names);
        const run result = run_text(send_spi(bus.set(5, true)).vcd());
        EXPECT_EQ(result.bytes_text, traffic) << names[0];
        EXPECT_THAT(result.remarks(), HasSubstr("the design's own reset"));
    }
}

TEST(designs, have_their_pins_found_among_hundreds_of_moving_nets) {
    wave bus = i2c_wave({"n1", "n2"});
    std::string vcd = send_i2c(bus).vcd();
    std::string nets;
    for (int i = 0; i < 300; ++i) {
        nets += fmt::format("$var wire 1 q{0} q{0} $end\n", i);
        vcd += fmt::format("#{0} 0q{1}\n#{2} 1q{1}\n", bus.now + 2000 + 20 * i, i, bus.now + 2010 + 20 * i);
    }
    EXPECT_EQ(run_text(vcd.insert(vcd.find("$var"), nets)).bytes_text, traffic);
}

TEST(designs, are_warned_of_x_only_where_it_is_sampled) {
    wave bus = spi_wave();
    const std::string vcd = send_spi(bus).vcd();
    const auto with_x = [&](std::size_t at) {
        return run_text(std::string{vcd}.replace(at + 1, 1, "x")).codes();
    };
    EXPECT_THAT(with_x(vcd.find(" 0\"")), Not(Contains("capture.unknown_level"))); // its level at time 0
    EXPECT_THAT(with_x(vcd.rfind(" 0\"")), Contains("capture.unknown_level"));
}

TEST(acknowledge, that_never_comes_is_a_warning_on_a_real_bus_only) {
    const wave bus = i2c_wave().i2c(0x3C, {0x00, 0xAE}, false);
    EXPECT_THAT(run_text(bus.sampled(100).vcd("Acquisition at 10 MHz")).codes(), Contains("i2c.no_ack"));
    EXPECT_THAT(run_text(bus.vcd()).codes(), Not(Contains("i2c.no_ack")));
}

TEST(dirty, i2c_with_low_start_chatter_scan_and_other_devices) {
    wave bus{{"D0", "D1"}, 0};
    for (int i = 0; i < 40; ++i)
        bus.set(i % 3 % 2, i % 5 < 3).wait(30);
    bus.set(0, true).wait(100).set(1, true).wait(100'000);
    for (std::uint8_t address = 1; address < 0x78; ++address)
        bus.i2c(address, {}, address == 0x3D || address == 0x68);
    const run result = run_text(
        send_i2c(bus.i2c(0x68, {0x75, 0xAF}), 0x3D).i2c_start().i2c_byte(0x7A).wait(1500).set(0, true).vcd());
    EXPECT_EQ(result.settings.address, i2c_address::sa0_high);
    EXPECT_EQ(result.bytes_text, traffic);
    EXPECT_THAT(result.errors(), ElementsAre("panel.never_on"));
}

TEST(dirty, a_start_in_mid_byte_loses_only_that_byte_or_transfer) {
    wave i2c = i2c_wave();
    send_i2c(i2c.i2c(0x3C, {0x40, 0x78, 0x00, 0xAF}));
    EXPECT_EQ(run_text(i2c.sampled(1, 20'000).vcd()).bytes_text, traffic);

    wave spi = spi_wave();
    send_spi(spi.spi(true, {0x12, 0x34, 0x56}));
    const wave cut = spi.sampled(1, 3'800);
    for (const std::vector<int>& order : {std::vector{0, 1, 2, 3}, std::vector{0, 1, 3}}) {
        const run result = run_text(anonymous(cut, order).vcd());
        EXPECT_EQ(result.bytes_text, "D 34 56\n" + traffic);
        EXPECT_THAT(result.codes(), ElementsAre("panel.never_on"));
    }
}

TEST(dirty, reset_chatter_at_power_up_is_no_short_pulse) {
    wave bus = i2c_wave({"SCL", "SDA", "RES"});
    for (int i = 0; i < 5; ++i)
        bus.set(2, true).wait(50).set(2, false).wait(50);
    EXPECT_THAT(run_text(send_i2c(bus.set(2, true).wait(9000)).vcd()).errors(),
                ElementsAre("panel.never_on"));
    EXPECT_THAT(run_text(bus.wait(9000).set(2, false).wait(2999).set(2, true).vcd()).errors(),
                UnorderedElementsAre("reset.t_low", "panel.never_on"));
}

TEST(dirty, too_few_samples_give_one_warning_and_no_error) {
    wave bus = spi_wave();
    const std::string vcd = send_spi(bus).spi(false, {0xAF}).sampled(125).vcd("Acquisition at 8 MHz");
    EXPECT_THAT(run_text(vcd).codes(), ElementsAre("capture.undersampled"));
}

TEST(dirty, a_capture_from_after_the_init_suggests_init_and_takes_it) {
    const std::string vcd = i2c_wave().i2c(0x3C, {0x00, 0xAF}).i2c(0x3C, {0x40, 0x01}).vcd();
    EXPECT_THAT(run_text(vcd).codes(), ElementsAre("capture.no_init"));
    EXPECT_THAT(run_text(vcd).found("capture.no_init").fix, HasSubstr("--init"));
    EXPECT_THAT(run_text(i2c_wave().i2c(0x3C, {0x40, 0x01}).vcd()).found("panel.never_on").fix,
                HasSubstr("--init"));

    const scratch folder;
    run_options options;
    options.init = folder.write("init.oled", lit_and_clear);
    const run result = run_text(vcd, options);
    EXPECT_THAT(result.codes(), IsEmpty());
    EXPECT_THAT(lit_pixels(result.glass), ElementsAre("0,0"));
    EXPECT_EQ(result.row("i2c.t_cycle").worst, 2700ns); // the capture's, not the script's
}

} // namespace
} // namespace oledsim::test
