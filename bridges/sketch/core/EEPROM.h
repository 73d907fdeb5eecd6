// It is blank at the start of each run.
#pragma once

#include "Arduino.h"

class EEPROMClass {
public:
    EEPROMClass() { memset(bytes_, 0xFF, sizeof bytes_); }

    bool begin(size_t /*size*/ = 0) { return true; }
    bool commit() { return true; }
    size_t length() const { return sizeof bytes_; }
    uint8_t& operator[](size_t at) { return bytes_[at % length()]; }
    uint8_t read(size_t at) { return (*this)[at]; }
    void write(size_t at, uint8_t value) { (*this)[at] = value; }
    void update(size_t at, uint8_t value) { write(at, value); }

    template <class Value>
    Value& get(size_t at, Value& value) {
        for (size_t i = 0; i < sizeof value; ++i)
            reinterpret_cast<uint8_t*>(&value)[i] = read(at + i);
        return value;
    }
    template <class Value>
    const Value& put(size_t at, const Value& value) {
        for (size_t i = 0; i < sizeof value; ++i)
            write(at + i, reinterpret_cast<const uint8_t*>(&value)[i]);
        return value;
    }

private:
    uint8_t bytes_[4096];
};

inline EEPROMClass EEPROM;
