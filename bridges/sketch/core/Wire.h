// An I2C master. Its pins are its own, whichever it is given.
#pragma once

#include "Arduino.h"

#define BUFFER_LENGTH OLEDSIM_WIRE_BUFFER
#if OLEDSIM_WIRE_BUFFER > 32
#define I2C_BUFFER_LENGTH OLEDSIM_WIRE_BUFFER
#endif
#define WIRE_HAS_END 1
#define WIRE_INTERFACES_COUNT 2

class TwoWire : public Stream {
public:
    TwoWire(uint8_t unit = 0) : unit_{unit} {}

    bool begin(int /*own_address*/ = 0) { return begun_ = true; }
    bool begin(int sda, int scl, uint32_t rate = 0);
    void end() { begun_ = false; }
    bool setClock(uint32_t rate);
    uint32_t getClock() const { return rate_; }
    bool setPins(int /*sda*/, int /*scl*/) { return true; }
    bool setSDA(int /*pin*/) { return true; }
    bool setSCL(int /*pin*/) { return true; }
    void setTimeOut(uint16_t /*milliseconds*/) {}
    void setWireTimeout(uint32_t /*microseconds*/ = 0, bool /*resets*/ = false) {}
    void setClockStretchLimit(uint32_t /*microseconds*/) {}

    void beginTransmission(int address);
    /// 0 for success, 2 if the address was not acknowledged, and 4 before begin().
    uint8_t endTransmission(bool stops = true);
    uint8_t requestFrom(int address, size_t size, bool stops = true);

    /// What does not fit into the buffer is lost.
    using Print::write;
    size_t write(uint8_t value) override;
    size_t write(int value) { return write(static_cast<uint8_t>(value)); }
    size_t write(unsigned value) { return write(static_cast<uint8_t>(value)); }
    size_t write(long value) { return write(static_cast<uint8_t>(value)); }
    size_t write(unsigned long value) { return write(static_cast<uint8_t>(value)); }
    int available() override { return static_cast<int>(received_size_ - taken_); }
    int read() override { return available() > 0 ? received_[taken_++] : -1; }
    int peek() override { return available() > 0 ? received_[taken_] : -1; }

private:
    bool transfer(uint32_t address, uint8_t* bytes, size_t size, bool stops);

    uint8_t unit_;
    bool begun_ = false;
    uint32_t rate_ = 100'000;
    uint8_t address_ = 0;
    uint8_t unsent_[OLEDSIM_WIRE_BUFFER]{};
    size_t written_ = 0;
    uint8_t received_[OLEDSIM_WIRE_BUFFER]{};
    size_t received_size_ = 0;
    size_t taken_ = 0;
};

extern TwoWire Wire, Wire1;
