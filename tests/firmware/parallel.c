/* An 8080 bus by hand: D7 to D0 on port D, and the rest on port B. It lights pixels 0 and 2 of the first
 * column, the second of them by reading RAM back. With HURRY, WR# is low for one cycle of 20 MHz. */
#include <avr/io.h>
#include <stdint.h>
#include <util/delay.h>

enum { wr = 1, rd = 2, dc = 4, cs = 8 };

static void put(uint8_t kind, uint8_t value) {
    const uint8_t resting = wr | rd | kind;
    PORTB = resting;
    PORTD = value;
    PORTB = resting & ~wr;
#ifndef HURRY
    _delay_us(1);
#endif
    PORTB = resting;
    _delay_us(1);
    PORTB = resting | cs;
}

static uint8_t get(void) {
    DDRD = 0;
    PORTB = wr | rd | dc;
    PORTB = wr | dc;
    _delay_us(1);
    const uint8_t value = PIND;
    PORTB = wr | rd | dc;
    _delay_us(1);
    DDRD = 0xFF;
    return value;
}

static void go_home(void) {
    put(0, 0x00);
    put(0, 0x10);
}

int main(void) {
    static const uint8_t init[] = {0xAE, 0xD5, 0x80, 0xA8, 0x3F, 0xD3, 0x00, 0x8D,
                                   0x14, 0x20, 0x00, 0xA1, 0xC8, 0xDA, 0x12, 0xA4};
    DDRB = wr | rd | dc | cs;
    DDRD = 0xFF;
    PORTB = wr | rd | cs;
    for (unsigned i = 0; i < sizeof init; ++i)
        put(0, init[i]);
    for (unsigned i = 0; i < 1024; ++i)
        put(dc, i == 0 ? 1 : 0);
    get();
    const uint8_t first = get();
    go_home();
    put(dc, first * 5);
    put(0, 0xAF);
    for (;;) {
    }
}
