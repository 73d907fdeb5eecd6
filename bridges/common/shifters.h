// The part that every I2C and every SPI unit has: it puts words on two pins, edge by edge.
#pragma once

#include "bridges/common/processor.h"

namespace oledsim::bridge {

/// A unit's clock and data line, wherever the processor routes them.
class bus_pins {
public:
    bus_pins() = default;
    bus_pins(const bus_pins&) = delete;
    bus_pins& operator=(const bus_pins&) = delete;
    virtual ~bus_pins() = default;

    virtual void put(picoseconds time, bool clock, bool data) = 0;
    /// Nothing while the line is on no pin.
    virtual std::optional<pin_number> pin_of(pin line) const = 0;

    bool reach_display(const wires& board) const {
        const auto clock = pin_of(pin::clock);
        return clock && board.role_of(*clock) == pin::clock;
    }
};

/// A byte or a word, and the code that wrote it.
struct outgoing {
    unsigned value = 0;
    /// 0 leaves the place as it is.
    place_id from{};
};

struct i2c_pace {
    picoseconds low{};
    picoseconds high{};
    /// From the fall of SCL to the change of SDA.
    picoseconds hold{};
    /// How far off `low` and `hold` together may be, and `high`.
    picoseconds low_leeway{};
    picoseconds high_leeway{};
};

class i2c_shifter {
public:
    enum class operation : std::uint8_t { start, stop, write, read };

    /// `done` is called as each operation ends. `acknowledges` is asked at the end of a byte that is read.
    i2c_shifter(rig& board, bus_pins& lines, std::function<void(operation)> done,
                std::function<bool()> acknowledges);

    void begin(operation what, picoseconds time, const i2c_pace& pace, outgoing byte = {});
    /// Lets go of both lines.
    void abort(picoseconds time);

    bool busy() const { return timer_.is_set(); }
    /// Between START and STOP.
    bool owns_bus() const { return owns_bus_; }
    /// Of the last byte.
    std::uint8_t byte() const { return static_cast<std::uint8_t>(shift_ >> 1); }
    bool acknowledged() const { return (shift_ & 1) == 0; }

private:
    enum class step : std::uint8_t { set_data, raise_clock, end_high, end_start };

    void wait(picoseconds from, picoseconds length, picoseconds leeway, step next);
    void advance();
    bool next_bit() const;

    rig& board_;
    bus_pins& lines_;
    std::function<void(operation)> done_;
    std::function<bool()> acknowledges_;
    timer timer_;

    operation what_ = operation::stop;
    step step_ = step::set_data;
    i2c_pace pace_;
    bool owns_bus_ = false;
    bool data_ = true;
    unsigned value_ = 0;
    unsigned shift_ = 0;
    int bit_ = 0;
};

struct spi_format {
    picoseconds half_period{};
    bool idles_high = false;
    /// Data changes on the leading edge: CPHA.
    bool late = false;
    bool lsb_first = false;
    int bits = 8;
};

class spi_shifter {
public:
    spi_shifter(rig& board, bus_pins& lines, std::function<void()> done);
    spi_shifter(const spi_shifter&) = delete;
    spi_shifter& operator=(const spi_shifter&) = delete;
    ~spi_shifter() { abort(); }

    void send(picoseconds time, const spi_format& format, outgoing word);
    /// Puts the clock at its idle level, unless a word is on its way.
    void rest(picoseconds time, bool idles_high);
    void abort();

    bool busy() const { return timer_.is_set(); }
    unsigned word() const { return word_; }

    /// The word in the unit's buffer, if it has one.
    std::optional<unsigned> following;

private:
    void advance();
    void control_moved(pin which, picoseconds time);

    rig& board_;
    bus_pins& lines_;
    std::function<void()> done_;
    timer timer_;

    spi_format format_;
    unsigned word_ = 0;
    picoseconds began_{};
    /// In half periods.
    int step_ = 0;
    int rises_ = 0;
    bool data_ = false;
    bool watching_ = false;
};

} // namespace oledsim::bridge
