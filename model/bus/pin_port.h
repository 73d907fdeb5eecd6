// A display's pins: hands each change to the slave for its bus, and watches RES#.
#pragma once

#include "model/bus/i2c_slave.h"
#include "model/bus/parallel_slave.h"
#include "model/bus/spi_slave.h"
#include "model/checks/sampling_checks.h"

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

    /// See timing_checks::set_scope().
    void set_scope(timing_scope scope);

    /// Takes the ramp and the leeway of the edge that follows.
    void prepare_for(const pin_change& edge) {
        ramp_ = edge.ramp;
        leeway_ = edge.leeway;
    }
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
    /// The same for each edge in turn.
    void drive(const std::vector<pin_change>& edges);
    /// Never during a recording, which holds the real display's answers.
    bool pulls_sda_low() const { return i2c_.pulls_sda_low() && !display_.traits().recorded; }
    /// With the display's answer to a read on a parallel bus.
    pin_levels wires_at(picoseconds time) const {
        return answer().is_valid_at(time) ? wires_.with_byte(answer().value) : wires_;
    }
    const read_answer& answer() const { return parallel_.answer(); }

    /// Whole SPI bytes went by while CS# was high.
    void pass_deselected(std::size_t bytes) { clock_edges_ += edges_in_byte * bytes; }

    void set_rails(picoseconds now, const rail_levels& given);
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
    static constexpr std::uint64_t edges_in_byte = 16;

    void change_wires(picoseconds now, pin_levels wires);
    /// Drives edges for as long as they concern only the slave, and returns the first that is left. Each
    /// slave gets a loop of its own, as does one that answers.
    template <bus_kind Like, bool Answers>
    const pin_change* drive_slave(const pin_change* first, const pin_change* end);
    template <class Slave>
    void hurry(Slave& slave, edge_cursor& edges);
    void pass_to_slave(bus_kind bus, picoseconds began, picoseconds now, pin_levels before, pin_levels after);
    void pass_to_parallel(picoseconds began, picoseconds now, pin_levels before, pin_levels after);
    void reset_changed(picoseconds now, bool held);
    /// These take back the verdicts that rest on too few samples, and on a guessed pin.
    void weigh_sampling();
    void weigh_guesses();
    /// Makes a broken limit a warning that holds under `condition`.
    void doubt_failure(interval which, const std::string& condition, const std::string& advice);
    void judge_silence(picoseconds now);
    void announce(picoseconds now);
    /// The edges that the display's answer to a read has made before `now`.
    void announce_answer(picoseconds now);
    void abort_transfers();

    display& display_;
    bus_kind bus_;
    timing_checks timing_;
    i2c_target target_;
    i2c_slave i2c_;
    spi_slave spi_;
    parallel_slave parallel_;

    pin_levels wires_;
    picoseconds ramp_{};
    picoseconds announced_ramp_{};
    leeway_time leeway_{};
    leeway_time announced_leeway_{};
    picoseconds announced_at_{};
    bool announces_ = false;
    /// Counted only as far as a byte has.
    std::uint64_t clock_edges_ = 0;
    std::optional<picoseconds> reset_began_;
    /// RES# chatters while a real board powers up, so of a recording's pulses before the first command only
    /// the longest is judged (its end and length), and none if RES# was low from the start.
    std::optional<std::pair<picoseconds, picoseconds>> opening_reset_;
    bool reset_from_start_ = false;

    sampling_checks sampling_;
};

} // namespace oledsim
