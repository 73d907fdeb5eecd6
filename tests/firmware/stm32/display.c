/* Draws two dots, over the bus that -DBUS names and in the way that -DWAY does. Other flags plant faults.
 * I2C is on PB6 and PB7. SPI is on PA5 and PA7, with CS# on PA4, D/C# on PA3, RES# on PA2 and an LED on PA1.
 */
#include "chip.h"

enum { I2C, SPI, BANGED_I2C, BANGED_SPI };
enum { POLLED, INTERRUPT, DMA };
#ifndef WAY
#define WAY POLLED
#endif
/* 400 kHz; and on the F0, 250 kHz with a hold of 375 ns from the internal 8 MHz. */
#ifndef I2C_SETTING
#define I2C_SETTING BY_FAMILY(0x00220B0F, 0x8000 | 30, 0x8000 | 35)
#endif
#ifndef SPI_DIVIDER_CODE
#define SPI_DIVIDER_CODE 3
#endif
#ifndef PAUSE
#define PAUSE 60
#endif
#ifndef FAULT
#define FAULT NONE
#endif
enum {
    NONE,
    NO_UNIT_CLOCK,
    NO_ALTERNATE,
    WRONG_CHANNEL,
    OVERRUN,
    EARLY_DC,
    SHORT_HOLD,
    BAD_ARGUMENT,
    SENSOR,
    BUTTON,
    CRASH
};

#define I2C1(offset) REG(0x40005400 + (offset))
#define SPI1(offset) REG(0x40013000 + (offset))
#define I2C_STATUS I2C1(BY_FAMILY(0x18, 0x14, 0x14))
#define DATA_REGISTER (BUS == SPI ? 0x4001300C : 0x40005400 + BY_FAMILY(0x28, 0x10, 0x10))
#define IS_EMPTY (BUS == SPI ? SPI1(8) & 2 : I2C_STATUS & BY_FAMILY(2, 0x80, 0x80))
#define CONTROL (*(BUS == SPI ? &SPI1(4) : &I2C1(BY_FAMILY(0, 4, 4))))
#define WANT_INTERRUPT (BUS == SPI ? 0x80 : BY_FAMILY(2, 0x600, 0x600))
#define WANT_DMA (BUS == SPI ? 2 : BY_FAMILY(0x4000, 0x800, 0x800))
#define UNIT_INTERRUPT (BUS == SPI ? BY_FAMILY(25, 35, 35) : BY_FAMILY(23, 31, 31))

static const uint8_t* volatile next;
static volatile unsigned left;

static void put_next(void) {
    *(volatile uint8_t*)DATA_REGISTER = *next++;
    if (--left == 0)
        CONTROL &= ~WANT_INTERRUPT;
}

static void send_by_dma(void) {
    const unsigned off = FAULT == WRONG_CHANNEL;
    const uint32_t channel = FAMILY == 4 ? (BUS == SPI ? 0x40026458 : 0x400260A0) - 0x18 * off
                                         : 0x40020008 + 20 * ((BUS == SPI    ? 2
                                                               : FAMILY == 0 ? 1
                                                                             : 5) -
                                                              off);
    REG(channel) = 0;
    REG(channel + 4) = left;
    REG(channel + 8) = DATA_REGISTER;
    REG(channel + 12) = (uint32_t)next;
    REG(channel) = FAMILY == 4 ? (BUS == SPI ? 3 : 1) << 25 | 0x441 : 0x91;
    CONTROL |= WANT_DMA;
    WAIT_UNTIL(REG(channel + 4) == 0);
    CONTROL &= ~WANT_DMA;
}

static void send_payload(void) {
    if (WAY == DMA)
        return send_by_dma();
    if (WAY == INTERRUPT)
        CONTROL |= WANT_INTERRUPT;
    while (left > 0)
        if (WAY == POLLED && (IS_EMPTY || FAULT == OVERRUN))
            put_next();
}

static void i2c_begin(uint8_t address, unsigned count) {
    if (FAMILY == 0) {
        I2C1(4) = (address & 0xFE) | (address & 1) << 10 | count << 16 | 1 << 25 | 1 << 13;
        return;
    }
    I2C1(0) |= 0x100;
    WAIT_UNTIL(I2C_STATUS & 1);
    I2C1(0x10) = address;
    WAIT_UNTIL(I2C_STATUS & 2);
    (void)I2C1(0x18);
}

static void i2c_end(uint32_t last_flag) {
    WAIT_UNTIL(I2C_STATUS & BY_FAMILY(0x20, last_flag, last_flag));
    if (FAMILY == 0)
        I2C1(0x1C) = 0x20;
    else
        I2C1(0) |= 0x200;
    WAIT_UNTIL(FAMILY == 0 || !(I2C1(0) & 0x200));
}

static void bang(uint32_t port, unsigned pin, int high) {
    set_pin(port, pin, high);
    for (unsigned i = PAUSE; i > 0; --i)
        __asm__ volatile("" : "+l"(i));
}

