// An SPI master. Its clock and data pins are its own, whichever it is given, and MISO is low.
#pragma once

#include "Arduino.h"

#define SPI_HAS_TRANSACTION 1
#define SPI_MODE0 0
#define SPI_MODE1 1
#define SPI_MODE2 2
#define SPI_MODE3 3
#define SPI_LSBFIRST LSBFIRST
#define SPI_MSBFIRST MSBFIRST
// Of 16 MHz, on any board.
#define SPI_CLOCK_DIV2 2
#define SPI_CLOCK_DIV4 4
#define SPI_CLOCK_DIV8 8
#define SPI_CLOCK_DIV16 16
#define SPI_CLOCK_DIV32 32
#define SPI_CLOCK_DIV64 64
#define SPI_CLOCK_DIV128 128
#define FSPI 0
#define HSPI 1
#define VSPI 0

#if !defined(ESP32) && !defined(ESP8266)
using BitOrder = uint8_t;
#endif

class SPISettings {
public:
    constexpr SPISettings(uint32_t rate = 4'000'000, uint8_t order = MSBFIRST, uint8_t mode = SPI_MODE0)
        : rate_{rate}, order_{order}, mode_{mode} {}

private:
    friend class SPIClass;
    uint32_t rate_;
    uint8_t order_;
    uint8_t mode_;
};

class SPIClass {
public:
    constexpr SPIClass(uint8_t unit = 0) : unit_{unit} {}

    void begin(int /*sck*/ = -1, int /*miso*/ = -1, int /*mosi*/ = -1, int /*ss*/ = -1);
    void end() { begun_ = false; }
    void beginTransaction(SPISettings settings);
    void endTransaction() {}
    void usingInterrupt(int /*number*/) {}
    void setFrequency(uint32_t rate) { beginTransaction({rate, settings_.order_, settings_.mode_}); }
    void setClockDivider(uint32_t divider) { setFrequency(16'000'000 / max(divider, 2U)); }
    void setBitOrder(uint8_t order) { beginTransaction({settings_.rate_, order, settings_.mode_}); }
    void setDataMode(uint8_t mode) { beginTransaction({settings_.rate_, settings_.order_, mode}); }

    void writeBytes(const uint8_t* bytes, size_t size);
    void transferBytes(const uint8_t* out, uint8_t* in, size_t size);
    void transfer(void* bytes, size_t size) {
        transferBytes(static_cast<uint8_t*>(bytes), static_cast<uint8_t*>(bytes), size);
    }
    uint8_t transfer(uint8_t value) { return static_cast<uint8_t>(transfer_word(value, 1)); }
    uint16_t transfer16(uint16_t value) { return static_cast<uint16_t>(transfer_word(value, 2)); }
    void write(uint8_t value) { transfer_word(value, 1); }
    void write16(uint16_t value) { transfer_word(value, 2); }
    void write32(uint32_t value) { transfer_word(value, 4); }
    void writePixels(const void* pixels, size_t size);

private:
    uint32_t transfer_word(uint32_t value, unsigned size);

    uint8_t unit_;
    bool begun_ = false;
    SPISettings settings_;
    /// What the board makes of the settings' rate; 0 until it is known.
    uint32_t true_rate_ = 0;
};

extern SPIClass SPI, SPI1;
