// A stand-in for an Arduino core, for sketches that run on the host (docs/sketches.md). It takes in as little
// of the host's library as it can, since sketches use its names for their own ends.
#pragma once

#define gamma host_gamma
#define index host_index
#define j0 host_j0
#define j1 host_j1
#define select host_select
#define y0 host_y0
#define y1 host_y1
#define yn host_yn
#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#undef gamma
#undef index
#undef j0
#undef j1
#undef select
#undef y0
#undef y1
#undef yn

#include "pgmspace.h"

#if __has_include(<binary.h>)
#include <binary.h>
#endif

typedef uint8_t byte;
typedef bool boolean;
typedef uint16_t word;

#define LOW 0
#define HIGH 1
#define INPUT 0
#define OUTPUT 1
#define INPUT_PULLUP 2
#define INPUT_PULLDOWN 3
#define OUTPUT_OPEN_DRAIN 4
#define CHANGE 1
#define FALLING 2
#define RISING 3
#define LSBFIRST 0
#define MSBFIRST 1
#define DEFAULT 1
#define EXTERNAL 0
#define INTERNAL 3
#define LED_BUILTIN 13
#define NOT_AN_INTERRUPT (-1)

static const uint8_t D0 = 0, D1 = 1, D2 = 2, D3 = 3, D4 = 4, D5 = 5, D6 = 6, D7 = 7, D8 = 8, D9 = 9, D10 = 10;
static const uint8_t SS = 10, MOSI = 11, MISO = 12, SCK = 13, SDA = 18, SCL = 19;
static const uint8_t A0 = 14, A1 = 15, A2 = 16, A3 = 17, A4 = 18, A5 = 19, A6 = 20, A7 = 21;

#define PI 3.14159265358979323846
#define HALF_PI (PI / 2)
#define TWO_PI (PI * 2)
#define DEG_TO_RAD (PI / 180)
#define RAD_TO_DEG (180 / PI)
#define EULER 2.71828182845904523536
#define radians(angle) ((angle)*DEG_TO_RAD)
#define degrees(angle) ((angle)*RAD_TO_DEG)
#define sq(x) ((x) * (x))
#define constrain(x, least, most) ((x) < (least) ? (least) : (x) > (most) ? (most) : (x))
#define lowByte(x) ((uint8_t)(x))
#define highByte(x) ((uint8_t)((x) >> 8))
#define bit(n) (1UL << (n))
#define _BV(n) (1 << (n))
#define bitRead(x, n) (((x) >> (n)) & 1)
#define bitSet(x, n) ((x) |= bit(n))
#define bitClear(x, n) ((x) &= ~bit(n))
#define bitToggle(x, n) ((x) ^= bit(n))
#define bitWrite(x, n, on) ((on) ? bitSet(x, n) : bitClear(x, n))
#define digitalPinToInterrupt(pin) (pin)
#define clockCyclesPerMicrosecond() (F_CPU / 1000000L)
#define cli() noInterrupts()
#define sei() interrupts()
#define _delay_ms(length) delayMicroseconds((length)*1000)
#define _delay_us(length) delayMicroseconds(length)

#ifdef __cplusplus
extern "C" {
#endif

unsigned long millis(void);
unsigned long micros(void);
void delay(unsigned long milliseconds);
void delayMicroseconds(unsigned int microseconds);
void yield(void);

void pinMode(uint8_t pin, uint8_t mode);
void digitalWrite(uint8_t pin, uint8_t level);
int digitalRead(uint8_t pin);
int analogRead(uint8_t pin);
void analogWrite(uint8_t pin, int value);
void shiftOut(uint8_t data_pin, uint8_t clock_pin, uint8_t order, uint8_t value);
void attachInterrupt(uint8_t pin, void (*handler)(void), int mode);
void detachInterrupt(uint8_t pin);
void interrupts(void);
void noInterrupts(void);
static inline void analogReference(int source) {
    (void)source;
}
static inline void analogReadResolution(int bits) {
    (void)bits;
}

char* ltoa(long value, char* text, int base);
char* ultoa(unsigned long value, char* text, int base);
char* itoa(int value, char* text, int base);
char* utoa(unsigned value, char* text, int base);
char* dtostrf(double value, signed char width, unsigned char decimals, char* text);

#ifndef __cplusplus
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#else
}

void setup();
void loop();

template <class A, class B>
constexpr auto min(A a, B b) -> decltype(a + b) {
    return a < b ? a : b;
}
template <class A, class B>
constexpr auto max(A a, B b) -> decltype(a + b) {
    return a > b ? a : b;
}

long map(long value, long from_low, long from_high, long to_low, long to_high);
long random(long end);
long random(long begin, long end);
void randomSeed(unsigned long seed);
/// No pulse ever comes.
unsigned long pulseIn(uint8_t pin, uint8_t level, unsigned long timeout = 1000000);
inline void tone(uint8_t /*pin*/, unsigned /*frequency*/, unsigned long /*duration*/ = 0) {}
inline void noTone(uint8_t /*pin*/) {}

inline bool isDigit(int letter) {
    return isdigit(letter) != 0;
}
inline bool isAlpha(int letter) {
    return isalpha(letter) != 0;
}
inline bool isAlphaNumeric(int letter) {
    return isalnum(letter) != 0;
}
inline bool isSpace(int letter) {
    return isspace(letter) != 0;
}
inline bool isPrintable(int letter) {
    return isprint(letter) != 0;
}

#include "Esp.h"
#include "Stream.h"

#include <initializer_list> // the 32-bit cores bring it, so sketches loop over {1, 2} without asking
#endif
