// The parts of the way in for firmware that need no emulator.
#include "testbench/input/program/find_wiring.h"
#include "testbench/input/program/firmware_image.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

firmware_image image_of(const std::string& text) {
    return read_firmware(input_file{"a.hex", text});
}

TEST(intel_hex, joins_records_and_follows_both_kinds_of_base) {
    const firmware_image image =
        image_of(":020000000C945E\r\n\r\n:01000200ab52\r\n:020000021000EC\r\n:0100040001FA\r\n"
                 ":02000004008179\r\n:0100000002FD\r\n:00000001FF\r\n");
    EXPECT_EQ(image.processor, processor_kind::avr);
    ASSERT_EQ(image.content.size(), 3U);
    EXPECT_EQ(image.content[0].bytes, "\x0C\x94\xAB");
    EXPECT_EQ(image.content[1].number, 0x10004U);
    EXPECT_EQ(image.content[2].number, 0x810000U);
    EXPECT_EQ(image_of(":020000040800F2\n:0100000002FD\n:00000001FF").processor, processor_kind::stm32);
}

TEST(intel_hex, a_mistake_is_refused_with_its_line) {
    for (const auto& [rest, cause] : {std::pair{":01000200AB53\n", "a.hex:2: the record's checksum"},
                                      {":01000200AB\n", "a.hex:2: the record is not as long"},
                                      {":01000200XY52\n", "a.hex:2: expected hex digits"},
                                      {"01000200AB52\n", "a.hex:2: expected an Intel HEX record"},
                                      {":00000007F9\n", "a.hex:2: Intel HEX has no such record"},
                                      {":01000200AB52\n", "a.hex:2: there is no end record"}})
        EXPECT_THAT([text = std::string{":020000000C945E\n"} + rest] { image_of(text); },
                    testing::ThrowsMessage<input_error>(HasSubstr(cause)));
}

TEST(bridge_link, a_message_is_taken_only_whole_and_a_malformed_one_is_refused) {
    const std::string head{"\5\0\0\0\0\0\0\0\7\0\0\0\3\0\0\0\2\0\0\0\1\0\0\0", 24};
    const std::string whole = head + std::string{"a\0b", 3};
    std::string_view rest = std::string_view{whole}.substr(0, 26);
    EXPECT_FALSE(take_message(rest));
    rest = whole;
    const message taken = take_message(rest).value();
    EXPECT_EQ(std::tuple(taken.what, taken.number, taken.time.count(), taken.flag),
              std::tuple(message_kind::argument, 7U, 5, true));
    EXPECT_EQ(taken.text(0) + "," + taken.text(1) + "," + taken.text(2), "a,b,");
    EXPECT_TRUE(rest.empty());
    const std::string wrong(24, '\xFF');
    rest = wrong;
    EXPECT_THROW(take_message(rest), input_error);
}

/// Pins that begin high, and an SPI master on the first two.
struct pin_script {
    enum channel { sclk, sdin, cs, dc, other, led };

    void set(int which, bool high) {
        const channel_levels mask = channel_levels{1} << which;
        window.push_back(
            {window.back().time + 1us, high ? window.back().levels | mask : window.back().levels & ~mask});
    }
    void send(int select, const std::vector<unsigned>& words, int bits = 8) {
        set(select, false);
        for (const unsigned word : words)
            for (int bit = bits - 1; bit >= 0; --bit) {
                set(sclk, false);
                set(sdin, (word >> bit & 1) != 0);
                set(sclk, true);
            }
        set(select, true);
    }
    std::optional<found_wiring> find() const {
        return find_wiring(window, {{all_buses.begin(), all_buses.end()}, {}, {}, 0});
    }

    sample_window window{{{}, ~channel_levels{}}};
    const std::vector<unsigned> init{0xAE, 0xD5, 0x80, 0xA8, 0x3F, 0x8D, 0x14, 0xAF};
};

TEST(find_wiring, tells_the_display_from_a_card_on_its_bus_and_dc_from_an_led) {
    pin_script pins;
    pins.set(pins.dc, false);
    pins.set(pins.led, false);
    for (int i = 0; i < 12; ++i)
        pins.send(pins.other, {0xFF, 0x40, 0x00, 0x00, 0x00, 0x00, 0x95});
    pins.send(pins.cs, pins.init);
    for (unsigned page = 0; page < 8; ++page) {
        pins.set(pins.led, page > 3);
        pins.set(pins.dc, false);
        pins.send(pins.cs, {0xB0 + page, 0x00, 0x10});
        pins.set(pins.dc, true);
        pins.send(pins.cs, std::vector<unsigned>(128, 0x18));
    }
    const found_wiring found = pins.find().value();
    EXPECT_EQ(found.bus, bus_kind::spi4);
    EXPECT_EQ(found.channels, (role_channels{{pins.sclk, pins.sdin, pins.cs, pins.dc}}));
    EXPECT_TRUE(found.sure);
}

TEST(find_wiring, knows_nine_bit_words_and_leaves_another_chips_bus_alone) {
    pin_script three_wire;
    three_wire.send(three_wire.cs, three_wire.init, 9);
    three_wire.send(three_wire.cs, std::vector<unsigned>(64, 0x155), 9);
    EXPECT_EQ(three_wire.find().value().bus, bus_kind::spi3);

    pin_script radio;
    for (unsigned address = 0; address < 20; ++address)
        radio.send(radio.cs, {0x20 + address, address * 3});
    EXPECT_FALSE(radio.find());
}

} // namespace
} // namespace oledsim::test
