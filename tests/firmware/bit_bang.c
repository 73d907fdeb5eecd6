/* The board side of examples/unit_test/driver.c: open-drain I2C on PB0 (SCL) and PB1 (SDA). */
#include "../../examples/unit_test/driver.h"

#include <avr/io.h>
#include <util/delay.h>

#ifndef PAUSE_US
#define PAUSE_US 1
#endif

#define SET(bit, high)                                                                                       \
    do {                                                                                                     \
        if (high)                                                                                            \
            DDRB &= ~_BV(bit);                                                                               \
        else                                                                                                 \
            DDRB |= _BV(bit);                                                                                \
        _delay_us(PAUSE_US);                                                                                 \
    } while (0)

static uint8_t send(uint8_t value) {
    uint8_t sda = 1;
    for (uint8_t bit = 0; bit < 9; ++bit, value = (uint8_t)(value << 1 | 1)) {
        SET(PB1, value & 0x80);
        SET(PB0, 1);
        sda = PINB & _BV(PB1);
        SET(PB0, 0);
    }
    return sda;
}

int hal_i2c_write(uint8_t address, const uint8_t* bytes, size_t count) {
    SET(PB1, 0);
    SET(PB0, 0);
    const int failed = send((uint8_t)(address << 1));
    while (!failed && count-- > 0)
        send(*bytes++);
    SET(PB1, 0);
    SET(PB0, 1);
    SET(PB1, 1);
    return failed;
}

int main(void) {
    if (hal_i2c_write(0x3D, 0, 0) != 0 && oled_start() == 0)
        oled_draw_frame();
    for (;;) {
    }
}
