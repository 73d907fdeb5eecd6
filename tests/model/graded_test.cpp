// The grey-scale and colour chips by themselves. Expected values are from the figures and tables named.
#include "tests/support/bare_chip.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

constexpr const char* ssd1322 = "ssd1322-256x64";
constexpr const char* ssd1325 = "ssd1325-128x64";
constexpr const char* ssd1327 = "ssd1327-128x128";
constexpr const char* ssd1331 = "ssd1331-96x64";
constexpr const char* ssd1351 = "ssd1351-128x128";
constexpr int dark = -1;

pad_levels pads(const bare_chip& oled, int row, int seg) {
    return oled.state.ram().levels()[{row, seg}].levels;
}

/// `dark` for a pixel that was never written.
std::vector<int> greys(const bare_chip& oled, const std::vector<int>& segs, int row = 0) {
    std::vector<int> levels;
    levels.reserve(segs.size());
    for (const int seg : segs)
        levels.push_back(oled.state.ram().written({row, seg}) ? pads(oled, row, seg)[0] : dark);
    return levels;
}

std::vector<int> rows_on(const char* module, const char* bytes, const std::vector<int>& com_pads) {
    bare_chip oled{module};
    oled.send(bytes);
    const chip& part = oled.state.part();
    std::vector<int> rows(com_pads.size(), dark);
    for (int slot = 0; slot < oled.regs().mux; ++slot)
        for (std::size_t i = 0; i < com_pads.size(); ++i)
            if (com_pad(part, oled.regs().pins, line_of_slot(part, oled.regs(), slot)) == com_pads[i])
                rows[i] = row_in_slot(part, oled.regs(), slot);
    return rows;
}

TEST(graded_ram, nibbles_land_as_in_ssd1322_figure_10_5) {
    for (const auto& [remap, segs] : {std::pair<const char*, std::vector<int>>{"00", {3, 2, 1, 0}},
                                      {"04", {0, 1, 2, 3}},
                                      {"02", {476, 477, 478, 479}},
                                      {"06", {479, 478, 477, 476}}})
        EXPECT_THAT(greys(bare_chip{ssd1322}.send(fmt::format("A0 [{} 01] 5C [12 34]", remap)), segs),
                    ElementsAre(1, 2, 3, 4))
            << remap;
}

TEST(graded_ram, nibbles_land_as_in_ssd1327_tables_7_6_and_7_8) {
    for (const char* module : {ssd1325, ssd1327})
        for (const auto& [remap, segs] : {std::pair<const char*, std::vector<int>>{"00", {1, 0}},
                                          {"02", {0, 1}},
                                          {"01", {127, 126}},
                                          {"03", {126, 127}}})
            EXPECT_THAT(greys(bare_chip{module}.send(fmt::format("A0 {} [12]", remap)), segs),
                        ElementsAre(1, 2))
                << remap;
}

TEST(graded_ram, takes_nothing_without_5c_under_a_lock_or_with_the_regulator_off) {
    EXPECT_THAT(greys(bare_chip{ssd1322}.send("[12 34]"), {0, 3}), ElementsAre(dark, dark));
    EXPECT_THAT(greys(bare_chip{ssd1322}.send("5C [12] A6 [34 56]"), {0, 3}), ElementsAre(dark, dark));
    EXPECT_THAT(greys(bare_chip{ssd1327}.send("FD 16 [12]"), {0, 1}), ElementsAre(dark, dark));
    EXPECT_THAT(greys(bare_chip{ssd1351}.send("AB [00] 5C [FF FF]"), {0}), ElementsAre(dark));
}

