/* The board side of ../unit_test/driver.c on an STM32F103: I2C1 on PB6 and PB7, at 100 kHz from 8 MHz. */
#include "../unit_test/driver.h"

#define REG(address) (*(volatile uint32_t*)(address))
#define RCC_APB2ENR REG(0x40021018)
#define RCC_APB1ENR REG(0x4002101C)
#define GPIOB_CRL REG(0x40010C00)
#define I2C1_CR1 REG(0x40005400)
#define I2C1_DR REG(0x40005410)
#define I2C1_SR1 REG(0x40005414)
#define I2C1_SR2 REG(0x40005418)
#define I2C1_CCR REG(0x4000541C)

enum { PE = 1, START = 1 << 8, STOP = 1 << 9, SB = 1, ADDR = 2, BTF = 4, AF = 1 << 10 };

/* Whether the flag came, and not a missing acknowledge. */
static int wait_for(uint32_t flag) {
    while (!(I2C1_SR1 & (flag | AF))) {
    }
    return !(I2C1_SR1 & AF);
}

int hal_i2c_write(uint8_t address, const uint8_t* bytes, size_t count) {
    I2C1_CR1 = PE | START;
    wait_for(SB);
    I2C1_DR = (uint32_t)address << 1;
    int answered = wait_for(ADDR);
    (void)I2C1_SR2;
    while (answered && count-- > 0) {
        I2C1_DR = *bytes++;
        answered = wait_for(BTF);
    }
    I2C1_CR1 = PE | STOP;
    while (I2C1_CR1 & STOP) {
    }
    return !answered;
}

/* The compiler calls this, and there is no C library. */
void* memset(void* bytes, int value, size_t count) {
    for (volatile uint8_t* at = bytes; count > 0; --count)
        *at++ = (uint8_t)value;
    return bytes;
}

int main(void) {
    RCC_APB2ENR = 1 << 3;
    RCC_APB1ENR = 1 << 21;
    GPIOB_CRL = 0xFF444444;
    I2C1_CCR = 40;
    I2C1_CR1 = PE;
    if (oled_start() == 0)
        oled_draw_frame();
    for (;;) {
    }
}

__attribute__((section(".vectors"))) const void* const vectors[] = {(void*)0x20001000, (void*)main};
