#include "model/systemc/sc_display.h"

#include <cmath>

namespace oledsim {
namespace {

double tick_in_picoseconds() {
    return sc_core::sc_get_time_resolution() / sc_core::sc_time{1, sc_core::SC_SEC} * 1e12;
}

/// X is a driven 1 against a pulled 0, and the open drain wins.
bool is_high(const sc_dt::sc_logic& level) {
    return level.value() == sc_dt::Log_1 || level.value() == sc_dt::Log_Z;
}

template <class Port>
auto* wire_of(Port& port) {
    return port.size() > 0 ? port[0] : nullptr;
}

} // namespace

sc_core::sc_time to_sc_time(picoseconds time) {
    const double tick = tick_in_picoseconds();
    // Rounded up, so that a wait never ends early under a coarse time resolution.
    const auto ticks = tick > 0.5 ? (time.count() + std::llround(tick) - 1) / std::llround(tick)
                                  : time.count() * std::llround(1 / tick);
    return sc_core::sc_time::from_value(static_cast<sc_core::sc_time::value_type>(ticks));
}

sc_display::sc_display(const sc_core::sc_module_name& name, std::shared_ptr<const module_spec> spec,
                       const display_settings& settings)
    : sc_module{name}, spec_{std::move(spec)}, display_{*spec_, settings.oscillator}, port_{
                                                                                          display_,
                                                                                          settings.bus,
                                                                                          settings.address} {
    SC_HAS_PROCESS(sc_display);
    SC_METHOD(on_rails);
    sensitive << vdd << vbat << vcc;
    SC_METHOD(on_pins);
    sensitive << scl << sda << sa0 << sclk << sdin << cs_n << dc << res_n << input_begins_;
    SC_METHOD(drive_fr);
    sensitive << fr_changes_;
}

void sc_display::end_of_elaboration() {
    picoseconds_per_tick_ = std::llround(tick_in_picoseconds());
    ticks_per_picosecond_ = std::llround(1 / tick_in_picoseconds());
    has_fr_ = fr.size() > 0;
    wired_[pin::res_n] = wire_of(res_n);
    if (port_.bus() == bus_kind::i2c) {
        scl_wire_ = wire_of(scl);
        sda_wire_ = wire_of(sda);
        sa0_wire_ = wire_of(sa0);
    } else {
        wired_[pin::clock] = wire_of(sclk);
        wired_[pin::data] = wire_of(sdin);
        wired_[pin::cs_n] = wire_of(cs_n);
        wired_[pin::dc] = wire_of(dc);
    }
}

picoseconds sc_display::now() const {
    const auto ticks = static_cast<std::int64_t>(sc_core::sc_time_stamp().value());
    return picoseconds{picoseconds_per_tick_ > 0 ? ticks * picoseconds_per_tick_
                                                 : ticks / ticks_per_picosecond_};
}

void sc_display::begin_input(const input_traits& traits) {
    next_input_ = traits;
    input_begins_.notify(sc_core::SC_ZERO_TIME);
}

pin_levels sc_display::read_pins() const {
    pin_levels levels = pin_levels::idle(port_.bus()).with(pin::cs_n, false);
    for (const pin which : all_pins)
        if (wired_[which] != nullptr)
            levels = levels.with(which, wired_[which]->read());
    if (scl_wire_ != nullptr)
        levels = levels.with(pin::clock, is_high(scl_wire_->read()));
    if (sda_wire_ != nullptr)
        levels = levels.with(pin::data, is_high(sda_wire_->read()));
    return levels;
}

void sc_display::on_pins() {
    if (sa0_wire_ != nullptr)
        port_.target().set_address(sa0_wire_->read() ? i2c_address::sa0_high : i2c_address::sa0_low);
    if (next_input_) {
        port_.begin_input(now(), *next_input_, read_pins());
        next_input_.reset();
    } else {
        port_.set_wires(now(), read_pins());
    }
    if (sda_wire_ != nullptr && port_.pulls_sda_low() != pulling_) {
        pulling_ = !pulling_;
        sda_wire_->write(pulling_ ? sc_dt::SC_LOGIC_0 : sc_dt::SC_LOGIC_Z);
    }
    follow_scan();
}

void sc_display::on_rails() {
    if (vdd.size() + vbat.size() + vcc.size() == 0)
        return;
    rail_levels rails;
    rails[rail::vdd] = vdd.size() > 0 ? volts{vdd->read()} : spec_->rails[rail::vdd]->usual;
    rails[rail::vbat] = {vbat.size() > 0 ? vbat->read() : 0};
    rails[rail::vcc] = {vcc.size() > 0 ? vcc->read() : 0};
    if (rails_read_)
        port_.set_rails(now(), rails);
    else
        port_.assume_rails(rails);
    rails_read_ = true;
    follow_scan();
}

void sc_display::play(const std::vector<pin_change>& edges) {
    for (const pin_change& edge : edges)
        port_.drive(edge.time, edge.levels);
    follow_scan();
}

void sc_display::follow_scan() {
    if (has_fr_ && display_.state().next_fr_edge() != fr_due_)
        fr_changes_.notify(sc_core::SC_ZERO_TIME);
}

void sc_display::drive_fr() {
    if (!has_fr_)
        return;
    display_.advance(now());
    fr->write(display_.state().fr());
    fr_due_ = display_.state().next_fr_edge();
    if (fr_due_ != never)
        fr_changes_.notify(to_sc_time(fr_due_ - now()));
}

picture sc_display::glass() {
    display_.advance(now());
    return display_.state().last_frame();
}

} // namespace oledsim
