// Opcodes, reset values and pointers, against the chips' command tables.
#include "tests/support/bare_chip.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

const std::vector<std::string> chip_order{"ssd1306", "ssd1316", "ssd1312", "ssd1315",
                                          "ssd1309", "ssd1305", "sh1106",  "sh1107"};

TEST(opcodes, each_chip_has_the_opcodes_and_argument_counts_of_its_table) {
    // One character for each chip of `chip_order`; '-' is not a command. The SSD1306 column includes the
    // SSD1306B's additions, and the SSD1312's scrolling is the SSD1316's.
    struct table_row {
        int first;
        int last;
        std::string_view counts;
    };
    const std::vector<table_row> table{
        {0x00, 0x17, "00000000"}, {0x18, 0x1F, "0---000-"}, {0x20, 0x20, "111111-0"},
        {0x21, 0x21, "222222-0"}, {0x22, 0x22, "222222--"}, {0x23, 0x23, "1111----"},
        {0x26, 0x27, "677674--"}, {0x29, 0x2A, "577775--"}, {0x2C, 0x2D, "67767---"},
        {0x2E, 0x2F, "000000--"}, {0x30, 0x33, "------0-"}, {0x40, 0x66, "0000000-"},
        {0x67, 0x7F, "0-00000-"}, {0x81, 0x81, "11111111"}, {0x82, 0x82, "-----1--"},
        {0x8D, 0x8D, "1111----"}, {0x91, 0x93, "-----4--"}, {0xA0, 0xA1, "00000000"},
        {0xA3, 0xA3, "222222--"}, {0xA4, 0xA7, "00000000"}, {0xA8, 0xA8, "11111111"},
        {0xAB, 0xAB, "-----3--"}, {0xAC, 0xAC, "-----0--"}, {0xAD, 0xAD, "1111-111"},
        {0xAE, 0xB4, "00000000"}, {0xB5, 0xB7, "0-000000"}, {0xB8, 0xBF, "-------0"},
        {0xC0, 0xC0, "00000000"}, {0xC1, 0xC7, "------00"}, {0xC8, 0xC8, "00000000"},
        {0xC9, 0xCF, "------00"}, {0xD3, 0xD3, "11111111"}, {0xD5, 0xD5, "11111111"},
        {0xD6, 0xD6, "1111----"}, {0xD8, 0xD8, "-----1--"}, {0xD9, 0xD9, "11111111"},
        {0xDA, 0xDA, "1111111-"}, {0xDB, 0xDB, "11111111"}, {0xDC, 0xDC, "----1--1"},
        {0xE0, 0xE0, "-----000"}, {0xE3, 0xE3, "00000000"}, {0xEE, 0xEE, "-----000"},
        {0xFD, 0xFD, "--1-1---"}};
    for (std::size_t column = 0; column < chip_order.size(); ++column) {
        const chip& part = *find_chip(chip_order[column]);
        std::string expected(256, '-');
        for (const table_row& row : table)
            for (int code = row.first; code <= row.last; ++code)
                expected[code] = row.counts[column];
        for (int code = 0; code < 256; ++code) {
            const command cmd = begin_command(part, registers{part}, static_cast<std::uint8_t>(code));
            EXPECT_EQ(cmd.what == op::unknown ? '-' : static_cast<char>('0' + cmd.expected), expected[code])
                << part.name << " opcode " << std::hex << code;
        }
    }
}

