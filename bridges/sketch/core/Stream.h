// Print, Stream and the serial ports. Nothing ever comes in on those.
#pragma once

#include "WString.h"

#define BIN 2
#define OCT 8
#define DEC 10
#define HEX 16
#define SERIAL_8N1 6

class Print;

class Printable {
public:
    virtual ~Printable() = default;
    virtual size_t printTo(Print& out) const = 0;
};

class Print {
public:
    virtual ~Print() = default;

    virtual size_t write(uint8_t value) = 0;
    virtual size_t write(const uint8_t* bytes, size_t size);
    size_t write(const char* text, size_t size) {
        return write(reinterpret_cast<const uint8_t*>(text), size);
    }
    size_t write(const char* text) { return text != nullptr ? write(text, strlen(text)) : 0; }
    virtual int availableForWrite() { return 0; }
    virtual void flush() {}

    size_t print(const char* text) { return write(text); }
    size_t print(const __FlashStringHelper* text) { return print(String{text}); }
    size_t print(const String& text) { return write(text.c_str(), text.length()); }
    size_t print(char letter) { return write(static_cast<uint8_t>(letter)); }
    size_t print(int value, int base = DEC) { return print(static_cast<long>(value), base); }
    size_t print(unsigned value, int base = DEC) { return print(static_cast<unsigned long>(value), base); }
    size_t print(long value, int base = DEC);
    size_t print(unsigned long value, int base = DEC);
    size_t print(long long value, int base = DEC) { return print(static_cast<long>(value), base); }
    size_t print(unsigned long long value, int base = DEC) {
        return print(static_cast<unsigned long>(value), base);
    }
    size_t print(double value, int decimals = 2) {
        return print(String{value, static_cast<unsigned char>(decimals)});
    }
    size_t print(const Printable& thing) { return thing.printTo(*this); }

    size_t println() { return write("\r\n"); }
    template <class Value, class... Format>
    size_t println(const Value& value, Format... format) {
        const size_t size = print(value, format...);
        return size + println();
    }
    size_t printf(const char* format, ...);
};

class Stream : public Print {
public:
    virtual int available() = 0;
    virtual int read() = 0;
    virtual int peek() = 0;

    void setTimeout(unsigned long milliseconds) { timeout_ = milliseconds; }
    size_t readBytes(void* into, size_t most) { return readBytesUntil(-1, into, most); }
    size_t readBytesUntil(int end, void* into, size_t most);
    String readString() { return readStringUntil(-1); }
    String readStringUntil(int end);
    long parseInt() { return readString().toInt(); }
    float parseFloat() { return readString().toFloat(); }

private:
    int read_in_time();

    unsigned long timeout_ = 1000;
};

class HardwareSerial : public Stream {
public:
    explicit HardwareSerial(int /*port*/ = 0) {}

    template <class... Settings>
    void begin(Settings... /*settings*/) {}
    void end() {}
    void setDebugOutput(bool /*wanted*/) {}
    operator bool() const { return true; }

    using Print::write;
    size_t write(uint8_t value) override { return write(&value, 1); }
    size_t write(int value) { return write(static_cast<uint8_t>(value)); }
    size_t write(const uint8_t* bytes, size_t size) override;
    int availableForWrite() override { return 64; }
    int available() override;
    int read() override { return available() - 1; }
    int peek() override { return read(); }
};

extern HardwareSerial Serial, Serial1, Serial2;
