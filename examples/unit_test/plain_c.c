/* The same test in C, without a test framework. */
#include "driver.h"

#include <oledsim/oledsim.h>
#include <stdio.h>

static oledsim_display* panel;

int hal_i2c_write(uint8_t address, const uint8_t* bytes, size_t count) {
    return oledsim_i2c_write(panel, address, bytes, count);
}

int main(void) {
    char error[200];
    oledsim_options options = OLEDSIM_DEFAULTS;
    options.module = "ssd1306-128x32";
    options.strict = true;
    panel = oledsim_open(&options, error, sizeof error);
    if (panel == NULL) {
        puts(error);
        return 2;
    }
    oled_start();
    oled_draw_frame();
    const bool good = oledsim_compare(panel, "frame.pbm", NULL) == 0 && oledsim_passed(panel);
    fputs(oledsim_report(panel, OLEDSIM_TEXT), stdout);
    oledsim_close(panel);
    return good ? 0 : 1;
}
