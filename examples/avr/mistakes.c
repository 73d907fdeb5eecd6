/* Lights the whole glass from an ATmega328P. Each -D flag plants one mistake. */
#include <avr/io.h>

static void twi(uint8_t value, uint8_t more) {
    TWDR = value;
    TWCR = _BV(TWINT) | _BV(TWEN) | more;
#ifdef OVERRUN
    TWDR = 0xE3;
#endif
    loop_until_bit_is_set(TWCR, TWINT);
}

int main(void) {
    static const uint8_t init[] = {0x78, 0x00, 0x8D, 0x14, 0x81, 0x10, 0xA5, 0xAF};
#ifdef STUCK
    PRR = _BV(PRTWI);
#endif
#ifdef UNIT_OFF
    SPCR = _BV(SPE) | _BV(MSTR); /* but SCK and MOSI are still inputs */
    for (uint8_t i = 2; i < sizeof init; ++i) {
        SPDR = init[i];
        loop_until_bit_is_set(SPSR, SPIF);
    }
#else
    TWBR = 12;
    twi(0, _BV(TWSTA));
    for (uint8_t i = 0; i < sizeof init; ++i)
        twi(init[i], 0);
    TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
#endif
    for (;;) {
    }
}
