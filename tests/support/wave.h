// Waveforms made apart from the product's own masters, and written out in the formats that it reads.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace oledsim::test {

using byte_list = std::vector<std::uint8_t>;

/// Times are nanoseconds. Bit n of a level word is channel n.
class wave {
public:
    wave(std::vector<std::string> channel_names, unsigned levels)
        : names{std::move(channel_names)}, changes{{0, levels}} {}

    wave& set(int channel, bool high);
    /// The length of the interval that `symbol` names: the next from `timing`.
    wave& wait(const std::string& symbol) { return wait(timing(symbol)); }
    wave& wait(std::int64_t length);

    // Channel 0 is SCL and channel 1 is SDA. Between the calls of one transfer, SCL is low.
    wave& i2c_start();
    wave& i2c_byte(std::uint8_t value, bool acknowledged = true);
    wave& i2c_stop();
    /// START, the address, the bytes and STOP.
    wave& i2c(std::uint8_t address, const byte_list& bytes, bool acknowledged = true);

    // Channels 0 to 3 are SCLK, SDIN, CS# and D/C#.
    wave& spi_bits(unsigned word, int count);
    wave& spi(bool data, const byte_list& bytes, int word_bits = 8);

    /// What an analyser with this sample period would have recorded, from `from` on.
    wave sampled(std::int64_t period, std::int64_t from = 0) const;
    unsigned levels_at(std::int64_t time) const;

    /// `comment` may name a sample rate.
    std::string vcd(const std::string& comment = {}) const;
    /// One row for each change, with `start` added to the times.
    std::string csv(const std::string& time_heading, double start = 0) const;
    /// A scope's CSV. Each edge is a straight ramp, `ramp` long from rail to rail and centred on its change.
    std::string in_volts(std::int64_t period, std::int64_t ramp, double high = 3.3) const;
    /// One byte a sample.
    std::string samples(std::int64_t period) const;

    std::vector<std::string> names;
    std::map<std::int64_t, unsigned> changes;
    std::int64_t now = 1000;
    bool clock_idles_high = false;
    /// By default, all legal for the SSD1306.
    std::function<std::int64_t(const std::string&)> timing = legal_timing;

    static std::int64_t legal_timing(const std::string& symbol);

private:
    void i2c_bit(bool high);
};

wave i2c_wave(std::vector<std::string> names = {"SCL", "SDA"});
wave spi_wave(std::vector<std::string> names = {"SCLK", "MOSI", "CS", "DC"});

} // namespace oledsim::test