TEST(reset_values, are_the_datasheets) {
    struct values {
        const char* name;
        int contrast, clock, vcomh, mux, row_clocks, last_column, last_page;
        bool pump;
    };
    for (const values& v : {values{"ssd1306", 0x7F, 0x80, 0x20, 64, 54, 127, 7, false},
                            {"ssd1316", 0x7F, 0xC1, 0x20, 39, 54, 127, 4, false},
                            {"ssd1315", 0x7F, 0x80, 0x20, 64, 103, 127, 7, false},
                            {"ssd1309", 0x7F, 0x70, 0x34, 64, 69, 127, 7, false},
                            {"ssd1305", 0x80, 0x70, 0x34, 64, 54, 131, 7, false},
                            {"sh1106", 0x80, 0x50, 0x35, 64, 54, 131, 7, true},
                            {"sh1107", 0x80, 0x50, 0x35, 128, 54, 127, 15, true}}) {
        const registers regs{*find_chip(v.name)};
        EXPECT_EQ(
            std::tuple(regs.contrast, regs.oscillator_code << 4 | (regs.divider - 1), regs.vcomh, regs.mux,
                       regs.row_clocks(), regs.column.end, regs.page.end, regs.pump_enabled),
            std::tuple(v.contrast, v.clock, v.vcomh, v.mux, v.row_clocks, v.last_column, v.last_page, v.pump))
            << v.name;
        EXPECT_EQ(regs.mode.order, address_order::page);
        EXPECT_EQ(regs.pins.to_byte(), 0x12U);
        EXPECT_FALSE(regs.display_on || regs.seg_remap || regs.com_reverse || regs.inverted ||
                     regs.entire_on);
    }
}

TEST(reset, restores_registers_forgets_a_waiting_command_and_keeps_ram) {
    bare_chip oled;
    oled.clear().data(0x81).cmd("81 10 A1 AF A8");
    oled.state.set_reset(true);
    oled.cmd("A7");
    oled.state.set_reset(false);
    EXPECT_EQ(oled.regs().contrast, 0x7F);
    EXPECT_FALSE(oled.regs().display_on || oled.regs().inverted);
    EXPECT_EQ(oled.state.unfinished(), nullptr);
    EXPECT_EQ(oled.state.ram().pages().read(oled.state.part(), oled.regs()), 0x81);
}

TEST(pointer, page_mode_vector_of_figure_10_2) {
    bare_chip oled;
    EXPECT_EQ(oled.cmd("B2 03 10").pointer(), std::pair(2, 3));
    EXPECT_EQ(oled.data(0, 125).pointer(), std::pair(2, 0));
}

TEST(pointer, horizontal_mode_vector_of_figure_10_5) {
    bare_chip oled;
    EXPECT_EQ(oled.cmd("20 00 21 02 7D 22 01 06").pointer(), std::pair(1, 2));
    EXPECT_EQ(oled.data(0, 123).pointer(), std::pair(1, 125));
    EXPECT_EQ(oled.data(0).pointer(), std::pair(2, 2));
    EXPECT_EQ(oled.data(0, 744 - 125).pointer(), std::pair(6, 125));
    EXPECT_EQ(oled.data(0).pointer(), std::pair(1, 2));
}

TEST(pointer, vertical_mode_goes_down_the_pages_first) {
    bare_chip oled;
    EXPECT_EQ(oled.cmd("20 01 21 05 06 22 02 04").data(0, 3).pointer(), std::pair(2, 6));
    EXPECT_EQ(oled.data(0, 3).pointer(), std::pair(2, 5));
}

TEST(pointer, page_commands_work_in_horizontal_mode_as_on_real_parts) {
    EXPECT_EQ(bare_chip{}.cmd("20 00 B3 05 14").pointer(), std::pair(3, 0x45));
}

TEST(arguments, upper_bits_are_ignored) {
    bare_chip oled;
    oled.cmd("22 00 FF 20 10 DA 00");
    EXPECT_EQ(oled.regs().page.end, 7);
    EXPECT_EQ(oled.regs().mode.order, address_order::horizontal);
    EXPECT_EQ(oled.regs().pins.to_byte(), 0x02U);
}

TEST(segment_remap, acts_when_data_is_written) {
    bare_chip oled;
    oled.cmd("C8").clear().data(0x01).cmd("A1 00").data(0x02).cmd("AF");
    EXPECT_THAT(lit_pixels(oled.state.settle()), ElementsAre("127,0", "0,1"));
    EXPECT_THAT(lit_pixels(oled.cmd("A0").state.settle()), ElementsAre("127,0", "0,1"));
    EXPECT_THAT(lit_pixels(oled.cmd("C0").state.settle()), ElementsAre("0,62", "127,63"));
}

