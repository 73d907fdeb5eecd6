// An Arduino sketch: it finds the display by a scan, draws, and inverts the glass if the status says "on".
#include <Wire.h>

uint8_t address = 0;

void command(uint8_t value) {
    Wire.beginTransmission(address);
    Wire.write(0x00);
    Wire.write(value);
    Wire.endTransmission();
}

void setup() {
    Serial.begin(115200);
    Serial.println("scanning");
    Wire.begin();
    Wire.setClock(400000);
    for (uint8_t probe = 8; probe < 120; ++probe) {
        Wire.beginTransmission(probe);
        if (Wire.endTransmission() == 0)
            address = probe;
    }
    const uint8_t init[] = {0xAE, 0x8D, 0x14, 0x81, 0x20, 0x20, 0x00, 0xA1, 0xC8};
    for (const uint8_t value : init)
        command(value);
    for (int block = 0; block < 64; ++block) {
        Wire.beginTransmission(address);
        Wire.write(0x40);
        for (int i = 0; i < 16; ++i)
            Wire.write(block == 0 && i == 0 ? 0xFA : 0xFF);
        Wire.endTransmission();
    }
    delay(50);
    command(0xAF);

    Wire.beginTransmission(address);
    Wire.write(0x00);
    Wire.endTransmission(false);
    if (Wire.requestFrom(address, static_cast<uint8_t>(1)) == 1 && Wire.read() == 0x06)
        command(0xA7);
}

void loop() {}
