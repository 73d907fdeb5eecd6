#include "SPI.h"
#include "Wire.h"
#include "oledsim_guest.h"

using namespace oledsim::guest;

bool TwoWire::begin(int /*sda*/, int /*scl*/, uint32_t rate) {
    setClock(rate);
    return begin();
}

bool TwoWire::setClock(uint32_t rate) {
    rate_ = rate > 0 ? rate : rate_;
    return true;
}

void TwoWire::beginTransmission(int address) {
    address_ = static_cast<uint8_t>(address & 0x7F);
    written_ = 0;
}

size_t TwoWire::write(uint8_t value) {
    if (++written_ > sizeof unsent_)
        return 0;
    unsent_[written_ - 1] = value;
    return 1;
}

bool TwoWire::transfer(uint32_t address, uint8_t* bytes, size_t size, bool stops) {
    pass(call_time);
    if (!begun_)
        send_text(request_kind::unit_off, "Wire is used before its begin()");
    return begun_ && ask({request_kind::i2c, unit_ % bus_units, address | (stops ? i2c_stops : 0), rate_},
                         bytes, size) != 0;
}

uint8_t TwoWire::endTransmission(bool stops) {
    if (written_ > sizeof unsent_)
        send({request_kind::overflow, address_, static_cast<uint32_t>(written_)});
    const bool acknowledged = transfer(address_, unsent_, min(written_, sizeof unsent_), stops);
    written_ = 0;
    return acknowledged ? 0 : begun_ ? 2 : 4;
}

uint8_t TwoWire::requestFrom(int address, size_t size, bool stops) {
    size = min(size, min(sizeof received_, size_t{UINT8_MAX}));
    received_size_ =
        transfer(static_cast<uint32_t>(address & 0x7F) | i2c_reads, received_, size, stops) ? size : 0;
    taken_ = 0;
    return static_cast<uint8_t>(received_size_);
}

void SPIClass::begin(int /*sck*/, int /*miso*/, int /*mosi*/, int /*ss*/) {
    begun_ = true;
    writeBytes(nullptr, 0);
}

void SPIClass::beginTransaction(SPISettings settings) {
    const bool moves_the_clock = settings.mode_ != settings_.mode_;
    true_rate_ = settings.rate_ == settings_.rate_ ? true_rate_ : 0;
    settings_ = settings;
    if (begun_ && moves_the_clock)
        writeBytes(nullptr, 0);
}

void SPIClass::writeBytes(const uint8_t* bytes, size_t size) {
    if (true_rate_ == 0)
        true_rate_ = ask({request_kind::spi_rate, 0, 0, settings_.rate_});
    const uint32_t mode = (settings_.mode_ & 3U) | (settings_.order_ == LSBFIRST ? spi_lsb_first : 0);
    if (begun_)
        send({request_kind::spi, unit_ % bus_units, mode, true_rate_}, bytes, size);
    else
        send_text(request_kind::unit_off, "SPI is used before its begin()");
    pass(static_cast<nanoseconds>(size) * 8000 * millisecond / true_rate_ + call_time / 4);
}

void SPIClass::transferBytes(const uint8_t* out, uint8_t* in, size_t size) {
    if (out != nullptr)
        writeBytes(out, size);
    for (size_t i = 0; out == nullptr && i < size; ++i)
        write(0xFF);
    if (in != nullptr)
        memset(in, 0, size);
}

void SPIClass::writePixels(const void* pixels, size_t size) {
    for (size_t i = 0; i < size / 2; ++i)
        write16(static_cast<const uint16_t*>(pixels)[i]);
}

uint32_t SPIClass::transfer_word(uint32_t value, unsigned size) {
    uint8_t bytes[sizeof value];
    for (unsigned i = 0; i < size; ++i)
        bytes[i] = static_cast<uint8_t>(value >> 8 * (settings_.order_ == LSBFIRST ? i : size - 1 - i));
    writeBytes(bytes, size);
    return 0;
}

// Before the sketch's own objects, whose constructors may use them.
__attribute__((init_priority(200))) TwoWire Wire{0}, Wire1{1};
SPIClass SPI{0}, SPI1{1};
