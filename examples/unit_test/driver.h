/* A small driver for a 128x32 SSD1306, as firmware would have it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The board supplies this. It returns 0 if the address was acknowledged. */
int hal_i2c_write(uint8_t address, const uint8_t* bytes, size_t count);

int oled_start(void);
int oled_draw_frame(void);

#ifdef __cplusplus
}
#endif
