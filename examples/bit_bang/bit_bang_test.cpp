// Bit-banged I2C in the style of an 8051 listing. SCL and SDA are proxies, so it compiles as it stands.
#include <oledsim/gtest.hpp>

namespace {

oledsim::pin_proxy SCL{OLEDSIM_SCL};
oledsim::pin_proxy SDA{OLEDSIM_SDA};

void i2c_start() {
    SDA = 1;
    SCL = 1;
    SDA = 0;
    SCL = 0;
}

bool i2c_send(int byte) {
    for (int mask = 0x80; mask != 0; mask >>= 1) {
        SDA = byte & mask;
        SCL = 1;
        SCL = 0;
    }
    SDA = 1;
    SCL = 1;
    const bool acknowledged = SDA == 0;
    SCL = 0;
    return acknowledged;
}

void good_stop() {
    SDA = 0;
    SCL = 1;
    SDA = 1;
}

// As module datasheets print it: SDA rises while SCL is still low, which is no STOP.
void flawed_stop() {
    SDA = 0;
    SDA = 1;
    SCL = 1;
}

oledsim::oled light_every_pixel(std::uint32_t pin_write_ns, void (*stop)()) {
    oledsim::oled_options options;
    options.pin_write_ns = pin_write_ns;
    oledsim::oled display{options};
    SCL.attach(display);
    SDA.attach(display);
    for (const int command : {0x8D, 0x14, 0x81, 0x40, 0xA5, 0xAF}) {
        i2c_start();
        EXPECT_TRUE(i2c_send(0x78) && i2c_send(0x00) && i2c_send(command));
        stop();
    }
    return display;
}

TEST(bit_bang, works_on_a_slow_mcu) {
    const oledsim::oled display = light_every_pixel(1000, good_stop);
    EXPECT_THAT(display, oledsim::HasNoFindings());
    EXPECT_TRUE(display.pixel(127, 63));
}

TEST(bit_bang, a_stop_that_is_none_is_reported_though_the_panel_works) {
    const oledsim::oled display = light_every_pixel(1000, flawed_stop);
    EXPECT_THAT(display, testing::AllOf(oledsim::Passes(), oledsim::HasFinding("i2c.no_stop")));
    EXPECT_TRUE(display.pixel(127, 63));
}

TEST(bit_bang, undelayed_pin_writes_break_the_timing_on_a_fast_mcu) {
    EXPECT_THAT(light_every_pixel(60, good_stop),
                testing::AllOf(testing::Not(oledsim::Passes()), oledsim::HasFinding("i2c.t_cycle")));
}

} // namespace
