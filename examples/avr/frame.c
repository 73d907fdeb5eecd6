/* The driver of ../unit_test on an ATmega328P's TWI.
 *
 *   avr-gcc -mmcu=atmega328p -Os examples/avr/frame.c examples/unit_test/driver.c -o frame.elf
 *   oledsim run frame.elf --module ssd1306-128x32 --expect examples/frame.pbm
 */
#include "../unit_test/driver.h"

#include <avr/io.h>
#include <util/twi.h>

#ifndef BIT_RATE
#define BIT_RATE 12 /* 400 kHz at 16 MHz */
#endif

static uint8_t twi_step(uint8_t flags) {
    TWCR = _BV(TWINT) | _BV(TWEN) | flags;
    loop_until_bit_is_set(TWCR, TWINT);
    return TW_STATUS;
}

int hal_i2c_write(uint8_t address, const uint8_t* bytes, size_t count) {
    twi_step(_BV(TWSTA));
    TWDR = (uint8_t)(address << 1);
    const int failed = twi_step(0) != TW_MT_SLA_ACK;
    while (!failed && count-- > 0) {
        TWDR = *bytes++;
        twi_step(0);
    }
    TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
    loop_until_bit_is_clear(TWCR, TWSTO);
    return failed;
}

int main(void) {
    TWBR = BIT_RATE;
    if (oled_start() == 0)
        oled_draw_frame();
    for (;;) {
    }
}
