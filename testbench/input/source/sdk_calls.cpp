#include "testbench/input/source/sdk_calls.h"

#include "model/base/text.h"

#include <algorithm>

namespace oledsim::listing {
namespace {

using action = sdk_call::action;
using result = sdk_call::result;

const std::vector<sdk_call>& table() {
    static const std::vector<sdk_call> rows{
        // Arduino
        {".beginTransmission", "a", action::i2c_start},
        {".endTransmission", "", action::i2c_stop},
        {".endTransmission", "s", action::i2c_stop},
        {"wire.write wire.send i2c.write twi.write", "b", action::i2c_bytes, result::one},
        {"wire.write wire.send twi.write", "PN", action::i2c_bytes, result::count},
        {"wire.setClock i2c.setClock i2c.frequency", "r", action::i2c_clock},
        {".transfer spi.write", "b", action::spi_bytes, result::unknown},
        {".transfer spi.writeBytes", "PN", action::spi_bytes},
        {"shiftOut", "--Mb", action::spi_bytes},
        // Adafruit BusIO, and mbed
        {"i2c.write", "PN", action::i2c_transfer, result::one},
        {"i2c.write", "APN", action::i2c_transfer},
        // STM32: HAL, LL and the standard peripheral library
        {"HAL_I2C_Master_Transmit", "-APN-", action::i2c_transfer},
        {"HAL_I2C_Master_Transmit_DMA HAL_I2C_Master_Transmit_IT", "-APN", action::i2c_transfer},
        {"HAL_I2C_Mem_Write", "-Ab-PN-", action::i2c_transfer},
        {"HAL_I2C_Mem_Write_DMA HAL_I2C_Mem_Write_IT", "-Ab-PN", action::i2c_transfer},
        {"HAL_I2C_IsDeviceReady", "-A--", action::i2c_target},
        {"HAL_SPI_Transmit", "-PN-", action::spi_bytes},
        {"HAL_SPI_Transmit_DMA HAL_SPI_Transmit_IT", "-PN", action::spi_bytes},
        {"HAL_SPI_TransmitReceive", "-P-N-", action::spi_bytes},
        {"I2C_Send7bitAddress", "-A-", action::i2c_start},
        {"I2C_SendData LL_I2C_TransmitData8", "-b", action::i2c_bytes},
        {"I2C_GenerateSTOP", "--", action::i2c_stop},
        {"SPI_I2S_SendData SPI_SendData8 LL_SPI_TransmitData8", "-b", action::spi_bytes},
        // Raspberry Pi Pico
        {"i2c_write_blocking", "-aPNn", action::i2c_transfer, result::count},
        {"i2c_write_timeout_us", "-aPNn-", action::i2c_transfer, result::count},
        {"spi_write_blocking", "-PN", action::spi_bytes, result::count},
        // ESP-IDF
        {"i2c_master_start", "-", action::i2c_start},
        {"i2c_master_write_byte", "-b-", action::i2c_bytes},
        {"i2c_master_write", "-PN-", action::i2c_bytes},
        {"i2c_master_stop", "-", action::i2c_stop},
        {"i2c_master_write_to_device", "-aPN-", action::i2c_transfer},
        {"i2c_master_transmit", "-PN-", action::i2c_transfer},
        {"spi_device_transmit spi_device_polling_transmit", "-P", action::spi_transaction},
        // Linux, in a program and in the kernel; wiringPi; Zephyr
        {"write", "-PN", action::file_write, result::count},
        {"ioctl", "-Ia", action::i2c_target},
        {"i2c_smbus_write_byte_data wiringPiI2CWriteReg8", "-bb", action::i2c_transfer},
        {"i2c_smbus_write_i2c_block_data", "-bNP", action::i2c_transfer},
        {"i2c_master_send", "-PN", action::i2c_transfer, result::count},
        {"wiringPiI2CSetup", "a", action::i2c_target, result::unknown},
        {"wiringPiSPIDataRW", "-PN", action::spi_bytes, result::count},
        {"i2c_write", "-PNa", action::i2c_transfer},
        {"i2c_burst_write_dt", "-bPN", action::i2c_transfer},
    };
    return rows;
}

bool is_called(std::string_view entry, const call& made) {
    const std::size_t dot = entry.find('.');
    if (dot == std::string_view::npos)
        return made.object.empty() && entry == made.name;
    return !made.object.empty() && entry.substr(dot + 1) == made.name &&
           contains(lower(made.object), entry.substr(0, dot));
}

bool suits(char letter, const argument& given) {
    const std::string_view written =
        given.written != nullptr ? std::string_view{given.written->at->written()} : "";
    if (letter == 'I' || letter == 'M')
        return letter == 'I' ? starts_with(written, "I2C_SLAVE") : written == "MSBFIRST";
    return letter == '-' || (letter == 'P' ? !given.is.is_number() : !given.is.is_address());
}

} // namespace

const argument* sdk_call::find(char letter, const call& made) const {
    const std::size_t index = arguments.find(letter);
    return index != std::string_view::npos ? &made.arguments[index] : nullptr;
}

const sdk_call* find_sdk_call(const call& made) {
    for (const sdk_call& row : table()) {
        if (row.arguments.size() != made.arguments.size() || !contains(row.names, made.name) ||
            !std::equal(row.arguments.begin(), row.arguments.end(), made.arguments.begin(), suits))
            continue;
        const auto names = split(row.names);
        if (std::any_of(names.begin(), names.end(),
                        [&](std::string_view entry) { return is_called(entry, made); }))
            return &row;
    }
    return nullptr;
}

std::string_view sdk_prelude() {
    return "#define count_of(a) (sizeof(a) / sizeof((a)[0]))\n#define ARRAY_SIZE(a) count_of(a)\n#define "
           "_countof(a) count_of(a)\n";
}

std::string_view sdk_stand_in(std::string_view header) {
    if (is_among(header, "Arduino.h Wire.h"))
        return "#define ARDUINO 10819\n";
    if (header == "pico/stdlib.h")
        return "#define i2c_default i2c0\n#define spi_default spi0\n#define PICO_DEFAULT_I2C_SDA_PIN "
               "4\n#define PICO_DEFAULT_I2C_SCL_PIN 5\n";
    return {};
}

} // namespace oledsim::listing
