/* oledsim for host-side tests: a simulated OLED module behind a driver's bus functions.
 *
 * Displays are independent of each other, and any number may be open. One display must not be used from two
 * threads at once. Time passes only by oledsim_wait_ns() and by the traffic itself. Text that a function
 * returns belongs to the display, and lasts until the next call that changes it or returns text.
 */
#ifndef OLEDSIM_OLEDSIM_H
#define OLEDSIM_OLEDSIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct oledsim_display oledsim_display;

typedef enum oledsim_status {
    OLEDSIM_OK = 0,
    /* Nothing acknowledged the I2C address. */
    OLEDSIM_NACK = 1,
    /* The call could not be carried out; oledsim_error() says why. */
    OLEDSIM_ERROR = -1
} oledsim_status;

typedef enum oledsim_bus { OLEDSIM_I2C, OLEDSIM_SPI4, OLEDSIM_SPI3, OLEDSIM_6800, OLEDSIM_8080 } oledsim_bus;
typedef enum oledsim_rail { OLEDSIM_VDD, OLEDSIM_VBAT, OLEDSIM_VCC } oledsim_rail;
typedef enum oledsim_oscillator { OLEDSIM_TYPICAL, OLEDSIM_SLOW, OLEDSIM_FAST } oledsim_oscillator;
typedef enum oledsim_severity { OLEDSIM_NOTE, OLEDSIM_WARNING, OLEDSIM_FAULT } oledsim_severity;
/* A pixel that has no colour has the same level in all three. */
typedef enum oledsim_colour {
    OLEDSIM_GREY = 0,
    OLEDSIM_RED = 0,
    OLEDSIM_GREEN = 1,
    OLEDSIM_BLUE = 2
} oledsim_colour;
typedef enum oledsim_format { OLEDSIM_TEXT, OLEDSIM_JSON, OLEDSIM_JUNIT } oledsim_format;

typedef enum oledsim_supply {
    /* The module's usual one, settled from the start. */
    OLEDSIM_USUAL_SUPPLY,
    OLEDSIM_PUMP,
    OLEDSIM_EXTERNAL,
    /* Every rail starts off, for oledsim_set_rail() to switch. */
    OLEDSIM_UNPOWERED
} oledsim_supply;

/* At first SCL, SDA, WR#, RD# and RES# are high, and the others are low. */
typedef enum oledsim_pin {
    OLEDSIM_SCL = 0,
    OLEDSIM_SCLK = 0,
    OLEDSIM_WR = 0,
    OLEDSIM_E = 0,
    OLEDSIM_SDA = 1,
    OLEDSIM_SDIN = 1,
    OLEDSIM_CS = 2,
    OLEDSIM_DC = 3,
    OLEDSIM_RES = 4,
    OLEDSIM_RD = 5,
    OLEDSIM_RW = 5,
    OLEDSIM_D0 = 6,
    OLEDSIM_D1 = 7,
    OLEDSIM_D2 = 8,
    OLEDSIM_D3 = 9,
    OLEDSIM_D4 = 10,
    OLEDSIM_D5 = 11,
    OLEDSIM_D6 = 12,
    OLEDSIM_D7 = 13
} oledsim_pin;

/* Start from OLEDSIM_DEFAULTS. Zero means the default in every other field. Later releases add fields only
 * at the end, and tell by `size` which of them a program knows. */
typedef struct oledsim_options {
    size_t size;
    /* A built-in name or the path of a module file. Default ssd1306-128x64. */
    const char* module;
    oledsim_bus bus;
    /* 0x3C or 0x3D. */
    unsigned address;
    oledsim_supply supply;
    oledsim_oscillator oscillator;
    /* Sets how long whole bytes take. Default 400 kHz for I2C, 4 MHz for SPI and 2 MHz for a parallel bus. */
    uint32_t clock_hz;
    /* How long each oledsim_set_pin() takes. Default 1000. */
    uint32_t pin_write_ns;
    /* Warnings make oledsim_passed() false. */
    bool strict;
    /* Notes count among the findings. */
    bool notes;
    /* Keep every call, so that oledsim_save() can write a script for `oledsim view`. */
    bool record;
    /* Fills the structure out; leave it zero. */
    bool reserved[5];
} oledsim_options;

#define OLEDSIM_DEFAULTS                                                                                     \
    {                                                                                                        \
        sizeof(oledsim_options), 0, OLEDSIM_I2C, 0, OLEDSIM_USUAL_SUPPLY, OLEDSIM_TYPICAL, 0, 0, 0, 0, 0, {  \
            0                                                                                                \
        }                                                                                                    \
    }

