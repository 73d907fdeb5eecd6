// Pins and their interrupts, and the core's small sums.
#include "Arduino.h"
#include "oledsim_guest.h"

namespace oledsim::guest {
namespace {

struct pin_setting {
    uint8_t mode = INPUT;
    bool high = false;
    void (*handler)() = nullptr;
    int trigger = 0;
    /// As the handler last saw it.
    bool was_high = false;
    /// The last reading holds until then, unless a pin is set.
    nanoseconds known_until = 0;
    unsigned known_at_change = 0;
    bool reading = false;
};

pin_setting pins[pin_count];
unsigned changes = 0;
unsigned handlers = 0;
bool may_interrupt = true;
uint32_t seed_state = 1;

pin_state state_of(const pin_setting& pin) {
    switch (pin.mode) {
    case OUTPUT: return pin.high ? pin_state::high : pin_state::low;
    case OUTPUT_OPEN_DRAIN: return pin.high ? pin_state::pulled_up : pin_state::low;
    case INPUT_PULLDOWN: return pin_state::pulled_down;
    default: return pin.high ? pin_state::pulled_up : pin_state::floating;
    }
}

void update(uint8_t pin) {
    ++changes;
    send({request_kind::set_pin, pin, static_cast<uint32_t>(state_of(pins[pin]))});
    pass(call_time);
}

bool read_level(unsigned pin) {
    return ask({request_kind::read_pin, pin}) != 0;
}

} // namespace

void attend_to_pins() {
    for (unsigned number = 0; handlers > 0 && may_interrupt && number < pin_count; ++number) {
        pin_setting& pin = pins[number];
        if (pin.handler == nullptr)
            continue;
        const bool high = read_level(number);
        const bool moved = high != pin.was_high;
        pin.was_high = high;
        if (pin.trigger == LOW ? high : !moved || pin.trigger == (high ? FALLING : RISING))
            continue;
        may_interrupt = false;
        pin.handler();
        may_interrupt = true;
    }
}

} // namespace oledsim::guest

using namespace oledsim::guest;

// As on an AVR, an input's pull-up and an output's level are one bit.
void pinMode(uint8_t pin, uint8_t mode) {
    if (pin >= pin_count)
        return;
    pins[pin].mode = mode;
    if (mode != OUTPUT && mode != OUTPUT_OPEN_DRAIN)
        pins[pin].high = mode == INPUT_PULLUP;
    update(pin);
}

void digitalWrite(uint8_t pin, uint8_t level) {
    if (pin >= pin_count)
        return;
    pins[pin].high = level != LOW;
    update(pin);
}

int digitalRead(uint8_t pin) {
    pass(call_time);
    if (pin >= pin_count)
        return LOW;
    pin_setting& known = pins[pin];
    if (now() >= known.known_until || known.known_at_change != changes || !may_interrupt) {
        known.reading = read_level(pin);
        known.known_until = now() + millisecond;
        known.known_at_change = changes;
    }
    return known.reading ? HIGH : LOW;
}

int analogRead(uint8_t /*pin*/) {
    pass(100 * call_time);
    return OLEDSIM_ADC_RANGE / 2;
}

void analogWrite(uint8_t pin, int value) {
    pinMode(pin, OUTPUT);
    digitalWrite(pin, value > 127 ? HIGH : LOW);
}

void shiftOut(uint8_t data_pin, uint8_t clock_pin, uint8_t order, uint8_t value) {
    for (int i = 0; i < 8; ++i) {
        digitalWrite(data_pin, bitRead(value, order == LSBFIRST ? i : 7 - i));
        digitalWrite(clock_pin, HIGH);
        digitalWrite(clock_pin, LOW);
    }
}

unsigned long pulseIn(uint8_t /*pin*/, uint8_t /*level*/, unsigned long timeout) {
    pass(static_cast<nanoseconds>(timeout) * 1000);
    return 0;
}

void attachInterrupt(uint8_t pin, void (*handler)(), int mode) {
    if (pin >= pin_count)
        return;
    ++handlers;
    pins[pin].was_high = read_level(pin);
    pins[pin].trigger = mode;
    pins[pin].handler = handler;
}

void detachInterrupt(uint8_t pin) {
    attachInterrupt(pin, nullptr, 0);
}

void interrupts() {
    may_interrupt = true;
}

void noInterrupts() {
    may_interrupt = false;
}

long map(long value, long from_low, long from_high, long to_low, long to_high) {
    return from_high == from_low ? to_low
                                 : (value - from_low) * (to_high - to_low) / (from_high - from_low) + to_low;
}

// Park and Miller's minimal standard generator, as in avr-libc.
long random(long end) {
    seed_state = static_cast<uint32_t>(uint64_t{seed_state} * 16807 % 0x7FFFFFFF);
    return end != 0 ? static_cast<long>(seed_state) % end : 0;
}

long random(long begin, long end) {
    return begin < end ? begin + random(end - begin) : begin;
}

void randomSeed(unsigned long seed) {
    if (seed % 0x7FFFFFFF != 0)
        seed_state = static_cast<uint32_t>(seed % 0x7FFFFFFF);
}