TEST(graded_ram, colours_unpack_as_in_ssd1331_figure_11_and_ssd1351_table_8_8) {
    EXPECT_THAT(pads(bare_chip{ssd1331}.send("[F8 21]"), 0, 0), ElementsAre(2, 1, 62));
    EXPECT_THAT(pads(bare_chip{ssd1351}.send("5C [F8 21]"), 0, 0), ElementsAre(2, 1, 62));
    EXPECT_THAT(pads(bare_chip{ssd1331}.send("A0 00 [8E]"), 0, 0), ElementsAre(46, 24, 38));
    EXPECT_THAT(pads(bare_chip{ssd1331}.send("A0 80 [3F 02 03]"), 0, 0), ElementsAre(2, 2, 62));
    EXPECT_THAT(pads(bare_chip{ssd1351}.send("A0 [A6] 5C [3F 02 01]"), 0, 127), ElementsAre(63, 2, 1));
}

TEST(graded_ram, the_pointer_keeps_to_its_window_in_both_directions) {
    bare_chip across{ssd1327};
    across.send("A0 02 15 01 02 75 03 04 [11 22 33 44 55]");
    EXPECT_THAT(greys(across, {2, 4}, 3), ElementsAre(5, 2));
    EXPECT_THAT(greys(across, {2, 4}, 4), ElementsAre(3, 4));
    bare_chip down{ssd1327};
    down.send("A0 06 15 01 02 75 03 04 [11 22 33]");
    EXPECT_THAT(greys(down, {2, 4}, 3), ElementsAre(1, 3));
    EXPECT_THAT(greys(down, {2, 4}, 4), ElementsAre(2, dark));
}

TEST(graded_rows, follow_the_sheets_tables) {
    // SSD1322 Fig 10-9; SSD1327 Fig 9-6 and Table 7-9; SSD1325 Table 14; SSD1331 Tables 14 and 12; SSD1351
    // Fig 10-6.
    EXPECT_THAT(rows_on(ssd1322, "CA [59] A2 [28]", {0, 49, 50, 87, 88, 127}),
                ElementsAre(40, 89, dark, dark, 0, 39));
    EXPECT_THAT(rows_on(ssd1327, "A8 59 A1 28", {0, 87, 88, 89, 90}), ElementsAre(40, 127, 0, 1, dark));
    EXPECT_THAT(rows_on(ssd1327, "A0 10 A1 78", {119, 118, 121, 120}), ElementsAre(0, 1, 126, 127));
    EXPECT_THAT(rows_on(ssd1325, "A0 10 A1 10", {15, 14, 17, 16}), ElementsAre(0, 1, 78, 79));
    EXPECT_THAT(rows_on(ssd1331, "A0 50 A8 2F A2 08 A1 10", {7, 8, 55, 56}), ElementsAre(dark, 63, 16, dark));
    EXPECT_THAT(rows_on(ssd1331, "A0 78", {0, 31, 32, 63}), ElementsAre(62, 0, 63, 1));
    EXPECT_THAT(rows_on(ssd1351, "FD [B1] A0 [40] CA [5F] A2 [20]", {0, 63, 64, 95, 96, 127}),
                ElementsAre(32, 95, dark, dark, 0, 31));
}

TEST(graded_rows, follow_what_drivers_imply) {
    EXPECT_THAT(rows_on(ssd1325, "A0 10 A8 3F A2 4C", {76, 75, 12, 11}), ElementsAre(dark, 0, 63, dark));
    EXPECT_THAT(rows_on(ssd1351, "A0 [40] CA [5F] A2 [20]", {0, 31, 32, 127}),
                ElementsAre(dark, dark, 0, 95));
}

TEST(graded_drawing, the_ssd1325_fills_with_a_pattern_and_copies) {
    bare_chip oled{ssd1325};
    oled.send("A0 02 24 01 01 02 05 A0");
    EXPECT_THAT(greys(oled, {1, 2, 3, 4, 5, 6}, 3), ElementsAre(dark, 10, 0, 10, 0, dark));
    oled.send("23 11 25 01 01 02 05 08 01");
    EXPECT_THAT(greys(oled, {16, 17}, 3), ElementsAre(5, 15));
}

