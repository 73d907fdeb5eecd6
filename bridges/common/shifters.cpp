#include "bridges/common/shifters.h"

#include <fmt/format.h>

#include <utility>

namespace oledsim::bridge {

i2c_shifter::i2c_shifter(rig& board, bus_pins& lines, std::function<void(operation)> done,
                         std::function<bool()> acknowledges)
    : board_{board}, lines_{lines}, done_{std::move(done)},
      acknowledges_{std::move(acknowledges)}, timer_{board.time, [this] { advance(); }} {}

void i2c_shifter::begin(operation what, picoseconds time, const i2c_pace& pace, outgoing byte) {
    what_ = what;
    pace_ = pace;
    value_ = byte.value;
    shift_ = 0;
    bit_ = 0;
    if (lines_.reach_display(board_.pins)) {
        board_.pins.add_processor_leeway();
        if (byte.from != place_id{})
            board_.out.set_place(byte.from);
    }
    // The low time also serves as the pause before a START, and as its setup time.
    if (what == operation::start && !std::exchange(owns_bus_, true))
        wait(time, pace.low, pace.low_leeway, step::end_high);
    else
        wait(time, pace.hold, pace.low_leeway, step::set_data);
}

void i2c_shifter::abort(picoseconds time) {
    timer_.cancel();
    owns_bus_ = false;
    data_ = true;
    lines_.put(time, true, true);
}

void i2c_shifter::wait(picoseconds from, picoseconds length, picoseconds leeway, step next) {
    if (leeway > picoseconds{} && lines_.reach_display(board_.pins))
        board_.pins.add_leeway(leeway);
    step_ = next;
    const bool in_a_byte = (what_ == operation::write || what_ == operation::read) && bit_ < 8;
    // The acknowledge of a byte that is read rests on a register, so the last bit is taken step by step.
    timer_.set(from + length,
               from + length + (in_a_byte ? (7 - bit_) * (pace_.low + pace_.high) : picoseconds{}));
}

bool i2c_shifter::next_bit() const {
    switch (what_) {
    case operation::start: return true;
    case operation::stop: return false;
    case operation::write: return bit_ == 8 || (value_ >> (7 - bit_) & 1) != 0;
    case operation::read: break;
    }
    return bit_ < 8 || !acknowledges_();
}

void i2c_shifter::advance() {
    const picoseconds now = board_.time.now();
    if (step_ == step::set_data) {
        lines_.put(now, false, data_ = next_bit());
        wait(now, pace_.low - pace_.hold, {}, step::raise_clock);
    } else if (step_ == step::raise_clock) {
        lines_.put(now, true, data_);
        const bool sets_up_start = what_ == operation::start;
        wait(now, sets_up_start ? pace_.low : pace_.high,
             sets_up_start ? pace_.low_leeway : pace_.high_leeway, step::end_high);
    } else if (what_ == operation::start && step_ == step::end_high) {
        lines_.put(now, true, data_ = false);
        wait(now, pace_.high, pace_.high_leeway, step::end_start);
    } else if (what_ == operation::start || what_ == operation::stop) {
        owns_bus_ = what_ == operation::start;
        lines_.put(now, !owns_bus_, data_ = !owns_bus_);
        done_(what_);
    } else {
        const auto sda = lines_.pin_of(pin::data);
        shift_ = shift_ << 1 | ((sda ? board_.pins.level(*sda) : data_) ? 1U : 0U);
        lines_.put(now, false, data_);
        if (++bit_ == 9)
            done_(what_);
        else
            wait(now, pace_.hold, pace_.low_leeway, step::set_data);
    }
}

spi_shifter::spi_shifter(rig& board, bus_pins& lines, std::function<void()> done)
    : board_{board}, lines_{lines}, done_{std::move(done)}, timer_{board.time, [this] { advance(); }} {}

void spi_shifter::send(picoseconds time, const spi_format& format, outgoing word) {
    format_ = format;
    word_ = word.value;
    began_ = time;
    step_ = rises_ = 0;
    if (lines_.reach_display(board_.pins)) {
        board_.pins.add_processor_leeway();
        if (word.from != place_id{})
            board_.out.set_place(word.from);
        watching_ = true;
        board_.pins.on_control = [this](pin which, picoseconds at) { control_moved(which, at); };
    }
    timer_.set(time, time + 2 * format.bits * format.half_period);
}

void spi_shifter::rest(picoseconds time, bool idles_high) {
    if (!busy())
        lines_.put(time, idles_high, data_);
}

void spi_shifter::abort() {
    timer_.cancel();
    if (std::exchange(watching_, false))
        board_.pins.on_control = nullptr;
}

void spi_shifter::advance() {
    const int last = 2 * format_.bits;
    const bool clock = format_.idles_high != (step_ % 2 == 1);
    if (step_ < last && (step_ % 2 == 1) == format_.late)
        data_ = (word_ >> (format_.lsb_first ? step_ / 2 : format_.bits - 1 - step_ / 2) & 1) != 0;
    rises_ += clock && step_ > 0 ? 1 : 0;
    lines_.put(board_.time.now(), clock, data_);
    if (++step_ > last)
        done_();
    else
        timer_.set(began_ + step_ * format_.half_period, began_ + last * format_.half_period);
}

// The display sees for itself a change among a byte's first seven clocks. Before them it cannot.
void spi_shifter::control_moved(pin which, picoseconds time) {
    const bool is_out = rises_ == format_.bits;
    if (!busy() || (is_out && !following))
        return;
    const unsigned word = is_out ? *following : word_;
    const int rises = is_out ? 0 : rises_;
    const pin_levels levels = board_.pins.display()->levels();
    if (which == pin::cs_n && levels[pin::cs_n] && rises == 0)
        board_.out.report(finding_code::spi_partial_byte, time, board_.code.here(),
                          fmt::format("CS# rose before {:02X} had left the SPI, so it is lost", word));
    if (which == pin::dc && !levels[pin::cs_n] && (rises == 0 || rises == format_.bits - 1))
        board_.out.report(finding_code::spi_dc_mid_byte, time, board_.code.here(),
                          fmt::format("D/C# changed before {:02X} had left the SPI, so it was taken as {}",
                                      word, levels[pin::dc] ? "picture data" : "a command"));
}

} // namespace oledsim::bridge
