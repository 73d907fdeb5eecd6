// The public C and C++ API. The examples, which the package test runs, cover drivers and pin proxies.
#include "tests/support/runs.h"

#include <oledsim/gtest.hpp>

#include <random>

namespace oledsim::test {
namespace {

const oled::bytes init{0xAE, 0x8D, 0x14, 0x20, 0x00, 0xA1, 0xC8};

void light(oled& display) {
    display.command(init);
    display.data(oled::bytes(1024));
    display.command({0xAF});
}

TEST(library, many_displays_are_independent) {
    std::vector<oled> displays;
    for (std::uint8_t i = 0; i < 50; ++i) {
        light(displays.emplace_back());
        displays.back().i2c_write(0x3C, {0x80, static_cast<std::uint8_t>(0xB0 + i % 8), 0x40, 0x01});
    }
    for (int i = 0; i < 50; ++i)
        EXPECT_TRUE(displays[i].pixel(0, i % 8 * 8) && !displays[i].pixel(0, (i + 1) % 8 * 8) &&
                    !displays[i].pixel(-1, 999));
}

TEST(library, drives_and_reads_a_colour_display_over_8080) {
    oled_options options{"ssd1331-96x64", OLEDSIM_8080};
    options.record = true;
    oled display{options};
    EXPECT_EQ(display.read_status() & 0x40, 0x40);
    display.command({0xAD, 0x8E, 0xA0, 0x72, 0x25, 0, 0, 95, 63, 0xAF});
    display.set_pin(OLEDSIM_DC, true);
    for (const std::uint8_t byte : oled::bytes{0xF8, 0x21}) {
        display.set_data_pins(byte);
        display.set_pin(OLEDSIM_WR, false);
        display.set_pin(OLEDSIM_WR, true);
    }
    display.command({0x15, 0, 95});
    EXPECT_THAT(display.read_data(2), ElementsAre(95, 0xF8));
    display.set_pin(OLEDSIM_DC, true);
    display.set_pin(OLEDSIM_RD, false);
    EXPECT_EQ(display.get_data_pins(), 0x21);
    display.set_pin(OLEDSIM_RD, true);
    EXPECT_THAT(display, HasNoFindings());
    EXPECT_THAT((std::array{display.level(0, 0, OLEDSIM_RED), display.level(0, 0, OLEDSIM_GREEN),
                            display.level(0, 0, OLEDSIM_BLUE), display.top_level(), display.level_now(0, 0),
                            display.level(96, 0)}),
                ElementsAre(62, 1, 2, 63, 0, 0));
    const scratch folder;
    display.save(folder.path("a.ppm"));
    display.save(folder.path("a.oled"));
    EXPECT_EQ(display.compare(folder.path("a.ppm")), 0);
    EXPECT_EQ(folder.shell("oledsim run a.oled --strict --expect a.ppm").status, 0);
}

TEST(library, asking_changes_nothing) {
    oled display;
    EXPECT_THAT(display, HasFinding("panel.never_on"));
    display.command(init);
    display.command({0xAF, 0x81});
    EXPECT_THAT(display, testing::AllOf(HasFinding("ram.unwritten_visible"), HasFinding("cmd.incomplete")));
    display.command({0x7F});
    display.data(oled::bytes(1024, 0x01));
    EXPECT_THAT(display, HasNoFindings());
    EXPECT_EQ(display.time(), (7 + 2 + 1 + 1024 + 4 * 2) * 22500ns);
    EXPECT_TRUE(display.pixel(0, 0) && !display.pixel_now(0, 0));
    display.wait(200ms);
    EXPECT_TRUE(display.pixel_now(0, 0));
}

TEST(library, a_long_write_tears_and_stores_as_single_bytes_do) {
    std::mt19937 random{7};
    for (const oled::bytes& mode : {oled::bytes{0x20, 0x00, 0x21, 0x05, 0x60},
                                    {0x20, 0x01},
                                    {0x20, 0x02, 0xA0, 0x17},
                                    {0x20, 0x00, 0x21, 0x00, 0x10, 0x15}}) {
        oled_options options{nullptr, OLEDSIM_SPI4};
        options.clock_hz = 500'000;
        oled whole{options};
        oled single{options};
        oled::bytes data(1500);
        std::generate(data.begin(), data.end(), [&] { return static_cast<std::uint8_t>(random()); });
        for (oled* display : {&whole, &single}) {
            light(*display);
            display->command(mode);
            display->wait(150ms);
        }
        whole.data(data);
        for (const std::uint8_t value : data)
            single.data({value});
        EXPECT_EQ(whole.report(OLEDSIM_JSON), single.report(OLEDSIM_JSON));
        for (int i = 0; i < 128 * 64; ++i)
            ASSERT_EQ(std::pair(whole.pixel(i % 128, i / 128), whole.pixel_now(i % 128, i / 128)),
                      std::pair(single.pixel(i % 128, i / 128), single.pixel_now(i % 128, i / 128)));
    }
}

TEST(library, spi_obeys_cs_dc_and_res) {
    oled display{nullptr, OLEDSIM_SPI4};
    light(display);
    display.set_pin(OLEDSIM_DC, true);
    display.spi_write({0x01});
    display.set_pin(OLEDSIM_CS, true);
    display.spi_write({0x01});
    EXPECT_TRUE(display.pixel(0, 0) && !display.pixel(1, 0));
    display.wait(200ms);
    display.set_pin(OLEDSIM_RES, false);
    display.set_pin(OLEDSIM_RES, true);
    EXPECT_THAT(display, HasFinding("reset.t_low"));
    display.allow("reset.*");
    EXPECT_THAT(display, Passes());

    oled three_wire{nullptr, OLEDSIM_SPI3};
    light(three_wire);
    three_wire.spi_write({0x80, 0xC0, 0x80}); // data 01, data 02, padding
    EXPECT_TRUE(three_wire.pixel(0, 0) && three_wire.pixel(1, 1));
}

TEST(library, i2c_acknowledges_only_a_powered_display_at_its_address) {
    oled_options options;
    options.address = 0x3D;
    options.supply = OLEDSIM_UNPOWERED;
    oled display{options};
    EXPECT_FALSE(display.i2c_write(0x3D, {0x00, 0xAE}));
    display.set_rail(OLEDSIM_VDD, 3.3);
    std::uint8_t status = 0;
    EXPECT_FALSE(display.i2c_write(0x3C, {0x00}));
    EXPECT_TRUE(display.i2c_read(0x3D, &status, 1));
    EXPECT_EQ(status, 0x46);
    EXPECT_THAT(display, HasFinding("power.bus_unpowered"));
}

TEST(library, saves_pictures_reports_and_a_script_that_replays) {
    const scratch folder;
    oled_options options{"ssd1306-128x64", OLEDSIM_SPI4};
    options.record = true;
    oled display{options};
    light(display);
    display.set_pin(OLEDSIM_DC, true);
    display.spi_write({0x81, 0x42});
    for (const char* name : {"a.png", "a.pbm", "a.json", "a.xml", "a.oled"})
        display.save(folder.path(name));
    EXPECT_THAT(display, ShowsPicture(folder.path("a.png")));
    EXPECT_EQ(folder.shell("oledsim run a.oled --strict --expect a.pbm").status, 0);

    display.spi_write({0x01});
    testing::StringMatchResultListener explanation;
    EXPECT_FALSE(testing::ExplainMatchResult(ShowsPicture(folder.path("a.pbm")), display, &explanation));
    EXPECT_THAT(explanation.str(),
                testing::AllOf(HasSubstr("a difference of 1 pixel;"), HasSubstr("\n# +  ")));
}

TEST(library, misuse_is_an_error_that_also_fails_the_verdict) {
    std::array<char, 100> error{};
    oledsim_options options = OLEDSIM_DEFAULTS;
    options.module = "zjy018";
    options.bus = OLEDSIM_SPI4;
    EXPECT_EQ(oledsim_open(&options, error.data(), error.size()), nullptr);
    EXPECT_THAT(error.data(), HasSubstr("no spi4 interface"));
    EXPECT_THROW(oled{"none"}, std::runtime_error);
    EXPECT_EQ(oledsim_wait_ns(nullptr, 1), OLEDSIM_ERROR);

    oledsim_display* display = oledsim_open(nullptr, nullptr, 0);
    const std::uint8_t byte = 0;
    EXPECT_TRUE(oledsim_passed(display));
    EXPECT_EQ(oledsim_data(display, nullptr, 1), OLEDSIM_ERROR);
    EXPECT_EQ(oledsim_wait_ns(display, UINT64_MAX), OLEDSIM_ERROR);
    EXPECT_EQ(oledsim_compare(display, "none.pbm", nullptr), -1);
    EXPECT_EQ(oledsim_spi_write(display, &byte, 1), OLEDSIM_ERROR);
    EXPECT_THAT(oledsim_error(display), HasSubstr("opened for i2c"));
    EXPECT_FALSE(oledsim_passed(display));
    oledsim_close(display);
}

} // namespace
} // namespace oledsim::test
