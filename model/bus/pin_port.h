// A display's pins: hands each change to the slave for its bus, and watches RES# and the sample rate.
#pragma once

#include "model/bus/i2c_slave.h"
#include "model/bus/spi_slave.h"

namespace oledsim {

struct display_settings {
    /// What the BS pins select.
    bus_kind bus = bus_kind::i2c;
    i2c_address address = i2c_address::sa0_low;
    oscillator_speed oscillator = oscillator_speed::typical;
};

class pin_port {
public:
    pin_port(display& panel, bus_kind bus, i2c_address address = i2c_address::sa0_low);
    pin_port(const pin_port&) = delete;
    pin_port& operator=(const pin_port&) = delete;

    /// Begins an input whose pins stand at `levels`; getting there makes no edges.
    void begin_input(picoseconds now, const input_traits& traits, pin_levels levels);
    void set_source(source_line source);

    /// The levels on the wires, after every change of this instant.
    void set_wires(picoseconds now, pin_levels wires) {
        if (wires != wires_)
            change_wires(now, wires);
    }
    /// The levels that the master drives, where nobody else resolves the open-drain SDA.
    void drive(picoseconds now, pin_levels master) {
        set_wires(now, pulls_sda_low() ? master.with(pin::data, false) : master);
        if (bus_ == bus_kind::i2c)
            set_wires(now, pulls_sda_low() ? master.with(pin::data, false) : master);
    }
    /// Never during a recording, which holds the real display's answers.
    bool pulls_sda_low() const { return i2c_.pulls_sda_low() && !display_.traits().recorded; }
    pin_levels wires() const { return wires_; }

    /// Whole SPI bytes went by while CS# was high.
    void pass_deselected(std::size_t bytes) { clock_edges_ += 16 * bytes; }

    void set_rails(picoseconds now, const rail_levels& rails);
    void assume_rails(const rail_levels& rails);
    void state_edge_rates(picoseconds now, const edge_rates& rates);

    /// Ends the input, makes the last checks and returns the final picture.
    picture finish(picoseconds now);

    /// Shows `look` how things would stand after finish(), and then carries on as if nothing had happened.
    void preview(picoseconds now, const std::function<void(const picture&)>& look);

    bus_kind bus() const { return bus_; }
    /// For I2C traffic that arrives as bytes.
    i2c_target& target() { return target_; }
    const timing_checks& timing() const { return timing_; }

private:
    void change_wires(picoseconds now, pin_levels wires);
    void reset_changed(picoseconds now, bool held);
    void count_clock(picoseconds now);
    void judge_sample_rate();
    void judge_silence(picoseconds now);
    void announce(picoseconds now);

    display& display_;
    bus_kind bus_;
    timing_checks timing_;
    i2c_target target_;
    i2c_slave i2c_;
    spi_slave spi_;

    pin_levels wires_;
    bool announces_ = false;
    std::uint64_t clock_edges_ = 0;
    std::optional<picoseconds> reset_began_;
    /// RES# chatters while a real board powers up, so of a recording's pulses before the first command only
    /// the longest is judged (its end and length), and none if RES# was low from the start.
    std::optional<std::pair<picoseconds, picoseconds>> opening_reset_;
    bool reset_from_start_ = false;

    /// A clock period under this has too few samples; 0 for an exact input.
    picoseconds coarse_period_{};
    picoseconds last_clock_{};
    std::uint64_t clocks_ = 0;
    std::uint64_t coarse_clocks_ = 0;
    picoseconds coarse_total_{};
    origin first_coarse_;
};

} // namespace oledsim
