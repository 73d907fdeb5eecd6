/* Hardware SPI with D/C# on PD6, CS# on PB2 and RES# on PD7. -D flags plant faults. */
#include <avr/io.h>
#include <util/delay.h>

#ifndef CONTROL
#define CONTROL 0
#endif

static void send(uint8_t value) {
    SPDR = value;
    loop_until_bit_is_set(SPSR, SPIF);
}

int main(void) {
    static const uint8_t init[] = {0xAE, 0x8D, 0x14, 0x20, 0x00, 0xA1, 0xC8};
    PORTB = _BV(PB2);
    DDRB = _BV(PB2) | _BV(PB3) | _BV(PB5);
    DDRD = _BV(PD6) | _BV(PD7);
    PORTD = _BV(PD7);
    SPCR = _BV(SPE) | _BV(MSTR) | CONTROL;
    SPSR = _BV(SPI2X);
    PORTD &= ~_BV(PD7);
#ifndef SHORT_RESET
    _delay_us(5);
#endif
    PORTD |= _BV(PD7);

    PORTB &= ~_BV(PB2);
    for (uint8_t i = 0; i < sizeof init; ++i)
        send(init[i]);
    PORTD |= _BV(PD6);
    for (uint16_t i = 0; i < 1024; ++i)
        send(i == 0 ? 0x05 : 0x00);
    PORTD &= ~_BV(PD6);
    SPDR = 0xAF;
#if defined EARLY_DC
    PORTD |= _BV(PD6);
#elif defined EARLY_CS
    PORTB |= _BV(PB2);
#elif defined COLLISION
    SPDR = 0xA7;
#elif defined CRASH
    *(volatile uint8_t*)0xF000 = 1;
#endif
    loop_until_bit_is_set(SPSR, SPIF);
    PORTB |= _BV(PB2);
    for (;;) {
    }
}
