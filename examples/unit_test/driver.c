#include "driver.h"

enum { address = 0x3C, width = 128, pages = 4 };

int oled_start(void) {
    static const uint8_t init[] = {0x00, 0xAE, 0xA8, 0x1F, 0xDA, 0x02, 0xA1, 0xC8,
                                   0x20, 0x00, 0x22, 0x00, 0x03, 0x8D, 0x14, 0xAF};
    return hal_i2c_write(address, init, sizeof init);
}

int oled_draw_frame(void) {
    int failed = 0;
    for (int page = 0; page < pages; ++page) {
        uint8_t row[1 + width] = {0x40};
        for (int x = 0; x < width; ++x) {
            if (x == 0 || x == width - 1 || (page == 0 && x < 8))
                row[1 + x] = 0xFF;
            else
                row[1 + x] = page == 0 ? 0x01 : page == pages - 1 ? 0x80 : 0x00;
        }
        failed |= hal_i2c_write(address, row, sizeof row);
    }
    return failed;
}