static void bang_byte(unsigned value) {
    const uint32_t port = BUS == BANGED_I2C ? GPIOB : GPIOA;
    for (unsigned bit = BUS == BANGED_I2C ? 9 : 8; bit > 0; --bit, value = value << 1 | 1) {
        bang(port, 7, value & 0x80);
        bang(port, BUS == BANGED_I2C ? 6 : 5, 1);
        WAIT_UNTIL(BUS == BANGED_SPI || bit > 1 || !(IDR(GPIOB) & 0x80));
        bang(port, BUS == BANGED_I2C ? 6 : 5, 0);
    }
}

/* The first byte is I2C's control byte. */
static __attribute__((noinline)) void send(const uint8_t* bytes, unsigned count) {
    const int is_spi = BUS == SPI || BUS == BANGED_SPI;
    next = bytes + is_spi;
    left = count - is_spi;
    if (is_spi) {
        bang(GPIOA, 3, bytes[0]);
        bang(GPIOA, 4, 0);
    }
    if (BUS == I2C) {
        i2c_begin(0x78, count);
        send_payload();
        i2c_end(4);
    } else if (BUS == SPI) {
        send_payload();
        if (FAULT == EARLY_DC)
            set_pin(GPIOA, 3, 1);
        WAIT_UNTIL((SPI1(8) & 0x82) == 2);
    } else {
        if (BUS == BANGED_I2C) {
            bang(GPIOB, 7, 0);
            bang(GPIOB, 6, 0);
            bang_byte(0x78);
        }
        while (left-- > 0)
            bang_byte(*next++);
        for (unsigned step = 0; step < 3 && BUS == BANGED_I2C; ++step)
            bang(GPIOB, step == 1 ? 6 : 7, step > 0);
    }
    if (is_spi) {
        bang(GPIOA, 4, 0);
        bang(GPIOA, 4, 1);
    }
}

static void set_up_bus(void) {
    const unsigned use = BUS >= BANGED_I2C || FAULT == NO_ALTERNATE ? OUTPUT : ALTERNATE;
    RCC_APB1ENR |= (FAULT != NO_UNIT_CLOCK) << 21;
    RCC_APB2ENR |= (FAULT != NO_UNIT_CLOCK) << 12;
    enable_interrupt(UNIT_INTERRUPT);
    set_up_pin(GPIOA, 1, OUTPUT, 0);
    if (BUS == I2C || BUS == BANGED_I2C) {
        ODR(GPIOB) = 0xC0;
        for (unsigned pin = 6; pin <= 7; ++pin)
            set_up_pin(GPIOB, pin, use | OPEN_DRAIN, BY_FAMILY(1, 0, 4));
        I2C1(BY_FAMILY(0x10, 0x1C, 0x1C)) = I2C_SETTING;
        if (FAULT == SHORT_HOLD)
            REG(RCC + 0x30) = 1 << 4;
        I2C1(0) = (BUS == I2C) | (FAULT == SHORT_HOLD) << 12;
        return;
    }
    ODR(GPIOA) = 0x14;
    for (unsigned pin = 2; pin <= 7; ++pin)
        set_up_pin(GPIOA, pin, pin < 5 ? OUTPUT : use, BY_FAMILY(0, 0, 5));
    SPI1(0) = BUS == SPI ? 0x344 | SPI_DIVIDER_CODE << 3 : 0;
    for (int high = 0; high <= 1; ++high) {
        set_pin(GPIOA, 2, high);
        wait_ms(1);
    }
}

static __attribute__((noinline)) void init_display(void) {
    static const uint8_t init[] = {0x00, 0xAE, 0x8D, 0x14, 0x20,
                                   0x00, 0xA1, 0xC8, 0xA8, FAULT == BAD_ARGUMENT ? 0x05 : 0x3F};
    send(init, sizeof init);
    __asm__ volatile(""); /* so that the call is no jump */
}

int main(void) {
    static uint8_t page[129];
    start_clocks();
    set_up_bus();
    if (FAULT == SENSOR) {
        i2c_begin(0x68 << 1 | 1, 1);
        i2c_end(0x40);
        print_number(I2C1(BY_FAMILY(0x24, 0x10, 0x10)));
    }
    WAIT_UNTIL(FAULT != BUTTON || !(IDR(GPIOB) & 1));
    init_display();
    page[0] = 0x40;
    for (unsigned i = 0; i < 8; ++i) {
        set_pin(GPIOA, 1, i % 2);
        page[1] = i == 0 ? 0x05 : 0;
        send(page, sizeof page);
    }
    static const uint8_t on[] = {0x00, 0xAF};
    send(on, sizeof on);
    if (FAULT == CRASH)
        REG(0xC0000000) = 1;
#ifdef BUSY
    /* For the benchmark: nearly all of its time goes into working pixels out.
     */
    for (unsigned turn = 0;; ++turn) {
        for (unsigned i = 0; i < 200000; ++i)
            page[1 + i / 8 % 128] ^= (uint8_t)(((i * i + turn) >> 5 & 1) << i % 8);
        send(page, sizeof page);
    }
#endif
    for (;;)
        wait_ms(1);
}

__attribute__((section(".vectors")))
const void* const vectors[64] = {(void*)0x20001000, (void*)main, [16 + UNIT_INTERRUPT] = (void*)put_next};
