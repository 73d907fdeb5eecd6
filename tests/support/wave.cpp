#include "tests/support/wave.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

constexpr int clock_line = 0;
constexpr int data_line = 1;
constexpr int cs_line = 2;
constexpr int dc_line = 3;

} // namespace

std::int64_t wave::legal_timing(const std::string& symbol) {
    static const std::map<std::string, std::int64_t> lengths{
        {"t_hd", 500},    {"t_sd", 1000},   {"t_high", 1200},  {"t_hstart", 900}, {"t_sstart", 900},
        {"t_sstop", 900}, {"t_idle", 5000}, {"t_dsw", 120},    {"t_clkh", 100},   {"t_dhw", 40},
        {"t_css", 60},    {"t_csh", 60},    {"byte_gap", 400}, {"gap", 2000}};
    return lengths.at(symbol);
}

wave& wave::set(int channel, bool high) {
    const unsigned levels = changes.rbegin()->second;
    if (const unsigned next = high ? levels | 1U << channel : levels & ~(1U << channel); next != levels)
        changes[now] = next;
    return *this;
}

wave& wave::wait(std::int64_t length) {
    now += length;
    return *this;
}

unsigned wave::levels_at(std::int64_t time) const {
    return std::prev(changes.upper_bound(time))->second;
}

wave& wave::i2c_start() {
    if ((levels_at(now) & 1) == 0)
        wait("t_hd").set(data_line, true).wait("t_sd").set(clock_line, true).wait("t_sstart");
    else
        wait("t_idle");
    return set(data_line, false).wait("t_hstart").set(clock_line, false);
}

void wave::i2c_bit(bool high) {
    wait("t_hd")
        .set(data_line, high)
        .wait("t_sd")
        .set(clock_line, true)
        .wait("t_high")
        .set(clock_line, false);
}

wave& wave::i2c_byte(std::uint8_t value, bool acknowledged) {
    for (int bit = 7; bit >= 0; --bit)
        i2c_bit((value >> bit & 1) != 0);
    i2c_bit(!acknowledged);
    return *this;
}

wave& wave::i2c_stop() {
    return wait("t_hd")
        .set(data_line, false)
        .wait("t_sd")
        .set(clock_line, true)
        .wait("t_sstop")
        .set(data_line, true);
}

wave& wave::i2c(std::uint8_t address, const byte_list& bytes, bool acknowledged) {
    i2c_start().i2c_byte(static_cast<std::uint8_t>(address << 1), acknowledged);
    for (const std::uint8_t value : bytes)
        i2c_byte(value, acknowledged);
    return i2c_stop();
}

wave& wave::spi_bits(unsigned word, int count) {
    for (int bit = count - 1; bit >= 0; --bit) {
        set(clock_line, false).wait("t_dhw").set(data_line, (word >> bit & 1) != 0);
        wait("t_dsw").set(clock_line, true).wait("t_clkh");
    }
    return set(clock_line, clock_idles_high);
}

wave& wave::spi(bool data, const byte_list& bytes, int word_bits) {
    if (word_bits == 8)
        set(dc_line, data);
    wait("gap").set(cs_line, false).wait("t_css");
    for (const std::uint8_t value : bytes)
        spi_bits((data ? 0x100U : 0U) | value, word_bits).wait("byte_gap");
    return wait("t_csh").set(cs_line, true).wait("gap");
}

wave wave::sampled(std::int64_t period, std::int64_t from) const {
    wave result{names, levels_at(from)};
    for (auto change = changes.upper_bound(from); change != changes.end(); ++change)
        result.changes[(change->first - from + period - 1) / period * period] = change->second;
    result.now = (now - from) / period * period + period;
    return result;
}

std::string wave::vcd(const std::string& comment) const {
    std::string text = fmt::format("$comment {} $end\n$timescale 1 ns $end\n", comment);
    for (std::size_t i = 0; i < names.size(); ++i)
        text += fmt::format("$var wire 1 {:c} {} $end\n", static_cast<char>('!' + i), names[i]);
    text += "$enddefinitions $end\n";
    unsigned last = ~changes.begin()->second;
    for (const auto& [time, levels] : changes) {
        text += fmt::format("#{}", time);
        for (std::size_t i = 0; i < names.size(); ++i)
            if (((levels ^ last) >> i & 1) != 0)
                text += fmt::format(" {}{:c}", levels >> i & 1, static_cast<char>('!' + i));
        text += '\n';
        last = levels;
    }
    return text + fmt::format("#{}\n", now + 1000);
}

std::string wave::csv(const std::string& time_heading, double start) const {
    std::string text = fmt::format("{},{}\n", time_heading, fmt::join(names, ","));
    for (const auto& [time, levels] : changes) {
        text += fmt::format("{:.9f}", start + static_cast<double>(time) * 1e-9);
        for (std::size_t i = 0; i < names.size(); ++i)
            text += fmt::format(",{}", levels >> i & 1);
        text += '\n';
    }
    return text;
}

std::string wave::in_volts(std::int64_t period, std::int64_t ramp, double high) const {
    std::string text = fmt::format("Time (s),{} (V)\n", fmt::join(names, " (V),"));
    for (std::int64_t time = 0; time <= now + ramp + period; time += period) {
        text += fmt::format("{}e-9", time);
        // The mean of the logic level over one ramp's length.
        const std::int64_t from = std::max<std::int64_t>(time - ramp / 2, 0);
        for (std::size_t channel = 0; channel < names.size(); ++channel) {
            std::int64_t time_high = 0;
            for (std::int64_t at = from; at < from + ramp;) {
                const auto next = changes.upper_bound(at);
                const std::int64_t until =
                    next == changes.end() ? from + ramp : std::min(next->first, from + ramp);
                time_high += (std::prev(next)->second >> channel & 1) != 0 ? until - at : 0;
                at = until;
            }
            text += fmt::format(",{:.3f}", high * static_cast<double>(time_high) / static_cast<double>(ramp));
        }
        text += '\n';
    }
    return text;
}

std::string wave::samples(std::int64_t period) const {
    std::string bytes;
    for (std::int64_t time = 0; time <= now + period; time += period)
        bytes += static_cast<char>(levels_at(time));
    return bytes;
}

wave i2c_wave(std::vector<std::string> names) {
    return {std::move(names), 0b11};
}

wave spi_wave(std::vector<std::string> names) {
    return {std::move(names), 0b100};
}

} // namespace oledsim::test
