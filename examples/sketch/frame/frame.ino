// An Arduino sketch, with nothing in it that knows of oledsim.
//
//     oledsim sketch examples/sketch/frame --module ssd1306-128x32 --expect examples/frame.pbm
#include <Wire.h>

const uint8_t setupCommands[] PROGMEM = {0xAE, 0xA8, 0x1F, 0xDA, 0x02, 0xA1, 0xC8, 0x20,
                                         0x00, 0x22, 0x00, 0x03, 0x8D, 0x14};

void setup() {
    Serial.begin(115200);
    Wire.begin();
    Wire.setClock(400000);
    for (const uint8_t& each : setupCommands)
        send(0x00, pgm_read_byte(&each));
    for (int page = 0; page < 4; ++page)
        for (int x = 0; x < 128; ++x)
            send(0x40, column(page, x));
    send(0x00, 0xAF);
    Serial.println(F("drawn"));
}

void loop() {}

uint8_t column(int page, int x) {
    if (x == 0 || x == 127 || (page == 0 && x < 8))
        return 0xFF;
    return page == 0 ? 0x01 : page == 3 ? 0x80 : 0x00;
}

void send(uint8_t control, uint8_t value) {
    Wire.beginTransmission(0x3C);
    Wire.write(control);
    Wire.write(value);
    Wire.endTransmission();
}
