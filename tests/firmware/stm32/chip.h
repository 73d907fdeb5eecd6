/* Registers from RM0091, RM0008 and RM0383, for -DFAMILY=0, 1 or 4. */
#pragma once

#include <stdint.h>

#define REG(address) (*(volatile uint32_t*)(address))
#define BY_FAMILY(f0, f1, f4) (FAMILY == 0 ? (f0) : FAMILY == 1 ? (f1) : (f4))
#define WAIT_UNTIL(condition) while (!(condition))

#define RCC BY_FAMILY(0x40021000, 0x40021000, 0x40023800)
#define RCC_AHBENR REG(RCC + BY_FAMILY(0x14, 0x14, 0x30))
#define RCC_APB1ENR REG(RCC + BY_FAMILY(0x1C, 0x1C, 0x40))
#define RCC_APB2ENR REG(RCC + BY_FAMILY(0x18, 0x18, 0x44))
#define GPIOA BY_FAMILY(0x48000000, 0x40010800, 0x40020000)
#define GPIOB (GPIOA + 0x400)
#define IDR(port) REG((port) + BY_FAMILY(0x10, 0x08, 0x10))
#define ODR(port) REG((port) + BY_FAMILY(0x14, 0x0C, 0x14))
#define BSRR(port) REG((port) + BY_FAMILY(0x18, 0x10, 0x18))
#define USART2 0x40004400
#define SYST_CSR REG(0xE000E010)
#define SYST_RVR REG(0xE000E014)
#define CORE_HERTZ BY_FAMILY(48000000, 72000000, 84000000)

enum pin_use { OUTPUT = 1, ALTERNATE = 2, OPEN_DRAIN = 4 };

static inline void set_up_pin(uint32_t port, unsigned pin, unsigned use, unsigned function) {
    const unsigned nibble = pin % 8 * 4;
    if (FAMILY == 1) {
        const uint32_t code = 3 | (use & OPEN_DRAIN) | (use & ALTERNATE ? 8 : 0);
        REG(port + pin / 8 * 4) = (REG(port + pin / 8 * 4) & ~(15U << nibble)) | code << nibble;
        return;
    }
    REG(port + 4) |= (use & OPEN_DRAIN ? 1U : 0) << pin;
    REG(port + 0x20 + pin / 8 * 4) |= function << nibble;
    REG(port) = (REG(port) & ~(3U << 2 * pin)) | (use & 3) << 2 * pin;
}

static inline void set_pin(uint32_t port, unsigned pin, int high) {
    BSRR(port) = 1U << (high ? pin : pin + 16);
}

static inline void enable_interrupt(unsigned number) {
    REG(0xE000E100 + number / 32 * 4) = 1U << number % 32;
}

/* From an 8 MHz crystal: 48 MHz on every bus; 72 MHz with APB1 at 36; or 84 MHz with APB1 at 42. */
static inline void start_clocks(void) {
    const uint32_t cfgr = RCC + BY_FAMILY(4, 4, 8);
    REG(RCC) |= 1 << 16;
    WAIT_UNTIL(REG(RCC) & 1 << 17);
    REG(BY_FAMILY(0x40022000, 0x40022000, 0x40023C00)) = BY_FAMILY(0x11, 0x12, 0x702);
    if (FAMILY == 4)
        REG(RCC + 4) = 8 | 336 << 6 | 1 << 16 | 1 << 22;
    REG(cfgr) = BY_FAMILY(4 << 18 | 1 << 16, 7 << 18 | 1 << 16 | 4 << 8, 4 << 10);
    REG(RCC) |= 1 << 24;
    WAIT_UNTIL(REG(RCC) & 1 << 25);
    REG(cfgr) |= 2;
    WAIT_UNTIL((REG(cfgr) & 12) == 8);
    RCC_AHBENR |= BY_FAMILY(3 << 17 | 1, 1, 3 << 21 | 3);
    RCC_APB2ENR |= BY_FAMILY(1, 13, 1 << 14);
    RCC_APB1ENR |= 1 << 17;
    REG(USART2 + BY_FAMILY(0x0C, 8, 8)) = 64;
    REG(USART2 + BY_FAMILY(0, 0x0C, 0x0C)) = BY_FAMILY(9, 0x2008, 0x2008);
}

static inline void print(char letter) {
    WAIT_UNTIL(REG(USART2 + BY_FAMILY(0x1C, 0, 0)) & 0x80);
    REG(USART2 + BY_FAMILY(0x28, 4, 4)) = (uint8_t)letter;
}

static inline void print_number(uint32_t value) {
    for (int shift = 28; shift >= 0; shift -= 4)
        print("0123456789ABCDEF"[value >> shift & 15]);
    print('\n');
}

/* At most 100 ms. */
static inline void wait_ms(uint32_t count) {
    SYST_RVR = CORE_HERTZ / 1000 * count - 1;
    REG(0xE000E018) = 0;
    SYST_CSR = 5;
    WAIT_UNTIL(SYST_CSR & 1 << 16);
    SYST_CSR = 0;
}
