#include "tests/support/bare_chip.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

constexpr int idle = -1;

std::vector<int> rows_by_line(const bare_chip& oled) {
    const chip& part = oled.state.part();
    std::vector<int> rows(part.coms, idle);
    for (int slot = 0; slot < oled.regs().mux; ++slot)
        rows[line_of_slot(part, oled.regs(), slot)] = row_in_slot(part, oled.regs(), slot);
    return rows;
}

TEST(row_mapping, ssd1306_tables_10_1_and_10_2) {
    const std::vector<std::pair<const char*, std::array<int, 8>>> cases{
        {"C0 A8 3F D3 00 40", {0, 7, 8, 47, 48, 55, 56, 63}},
        {"C0 A8 3F D3 08 40", {8, 15, 16, 55, 56, 63, 0, 7}},
        {"C0 A8 3F D3 00 48", {8, 15, 16, 55, 56, 63, 0, 7}},
        {"C0 A8 37 D3 00 40", {0, 7, 8, 47, 48, 55, idle, idle}},
        {"C0 A8 37 D3 08 40", {8, 15, 16, 55, idle, idle, 0, 7}},
        {"C0 A8 37 D3 00 48", {8, 15, 16, 55, 56, 63, idle, idle}},
        {"C8 A8 3F D3 00 40", {63, 56, 55, 16, 15, 8, 7, 0}},
        {"C8 A8 3F D3 08 40", {7, 0, 63, 24, 23, 16, 15, 8}},
        {"C8 A8 3F D3 00 48", {7, 0, 63, 24, 23, 16, 15, 8}},
        {"C8 A8 2F D3 00 40", {47, 40, 39, 0, idle, idle, idle, idle}},
        {"C8 A8 2F D3 08 40", {idle, idle, 47, 8, 7, 0, idle, idle}},
        {"C8 A8 2F D3 00 48", {55, 48, 47, 8, idle, idle, idle, idle}},
        {"C8 A8 2F D3 08 50", {idle, idle, 63, 24, 23, 16, idle, idle}}};
    constexpr std::array lines{0, 7, 8, 47, 48, 55, 56, 63};
    for (const auto& [setup, expected] : cases) {
        const std::vector<int> rows = rows_by_line(bare_chip{}.cmd(setup));
        for (std::size_t i = 0; i < lines.size(); ++i)
            EXPECT_EQ(rows[lines[i]], expected[i]) << setup << ", line " << lines[i];
    }
}

TEST(row_mapping, ssd1306_table_10_3) {
    const std::vector<std::pair<const char*, std::map<int, int>>> row_on_pad{
        {"DA 02 C0", {{0, 0}, {31, 31}, {32, 32}, {63, 63}}},
        {"DA 22 C0", {{0, 32}, {31, 63}, {32, 0}, {63, 31}}},
        {"DA 02 C8", {{0, 63}, {31, 32}, {32, 31}, {63, 0}}},
        {"DA 22 C8", {{0, 31}, {31, 0}, {32, 63}, {63, 32}}},
        {"DA 12 C0", {{0, 0}, {31, 62}, {32, 1}, {63, 63}, {1, 2}, {62, 61}}},
        {"DA 32 C0", {{0, 1}, {31, 63}, {32, 0}, {63, 62}, {30, 61}, {33, 2}}},
        {"DA 12 C8", {{0, 63}, {31, 1}, {32, 62}, {63, 0}, {1, 61}, {62, 2}}},
        {"DA 32 C8", {{0, 62}, {31, 0}, {32, 63}, {63, 1}, {30, 2}, {33, 61}}}};
    for (const auto& [setup, expected] : row_on_pad) {
        bare_chip oled;
        oled.cmd(setup);
        for (const auto& [pad, row] : expected)
            EXPECT_EQ(com_pad(oled.state.part(), oled.regs().pins,
                              line_of_slot(oled.state.part(), oled.regs(), row)),
                      pad)
                << setup;
    }
}

TEST(row_mapping, ssd1316_counts_modulo_39) {
    const std::vector<int> rows = rows_by_line(bare_chip{"zjy018"}.cmd("D3 04 48"));
    EXPECT_EQ(rows[0], 12);
    EXPECT_EQ(rows[27], 0);
    EXPECT_EQ(rows[35], 8);
}

