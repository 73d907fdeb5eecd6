#include "model/bus/spi_slave.h"

#include <fmt/format.h>

#include <bitset>

namespace oledsim {

void spi_slave::abort(int stray_clocks) {
    bits_ = 0;
    clocks_in_window_ = 0;
    stray_clocks_ = stray_clocks;
    word_in_window_ = falls_first_ = word_awaits_fall_ = false;
    rose_at_ = fell_at_ = std::nullopt;
    timing_.close();
}

void spi_slave::select(picoseconds now) {
    abort();
    selected_at_ = now;
    display_.mark_boundary();
}

void spi_slave::deselect(picoseconds now) {
    if (rose_at_)
        timing_.measure(interval::spi_cs_hold, now, began_ - *rose_at_);
    // A byte-wide SPI controller pads its last 9-bit word, and a board chatters as it powers up.
    const bool padding = word_in_window_ && clocks_in_window_ % 8 == 0;
    const bool chatter =
        (display_.traits().recorded || (display_.traits().emulated && bits_ <= 2)) && !ever_took_word_;
    most_loose_bits_ = std::max(most_loose_bits_, bits_);
    if (rose_at_)
        ++(bits_ > 0 && !padding ? cut_windows_ : whole_windows_);
    if (bits_ > 0)
        display_.record().add({display_.at(now), item_kind::loose_bits,
                               static_cast<std::uint8_t>(shift_ & ((1U << bits_) - 1)),
                               static_cast<std::uint8_t>(bits_), false, !padding && !chatter});
    display_.mark_boundary();
    if (bits_ > 0 && !padding && !chatter)
        display_.log().add(finding_code::spi_partial_byte, 0, [&] {
            return occurrence{display_.at(now),
                              fmt::format("CS# rose after {} of a word's {} clocks, so the word is lost",
                                          bits_, word_bits_),
                              {}};
        });
    bits_ = 0;
}

void spi_slave::hurry(edge_cursor& edges) {
    constexpr bit_intervals names{interval::spi_high,       interval::spi_low,       interval::spi_cycle,
                                  interval::spi_data_setup, interval::spi_data_hold, true};
    const steady_bits taken = take_steady_bits(edges, timing_, names, *rose_at_, word_bits_ - bits_,
                                               display_.traits().resolution + picoseconds{1});
    if (taken.count == 0)
        return;
    shift_ = taken.shifted_into(shift_);
    falling_shift_ = falling_shift_ << taken.count | taken.values >> 1;
    launches_ += std::bitset<16>{taken.changes()}.count();
    clocks_in_window_ += taken.count;
    bits_ += taken.count;
    fell_at_ = taken.fell_at;
    rose_at_ = data_read_at_ = began_ = taken.rose_at;
    if (bits_ >= 7)
        dc_at_seventh_clock_ = edges.wires[pin::dc];
    if (bits_ == word_bits_)
        end_word(taken.rose_at, edges.wires[pin::dc]);
}

void spi_slave::end_word(picoseconds now, bool dc) {
    take_word(now, dc);
    word_awaits_fall_ = !falls_first_;
    if (falls_first_)
        display_.record().set_falling_edges(static_cast<std::uint8_t>(falling_shift_));
}

void spi_slave::finish() {
    // A short but sound setup also hides within one sample, but then some changes fall in the sample before.
    constexpr std::uint64_t least_launches = 32;
    if (launches_ < least_launches || launches_at_rise_ * 2 < launches_ || launches_before_rise_ > 0 ||
        (launches_at_rise_ + launches_after_rise_) * 10 < launches_ * 9)
        return;
    finding_log& log = display_.log();
    log.add(finding_code::spi_mode, {first_launch_at_rise_,
                                     "SDIN changes just as SCLK rises, bit after bit: that is SPI mode 1 or "
                                     "2, and the chip reads on that edge",
                                     {}});
    for (const interval which : {interval::spi_data_setup, interval::spi_data_hold})
        if (finding* broken = log.find(code_of(which)); broken != nullptr && !broken->follows_from)
            broken->follows_from = finding_code::spi_mode;
}

occurrence spi_slave::explain_silence(const origin& end) const {
    if (most_loose_bits_ == 0 && bits_ == 0)
        return {end, "CS# was high whenever SCLK ran", "Pull CS# low for each transfer, or tie it low."};
    return {
        end,
        fmt::format("CS# was never low for more than {} of a word's {} clocks",
                    std::max(most_loose_bits_, bits_), word_bits_),
        fmt::format("Set the word length to {} bits, and keep CS# low until the word is out.", word_bits_)};
}

void spi_slave::take_word(picoseconds now, bool dc) {
    bits_ = 0;
    word_in_window_ = ever_took_word_ = true;
    timing_.open(now);
    const auto value = static_cast<std::uint8_t>(shift_);
    if (word_bits_ == 9) {
        display_.write(now, (shift_ & 0x100) != 0 ? byte_kind::data : byte_kind::command, value);
        return;
    }
    if (dc_set_at_)
        timing_.measure(interval::spi_dc_setup, now, began_ - *dc_set_at_);
    dc_set_at_.reset();
    dc_read_at_ = now;
    // A change within the last clock period is a matter for t_as.
    if (dc != dc_at_first_clock_ && dc == dc_at_seventh_clock_) {
        display_.record().flaw_next();
        display_.log().add(finding_code::spi_dc_mid_byte, 0, [&] {
            return occurrence{display_.at(now),
                              fmt::format("D/C# {} while {:02X} was on the wire, so it was taken as {}",
                                          dc ? "rose" : "fell", value, dc ? "picture data" : "a command"),
                              {}};
        });
    }
    display_.write(now, dc ? byte_kind::data : byte_kind::command, value);
}

void spi_slave::dc_changed(picoseconds now) {
    if (dc_read_at_ && is_tie(now - *dc_read_at_))
        timing_.measure_tie(interval::spi_dc_setup, interval::spi_dc_hold, now);
    else if (dc_read_at_)
        timing_.measure(interval::spi_dc_hold, now, began_ - *dc_read_at_);
    dc_read_at_.reset();
    dc_set_at_ = now;
}

} // namespace oledsim
