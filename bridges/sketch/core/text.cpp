// Numbers as text, String, Print and Stream.
#include "Arduino.h"
#include "oledsim_guest.h"

using namespace oledsim;

char* ultoa(unsigned long value, char* text, int base) {
    const unsigned radix = base >= 2 && base <= 36 ? static_cast<unsigned>(base) : 10;
    size_t size = 1;
    for (unsigned long rest = value; rest >= radix; rest /= radix)
        ++size;
    for (text[size] = '\0'; size > 0; value /= radix)
        text[--size] = "0123456789abcdefghijklmnopqrstuvwxyz"[value % radix];
    return text;
}

// In other bases than ten, a negative number shows the 32 bits that it has on a board.
char* ltoa(long value, char* text, int base) {
    if (value >= 0 || base != 10)
        return ultoa(value >= 0 ? static_cast<unsigned long>(value) : static_cast<uint32_t>(value), text,
                     base);
    text[0] = '-';
    return ultoa(0 - static_cast<unsigned long>(value), text + 1, base) - 1;
}

char* itoa(int value, char* text, int base) {
    return ltoa(value, text, base);
}

char* utoa(unsigned value, char* text, int base) {
    return ultoa(value, text, base);
}

char* dtostrf(double value, signed char width, unsigned char decimals, char* text) {
    sprintf(text, "%*.*f", width, decimals, value);
    return text;
}

String::String(int value, unsigned char base) : String{static_cast<long>(value), base} {}

String::String(long value, unsigned char base) {
    char digits[66];
    concat(ltoa(value, digits, base));
}

String::String(unsigned long value, unsigned char base) {
    char digits[66];
    concat(ultoa(value, digits, base));
}

// The boards round a half away from zero, and printf() rounds it to even.
String::String(double value, unsigned char decimals) {
    char digits[600];
    concat(dtostrf(value * (1 + 1e-15), 0, decimals, digits));
}

String& String::operator=(String other) {
    char* const old = text_;
    text_ = other.text_;
    size_ = other.size_;
    other.text_ = old;
    return *this;
}

bool String::concat(const char* text, unsigned size) {
    // `text` may lie in this very string.
    char* const joined = static_cast<char*>(calloc(size_ + size + 1, 1));
    if (size_ > 0)
        memcpy(joined, text_, size_);
    if (size > 0)
        memcpy(joined + size_, text, size);
    free(text_);
    text_ = joined;
    size_ += size;
    return true;
}

char& String::operator[](unsigned at) {
    static char nowhere = 0;
    nowhere = 0;
    return at < size_ ? text_[at] : nowhere;
}

void String::toCharArray(char* into, unsigned room, unsigned from) const {
    snprintf(into, room, "%s", text_ + min(from, size_));
}

int String::indexOf(const String& part, unsigned from) const {
    const char* const found = from < size_ ? strstr(text_ + from, part.text_) : nullptr;
    return found != nullptr ? static_cast<int>(found - text_) : -1;
}

int String::lastIndexOf(const String& part, unsigned from) const {
    int at = static_cast<int>(min(from, size_));
    while (at >= 0 && !startsWith(part, static_cast<unsigned>(at)))
        --at;
    return at;
}

String String::substring(unsigned from, unsigned to) const {
    const unsigned first = min(min(from, to), size_);
    return {text_ + first, min(max(from, to), size_) - first};
}

void String::replace(const String& part, const String& by) {
    for (int at = indexOf(part); at >= 0 && !part.isEmpty(); at = indexOf(part, at + by.size_))
        *this = substring(0, at) + by + substring(at + part.size_);
}

void String::remove(unsigned from, unsigned count) {
    if (from < size_)
        *this = substring(0, from) + substring(from + min(count, size_));
}

void String::toLowerCase() {
    for (char& letter : *this)
        letter = static_cast<char>(tolower(letter));
}

void String::toUpperCase() {
    for (char& letter : *this)
        letter = static_cast<char>(toupper(letter));
}

void String::trim() {
    while (size_ > 0 && isSpace(text_[size_ - 1]))
        text_[--size_] = '\0';
    remove(0, static_cast<unsigned>(strspn(text_, " \t\r\n\f\v")));
}

size_t Print::write(const uint8_t* bytes, size_t size) {
    size_t written = 0;
    for (size_t i = 0; i < size; ++i)
        written += write(bytes[i]);
    return written;
}

size_t Print::print(long value, int base) {
    if (value < 0 && base == DEC)
        return print(String{value});
    return print(value < 0 ? static_cast<uint32_t>(value) : static_cast<unsigned long>(value), base);
}

size_t Print::print(unsigned long value, int base) {
    String digits{value, static_cast<unsigned char>(base)};
    digits.toUpperCase();
    return base == 0 ? write(static_cast<uint8_t>(value)) : print(digits);
}

size_t Print::printf(const char* format, ...) {
    va_list values;
    va_start(values, format);
    char* text = nullptr;
    const int size = vasprintf(&text, format, values);
    va_end(values);
    if (size < 0)
        return 0;
    const size_t written = write(text, static_cast<size_t>(size));
    free(text);
    return written;
}

int Stream::read_in_time() {
    if (available() == 0)
        delay(timeout_);
    return read();
}

size_t Stream::readBytesUntil(int end, void* into, size_t most) {
    size_t size = 0;
    for (int value = 0; size < most && (value = read_in_time()) >= 0 && value != end;)
        static_cast<uint8_t*>(into)[size++] = static_cast<uint8_t>(value);
    return size;
}

String Stream::readStringUntil(int end) {
    String text;
    for (char letter = 0; readBytesUntil(end, &letter, 1) > 0;)
        text += letter;
    return text;
}

size_t HardwareSerial::write(const uint8_t* bytes, size_t size) {
    // Ten bits at 115200 baud.
    constexpr guest::nanoseconds letter_time = 86'806;
    guest::send({guest::request_kind::print}, bytes, size);
    guest::pass(static_cast<guest::nanoseconds>(size) * letter_time);
    return size;
}

int HardwareSerial::available() {
    guest::pass(guest::call_time);
    return 0;
}

// Before the sketch's own objects, whose constructors may print.
__attribute__((init_priority(200))) HardwareSerial Serial, Serial1, Serial2;