TEST(seg_mapping, ssd1316_table_8_2) {
    const chip& part = *find_chip("ssd1316");
    for (const auto& [code, pads] : std::map<unsigned, std::array<int, 3>>{
             {0x02, {0, 1, 126}}, {0x22, {64, 65, 62}}, {0x12, {0, 64, 63}}, {0x32, {64, 0, 127}}}) {
        const pin_config pins = pin_config::from_byte(code);
        EXPECT_EQ((std::array{seg_pad(part, pins, 0), seg_pad(part, pins, 1), seg_pad(part, pins, 126)}),
                  pads)
            << code;
    }
}

TEST(glass_wiring, of_the_common_ssd1306_glass) {
    // The first and last SEG from the left; the first, second and last COM from the top.
    const std::map<std::string, std::array<int, 5>> pads{
        {"128x64", {127, 0, 63, 31, 0}}, {"128x32", {127, 0, 31, 30, 0}}, {"64x48", {95, 32, 55, 23, 0}},
        {"64x32", {95, 32, 47, 15, 0}},  {"72x40", {99, 28, 51, 19, 0}},  {"96x16", {127, 32, 15, 14, 0}}};
    for (const auto& [size, expected] : pads) {
        const module_spec spec = builtin_module("ssd1306-" + size);
        EXPECT_EQ((std::array{spec.seg_pad_of(0), spec.seg_pad_of(spec.panel.width() - 1), spec.com_pad_of(0),
                              spec.com_pad_of(1), spec.com_pad_of(spec.panel.height() - 1)}),
                  expected)
            << size;
    }
}

TEST(wrong_init, for_32_rows_lights_the_odd_rows_of_64) {
    bare_chip oled;
    oled.cmd("A1 C8 A8 1F DA 02");
    for (int y = 0; y < 64; ++y) {
        const auto cell = oled.state.cell_at(0, y);
        EXPECT_EQ(cell ? cell->row : idle, y % 2 == 1 ? y / 2 : idle);
    }
}

TEST(wrong_init, for_64_rows_shows_the_odd_ram_rows_on_32) {
    bare_chip oled{"ssd1306-128x32"};
    oled.cmd("A1 C8 A8 3F DA 12");
    for (int y = 0; y < 32; ++y)
        EXPECT_EQ(oled.state.cell_at(0, y).value().row, 2 * y + 1);
}

TEST(wrong_init, da_32_swaps_neighbouring_columns_on_the_ssd1316) {
    bare_chip oled{"ssd1316-128x32"};
    oled.cmd("A1 A8 1F DA 32").clear().data(0x01).cmd("AF");
    EXPECT_THAT(lit_pixels(oled.state.settle()), ElementsAre("1,0"));
}

TEST(mux_and_offset, pairs_seen_on_real_72x40_glass_all_place_the_picture_alike) {
    for (const char* setup : {"A8 27 D3 00", "A8 38 D3 2F", "A8 2B D3 3C", "A8 29 D3 3E", "A8 2F D3 38"}) {
        bare_chip oled{"ssd1306-72x40"};
        oled.cmd("C8").cmd(setup);
        for (int y = 0; y < 40; ++y)
            EXPECT_EQ(oled.state.cell_at(0, y).value().row, y) << setup;
    }
}

TEST(mux_and_offset, three_drivers_agree_on_the_ssd1312_128x32) {
    for (const auto& [setup, top_row] :
         {std::pair{"A8 1F D3 10 C8", 31}, {"A8 1F D3 30 C0", 0}, {"A8 3F D3 30 C0", 0}})
        EXPECT_EQ(bare_chip{"ssd1312-128x32"}.cmd(setup).state.cell_at(0, 0).value().row, top_row) << setup;
}

TEST(zjy018, has_the_printed_wiring_and_the_generic_glass_the_field_one) {
    EXPECT_EQ(bare_chip{"zjy018"}.cmd("A8 1F C8").state.cell_at(0, 0).value().row, 0);
    EXPECT_EQ(bare_chip{"ssd1316-128x32"}.cmd("A8 1F C8").state.cell_at(0, 0).value().row, 31);
    EXPECT_THAT(builtin_module("zjy018").notes.at(0), HasSubstr("orientation is in doubt"));
}

} // namespace
} // namespace oledsim::test
