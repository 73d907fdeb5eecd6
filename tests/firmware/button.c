/* For an Arduboy: a block whose width is -DWIDTH, and twice that once the A button has been pressed. */
#include <avr/io.h>

static void send(uint8_t value) {
    SPDR = value;
    loop_until_bit_is_set(SPSR, SPIF);
}

static void draw(uint8_t width) {
    for (uint16_t i = 0; i < 1024; ++i)
        send(i < width ? 0xFF : 0x00);
}

int main(void) {
    static const uint8_t init[] = {0x8D, 0x14, 0x81, 0xFF, 0x20, 0x00, 0xA1, 0xC8, 0xAF};
    PORTE = _BV(PE6);
    DDRB = _BV(PB0) | _BV(PB1) | _BV(PB2);
    DDRD = _BV(PD4) | _BV(PD6) | _BV(PD7);
    PORTD = _BV(PD7);
    SPCR = _BV(SPE) | _BV(MSTR);
    for (uint8_t i = 0; i < sizeof init; ++i)
        send(init[i]);
    PORTD |= _BV(PD4);
    draw(WIDTH);
    loop_until_bit_is_clear(PINE, PE6);
    draw(2 * WIDTH);
    for (;;) {
    }
}
