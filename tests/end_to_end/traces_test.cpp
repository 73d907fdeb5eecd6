#include "model/base/text.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

TEST(traces, the_complete_ones_pass_strict_and_show_their_pictures) {
    std::vector<std::string> paths = files_in(source_path("traces"), "-complete.oled");
    ASSERT_EQ(paths.size(), 10U);
    paths.push_back(source_path("traces/scroll-and-fade.oled"));
    for (const std::string& path : paths) {
        const run result = run_file(path);
        EXPECT_THAT(result.codes(), IsEmpty()) << path;
        EXPECT_GE(result.comparisons, 1) << path;
    }
}

TEST(traces, the_colour_one_draws_red_green_and_blue) {
    const run result = run_file(source_path("traces/colour-drawing.oled"));
    EXPECT_THAT(result.codes(), IsEmpty());
    EXPECT_THAT(
        (std::array{result.glass.levels(16, 16), result.glass.levels(48, 16), result.glass.levels(80, 16)}),
        ElementsAre(pixel_levels{62, 0, 0}, pixel_levels{0, 63, 0}, pixel_levels{0, 0, 62}));
}

TEST(traces, the_printed_ones_report_the_flaws_that_their_headers_name) {
    int count = 0;
    for (const std::string& path : files_in(source_path("traces"), ".oled")) {
        const std::string text = read_file(path);
        if (!contains(text, "the init as printed"))
            continue;
        ++count;
        std::vector<std::string> named;
        for (const catalogue_entry& entry : catalogue())
            if (contains(text, "(" + entry.name + ")"))
                named.push_back(entry.name);
        const run result = run_file(path);
        EXPECT_THAT(result.codes(), testing::UnorderedElementsAreArray(named)) << path;
        EXPECT_TRUE(result.outcome.passed && result.glass.lit_count() > 0) << path;
    }
    EXPECT_EQ(count, 9);
}

TEST(traces, htoled_clear_leaves_504_bytes_of_noise) {
    EXPECT_THAT(
        run_file(source_path("traces/htoled-096-e-i2c-external.oled")).found("ram.unwritten_visible").message,
        HasSubstr("4032 pixels at pages 0-7, columns 65-127"));
}

} // namespace
} // namespace oledsim::test
