#pragma once

#include "Arduino.h"

class __FlashStringHelper;
#define FPSTR(text) (reinterpret_cast<const __FlashStringHelper*>(text))
#define F(text) FPSTR(text)

class String {
public:
    String(const char* text = "") { concat(text); }
    String(const char* text, unsigned size) { concat(text, size); }
    String(const __FlashStringHelper* text) : String{reinterpret_cast<const char*>(text)} {}
    String(const String& other) { concat(other); }
    String(char letter) { concat(&letter, 1); }
    // Not explicit, since the real cores let a number be assigned to a String.
    String(int value, unsigned char base = 10);
    String(unsigned value, unsigned char base = 10) : String{static_cast<unsigned long>(value), base} {}
    String(long value, unsigned char base = 10);
    String(unsigned long value, unsigned char base = 10);
    String(long long value, unsigned char base = 10) : String{static_cast<long>(value), base} {}
    String(unsigned long long value, unsigned char base = 10)
        : String{static_cast<unsigned long>(value), base} {}
    String(double value, unsigned char decimals = 2);
    ~String() { free(text_); }
    String& operator=(String other);

    bool concat(const char* text, unsigned size);
    bool concat(const char* text) {
        return concat(text, text != nullptr ? static_cast<unsigned>(strlen(text)) : 0);
    }
    bool concat(const String& other) { return concat(other.text_, other.size_); }
    String& operator+=(const String& other) {
        concat(other);
        return *this;
    }
    friend String operator+(String left, const String& right) { return left += right; }
    bool reserve(unsigned /*size*/) { return true; }
    void clear() { remove(0); }

    unsigned length() const { return size_; }
    bool isEmpty() const { return size_ == 0; }
    explicit operator bool() const { return true; }
    const char* c_str() const { return text_; }
    char* begin() const { return text_; }
    char* end() const { return text_ + size_; }
    char charAt(unsigned at) const { return at < size_ ? text_[at] : '\0'; }
    void setCharAt(unsigned at, char letter) { (*this)[at] = letter; }
    char operator[](unsigned at) const { return charAt(at); }
    char& operator[](unsigned at);
    void toCharArray(char* into, unsigned room, unsigned from = 0) const;
    void getBytes(unsigned char* into, unsigned room, unsigned from = 0) const {
        toCharArray(reinterpret_cast<char*>(into), room, from);
    }

    int compareTo(const String& other) const { return strcmp(text_, other.text_); }
    bool equals(const String& other) const { return compareTo(other) == 0; }
    bool equalsIgnoreCase(const String& other) const { return strcasecmp(text_, other.text_) == 0; }
    friend bool operator==(const String& a, const String& b) { return a.equals(b); }
    friend bool operator==(const String& a, const char* b) { return a.equals(b); }
    friend bool operator!=(const String& a, const String& b) { return !a.equals(b); }
    friend bool operator!=(const String& a, const char* b) { return !a.equals(b); }
    friend bool operator<(const String& a, const String& b) { return a.compareTo(b) < 0; }
    friend bool operator>(const String& a, const String& b) { return a.compareTo(b) > 0; }
    bool startsWith(const String& part, unsigned at = 0) const {
        return at <= size_ && strncmp(text_ + at, part.text_, part.size_) == 0;
    }
    bool endsWith(const String& part) const {
        return part.size_ <= size_ && startsWith(part, size_ - part.size_);
    }
    int indexOf(const String& part, unsigned from = 0) const;
    int lastIndexOf(const String& part, unsigned from = ~0U) const;
    String substring(unsigned from, unsigned to = ~0U) const;

    void replace(const String& part, const String& by);
    void remove(unsigned from, unsigned count = ~0U);
    void toLowerCase();
    void toUpperCase();
    void trim();
    long toInt() const { return atol(text_); }
    float toFloat() const { return static_cast<float>(atof(text_)); }
    double toDouble() const { return atof(text_); }

private:
    char* text_ = nullptr;
    unsigned size_ = 0;
};