typedef struct oledsim_finding {
    /* Such as "i2c.t_hd"; see `oledsim explain`. */
    const char* code;
    oledsim_severity severity;
    uint64_t time_ns;
    uint64_t count;
    const char* message;
    const char* fix;
} oledsim_finding;

/* `options` may be NULL. On failure it returns NULL, and puts the cause into `error` if that is not NULL. */
oledsim_display* oledsim_open(const oledsim_options* options, char* error, size_t error_size);
void oledsim_close(oledsim_display* display);
/* The cause of the last OLEDSIM_ERROR; empty if there has been none. */
const char* oledsim_error(const oledsim_display* display);

/* Whole bytes. They take their time on the bus, but its timing stays unchecked. */

/* One transfer: the 7-bit address, then the bytes as on the wire, control bytes included. */
oledsim_status oledsim_i2c_write(oledsim_display* display, unsigned address, const uint8_t* bytes,
                                 size_t count);
oledsim_status oledsim_i2c_read(oledsim_display* display, unsigned address, uint8_t* bytes, size_t count);
/* Obeys CS# and D/C# as oledsim_set_pin() has left them. On 3-wire SPI the bits make up 9-bit words. */
oledsim_status oledsim_spi_write(oledsim_display* display, const uint8_t* bytes, size_t count);
/* On whichever bus the display has. */
oledsim_status oledsim_command(oledsim_display* display, const uint8_t* bytes, size_t count);
oledsim_status oledsim_data(oledsim_display* display, const uint8_t* bytes, size_t count);
/* On a parallel bus. The first byte of RAM after an address is a dummy. */
oledsim_status oledsim_read_status(oledsim_display* display, uint8_t* status);
oledsim_status oledsim_read_data(oledsim_display* display, uint8_t* bytes, size_t count);

/* Pins, supplies and time. Edges made this way are checked against every limit. */

oledsim_status oledsim_set_pin(oledsim_display* display, oledsim_pin pin, bool high);
/* The level on the wire, so SDA shows the display's acknowledge. */
bool oledsim_get_pin(const oledsim_display* display, oledsim_pin pin);
/* D7 to D0 at once. A display that is being read answers after its access time. Looking counts as one pin
 * write later. */
oledsim_status oledsim_set_data_pins(oledsim_display* display, uint8_t byte);
uint8_t oledsim_get_data_pins(const oledsim_display* display);
/* 0 switches the rail off. */
oledsim_status oledsim_set_rail(oledsim_display* display, oledsim_rail rail, double volts);
oledsim_status oledsim_wait_ns(oledsim_display* display, uint64_t nanoseconds);
uint64_t oledsim_time_ns(const oledsim_display* display);

/* Results. Each tells how things would stand if the input ended now, as `oledsim run` would: the picture is
 * the first whole frame after the 100 or 200 ms that the glass takes to light. Asking changes nothing. */

int oledsim_width(const oledsim_display* display);
int oledsim_height(const oledsim_display* display);
/* Whether it is not dark, counting from the top left. False outside the glass. */
bool oledsim_pixel(oledsim_display* display, int x, int y);
/* The same for the last frame that has really been scanned, tearing included. */
bool oledsim_pixel_now(oledsim_display* display, int x, int y);
/* The same two as levels, from 0 to oledsim_top_level(): 1, 15 for grey or 63 for colour. */
int oledsim_level(oledsim_display* display, int x, int y, oledsim_colour colour);
int oledsim_level_now(oledsim_display* display, int x, int y, oledsim_colour colour);
int oledsim_top_level(const oledsim_display* display);

/* Waives a finding; "i2c.*" works. */
oledsim_status oledsim_allow(oledsim_display* display, const char* code);
/* No error finding, and no call that returned OLEDSIM_ERROR. */
bool oledsim_passed(oledsim_display* display);
size_t oledsim_finding_count(oledsim_display* display);
/* NULL beyond the last. */
const oledsim_finding* oledsim_finding_at(oledsim_display* display, size_t index);
const char* oledsim_report(oledsim_display* display, oledsim_format format);

/* By its ending, `path` gets the glass (.png, .pbm), its levels (.pgm, .ppm), a report (.json, .xml) or the
 * recorded script (.oled).
 */
oledsim_status oledsim_save(oledsim_display* display, const char* path);
/* How many pixels differ from a PBM, PGM, PPM or PNG; -1 on failure. If `drawing` is not NULL, it is pointed
 * at the difference as text. */
long oledsim_compare(oledsim_display* display, const char* path, const char** drawing);

#ifdef __cplusplus
}
#endif

#endif
