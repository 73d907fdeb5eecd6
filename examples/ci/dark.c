/* A driver for a 128x32 module, with two mistakes. docs/walkthrough.md mends them. */
#include <stdint.h>

void oled_command(uint8_t byte);
void oled_data(uint8_t byte);

void oled_init(void) {
    static const uint8_t setup[] = {0xAE, 0xD5, 0x80, 0xA8, 0x1F, 0x20, 0x00, 0xA1, 0xC8, 0xDA, 0x12};
    for (unsigned i = 0; i < sizeof setup; ++i)
        oled_command(setup[i]);
    for (unsigned i = 0; i < 512; ++i)
        oled_data(i % 128 < 64 ? 0x55 : 0x00);
    oled_command(0xAF);
}