TEST(appearance, invert_entire_on_and_off) {
    bare_chip oled;
    oled.clear().data(0x0F).cmd("AF");
    EXPECT_EQ(oled.state.settle().lit_count(), 4);
    EXPECT_EQ(oled.cmd("A7").state.settle().lit_count(), 8192 - 4);
    EXPECT_EQ(oled.cmd("A5").state.settle().lit_count(), 8192);
    EXPECT_EQ(oled.cmd("AE").state.settle().lit_count(), 0);
    EXPECT_EQ(oled.cmd("A4 A6 AF").state.settle().lit_count(), 4);
}

TEST(ssd1312, mode_01_fills_pages_first) {
    bare_chip oled{"ssd1312-128x64"};
    EXPECT_EQ(oled.cmd("20 01").data(0, 9).pointer(), std::pair(1, 1));
    EXPECT_EQ(oled.data(0, 1024 - 9).pointer(), std::pair(0, 0));
}

TEST(ssd1312, mode_09_writes_eight_columns_of_one_row) {
    bare_chip oled{"ssd1312-128x64"};
    EXPECT_EQ(oled.cmd("A1 20 09").data(0, 1024).pointer(), std::pair(0, 0));
    oled.data(0, 2 * 64 + 5).data(0x09).cmd("AF"); // page 2, line 5, bits 0 and 3
    EXPECT_THAT(lit_pixels(oled.state.settle()), ElementsAre("16,5", "19,5"));
    EXPECT_EQ(oled.cmd("BF").pointer().first, 15);
}

TEST(htoled, orientations) {
    const auto corner = [](const char* setup) {
        bare_chip oled{"htoled-096-e"};
        return lit_pixels(oled.cmd(setup).clear().data(0x01).data(0x02).cmd("AF").state.settle());
    };
    EXPECT_THAT(corner("20 09 A1 C8"), ElementsAre("0,0", "1,1"));
    EXPECT_THAT(corner("20 02 A0 C8"), ElementsAre("1,126", "0,127")); // landscape, turned anticlockwise
}

TEST(sh1107, pages_run_along_the_segments_and_21_is_one_byte) {
    bare_chip oled{"sh1107-64x128"};
    oled.cmd("D3 60").clear().cmd("B9 03").data(0x04).cmd("AF");
    EXPECT_THAT(lit_pixels(oled.state.settle()), ElementsAre("3,74"));
    EXPECT_EQ(oled.cmd("21 BF").data(0).pointer(), std::pair(0, 4));
}

TEST(sh1106, ram_reads_need_a_dummy_and_modify_mode_holds_the_column) {
    bare_chip oled{"sh1106-128x64"};
    oled.clear().data(0x11).data(0x22).cmd("00");
    oled.state.read(byte_kind::data);
    EXPECT_EQ(oled.state.read(byte_kind::data), 0x11);
    EXPECT_EQ(oled.state.read(byte_kind::data), 0x22);
    oled.cmd("05 E0").state.read(byte_kind::data);
    EXPECT_EQ(oled.pointer().second, 5);
    EXPECT_EQ(oled.data(0, 3).cmd("EE").pointer().second, 5);
}

TEST(sh1107, modify_mode_returns_the_page_in_vertical_mode) {
    bare_chip oled{"sh1107-128x128"};
    EXPECT_EQ(oled.cmd("21 B2 05 10 E0").data(0, 3).cmd("EE").pointer(), std::pair(2, 5));
}

TEST(status, has_bit_6_set_while_the_display_is_off) {
    bare_chip oled;
    EXPECT_EQ(oled.state.read(byte_kind::command), 0x46);
    EXPECT_EQ(oled.cmd("AF").state.read(byte_kind::command), 0x06);
}

TEST(command_lock, refuses_commands_and_data_until_fd_12) {
    bare_chip oled{"ssd1309-128x64"};
    EXPECT_EQ(oled.cmd("FD 16 81 10 B3").data(0xFF).pointer(), std::pair(0, 0));
    EXPECT_EQ(oled.regs().contrast, 0x7F);
    EXPECT_EQ(oled.cmd("FD 12 81 10").regs().contrast, 0x10);
}

} // namespace
} // namespace oledsim::test
