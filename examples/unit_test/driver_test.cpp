// The driver of driver.c, unmodified, with its one hardware function put onto the model.
#include "driver.h"

#include <oledsim/gtest.hpp>

static oledsim::oled* panel;

int hal_i2c_write(uint8_t address, const uint8_t* bytes, size_t count) {
    return panel->i2c_write(address, bytes, count) ? 0 : -1;
}

TEST(driver, draws_a_frame) {
    oledsim::oled display{"ssd1306-128x32"};
    panel = &display;
    ASSERT_EQ(oled_start() | oled_draw_frame(), 0);
    EXPECT_THAT(display, oledsim::HasNoFindings());
    EXPECT_THAT(display, oledsim::ShowsPicture("frame.pbm"));
}

TEST(driver, does_not_suit_the_taller_glass) {
    oledsim::oled display{"ssd1306-128x64"};
    panel = &display;
    ASSERT_EQ(oled_start() | oled_draw_frame(), 0);
    EXPECT_THAT(display, oledsim::HasFinding("panel.com_pins"));
}
