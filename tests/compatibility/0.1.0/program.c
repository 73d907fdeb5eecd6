/* Calls every function of this release's header. It prints the first check that fails. */
#include <oledsim/oledsim.h>

#include <stdio.h>
#include <string.h>

#define CHECK(condition)                                                                                     \
    if (!(condition))                                                                                        \
    return printf("line %d: %s\n", __LINE__, #condition), 1

int main(void) {
    static const uint8_t init[] = {0x00, 0xAE, 0x8D, 0x14, 0xA8, 0x1F, 0xDA, 0x02, 0x20, 0x00, 0xA1, 0xC8};
    static const uint8_t frame[512] = {0x01};
    static const uint8_t on = 0xAF;
    oledsim_options options = OLEDSIM_DEFAULTS;
    oledsim_display* display;
    uint8_t status;
    char error[200];

    options.module = "ssd1306-128x32";
    options.address = 0x3D;
    options.strict = options.record = true;
    CHECK((display = oledsim_open(&options, error, sizeof error)) != NULL);
    CHECK(oledsim_i2c_write(display, 0x3C, init, sizeof init) == OLEDSIM_NACK);
    CHECK(oledsim_i2c_write(display, 0x3D, init, sizeof init) == OLEDSIM_OK);
    CHECK(oledsim_i2c_read(display, 0x3D, &status, 1) == OLEDSIM_OK && (status & 0x40) != 0);
    CHECK(oledsim_data(display, frame, sizeof frame) == OLEDSIM_OK);
    CHECK(oledsim_command(display, &on, 1) == OLEDSIM_OK);
    CHECK(oledsim_pixel(display, 0, 0) && !oledsim_pixel(display, 1, 0) && !oledsim_pixel_now(display, 0, 0));
    CHECK(oledsim_wait_ns(display, 200000000) == OLEDSIM_OK && oledsim_time_ns(display) > 200000000);
    CHECK(oledsim_width(display) == 128 && oledsim_height(display) == 32 && oledsim_passed(display));
    CHECK(oledsim_save(display, "glass.pbm") == OLEDSIM_OK &&
          oledsim_compare(display, "glass.pbm", NULL) == 0);
    CHECK(oledsim_set_rail(display, OLEDSIM_VDD, 5) == OLEDSIM_OK && !oledsim_passed(display));
    CHECK(oledsim_finding_count(display) == 1 && oledsim_finding_at(display, 0)->severity == OLEDSIM_FAULT);
    CHECK(strcmp(oledsim_finding_at(display, 0)->code, "power.range") == 0);
    CHECK(strstr(oledsim_report(display, OLEDSIM_JSON), "power.range") != NULL);
    CHECK(oledsim_allow(display, "power.*") == OLEDSIM_OK && oledsim_passed(display));
    CHECK(oledsim_set_pin(display, OLEDSIM_RES, false) == OLEDSIM_OK &&
          !oledsim_get_pin(display, OLEDSIM_RES));
    CHECK(oledsim_spi_write(display, &on, 1) == OLEDSIM_ERROR && *oledsim_error(display) != 0);
    oledsim_close(display);
    return 0;
}