TEST(graded_drawing, the_ssd1331_draws_dims_copies_and_clears) {
    const std::string rectangle = "26 01 22 03 02 05 04 1C 00 00 00 00 28 ";
    const auto row = [](const std::string& bytes, int first) {
        bare_chip oled{ssd1331};
        oled.send(bytes);
        return std::vector{pads(oled, 3, first), pads(oled, 3, first + 1), pads(oled, 3, first + 2)};
    };
    const std::vector<pad_levels> drawn{{0, 0, 28}, {40, 0, 0}, {0, 0, 28}};
    EXPECT_EQ(row(rectangle, 3), drawn);
    EXPECT_EQ(row(rectangle + "24 00 00 5F 3F", 3),
              (std::vector<pad_levels>{{0, 0, 6}, {10, 0, 0}, {0, 0, 6}}));
    const std::string moved = rectangle + "23 03 02 05 04 0A 02 25 03 02 05 04";
    EXPECT_EQ(row(moved, 10), drawn);
    EXPECT_EQ(row(moved, 3), std::vector<pad_levels>(3));
    EXPECT_EQ(row("25 00 00 5F 3F 21 07 06 01 00 00 3F 00", 3),
              (std::vector<pad_levels>{{}, {0, 63, 0}, {}}));
}

TEST(graded_scan, the_frame_rate_at_reset_follows_each_sheets_formula) {
    for (const auto& [module, rate] :
         {std::pair{ssd1322, 109.8}, {ssd1325, 106.4}, {ssd1327, 113.4}, {ssd1331, 102.3}, {ssd1351, 74.4}})
        EXPECT_NEAR(bare_chip{module}.state.frame_rate().value, rate, 0.06) << module;
    // The SSD1322 keeps its old table until the command 00: 9 + 7 + 10 + 180 clocks after it.
    bare_chip oled{ssd1322};
    oled.send("B8 [01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E B4]");
    EXPECT_EQ(oled.regs().row_clocks(), 138);
    EXPECT_EQ(oled.send("00").regs().row_clocks(), 206);
}

TEST(graded_scan, a4_to_a7_are_one_setting_and_light_goes_with_the_pulse) {
    bare_chip oled{ssd1327};
    const auto level = [&](const char* bytes) { return oled.send(bytes).state.settle().levels(0, 0)[0]; };
    EXPECT_EQ(level("A0 51 [3F] AF"), 3);
    const picture glass = oled.state.still();
    EXPECT_NEAR(glass.at(0, 0) / glass.at(1, 0), 4.0 / 28, 1e-4);
    EXPECT_THAT((std::array{level("A7"), level("A5"), level("A6"), level("A4")}), ElementsAre(12, 15, 0, 3));
}

TEST(graded_scan, a_partial_display_leaves_its_rows_in_place) {
    bare_chip oled{ssd1322};
    const picture glass = oled.send("A0 [06 11] CA [3F] A5 A8 [02 04] AF").state.settle();
    EXPECT_EQ(glass.lit_count(), 3 * 256);
    EXPECT_TRUE(glass.lit(0, 2) && glass.lit(255, 4));
}

TEST(graded_scan, each_chip_scrolls_by_its_own_step_and_interval) {
    bare_chip grey{ssd1327};
    grey.send("A0 02 [50] AF 26 00 00 07 7F 00 3F 00 2F").frames(6);
    EXPECT_EQ(pads(grey, 0, 3)[0], 5);
    bare_chip coarse{ssd1325};
    coarse.send("A0 02 15 04 04 [50] AF 23 02 26 01 50 00 2F").frames(12);
    EXPECT_EQ(pads(coarse, 0, 6)[0], 5);
    bare_chip colour{ssd1331};
    colour.send("15 0A 0A [F8 21] AF 27 03 00 40 00 00 2F").frames(12);
    EXPECT_THAT(pads(colour, 0, 4), ElementsAre(2, 1, 62));
}

} // namespace
} // namespace oledsim::test
