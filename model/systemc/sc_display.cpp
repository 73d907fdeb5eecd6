#include "model/systemc/sc_display.h"

#include <cmath>
#include <utility>

namespace oledsim {
namespace {

double tick_in_picoseconds() {
    return sc_core::sc_get_time_resolution() / sc_core::sc_time{1, sc_core::SC_SEC} * 1e12;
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
    sensitive << scl << sda << sa0 << sclk << sdin << cs_n << dc << res_n << wr_n << rd_n << e << rw << d_in
              << input_begins_;
    SC_METHOD(drive_answer);
    sensitive << answer_changes_;
    SC_METHOD(drive_scan);
    sensitive << scan_changes_;
}

void sc_display::end_of_elaboration() {
    picoseconds_per_tick_ = std::llround(tick_in_picoseconds());
    ticks_per_picosecond_ = std::llround(1 / tick_in_picoseconds());
    unbound_rails_ = display_.state().rails();
    if (const int by_row = com.size() + phase.size() + seg.size() + wide_seg.size();
        fr.size() + dclk.size() + by_row > 0)
        display_.add_observer(tap_.emplace(dclk.size() > 0 ? scan_detail::clocks
                                           : by_row > 0    ? scan_detail::phases
                                                           : scan_detail::frames));
    const auto connect = [&](pin which, optional_in<bool>& port) {
        if (port.size() > 0 && !role_name(which, port_.bus()).empty())
            wired_.emplace_back(which, port[0]);
    };
    connect(pin::res_n, res_n);
    connect(pin::cs_n, cs_n);
    connect(pin::dc, dc);
    if (port_.bus() == bus_kind::i2c) {
        scl_wire_ = wire_of(scl);
        sda_wire_ = wire_of(sda);
        sa0_wire_ = wire_of(sa0);
    } else if (is_parallel(port_.bus())) {
        connect(pin::clock, port_.bus() == bus_kind::m6800 ? e : wr_n);
        connect(pin::read, port_.bus() == bus_kind::m6800 ? rw : rd_n);
        data_wires_ = wire_of(d_in);
    } else {
        connect(pin::clock, sclk);
        connect(pin::data, sdin);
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

// A resolved wire is X until something drives it, and is then idle. Later, X is a driven 1 against a pulled
// 0, and the open drain wins.
bool sc_display::is_high(const sc_dt::sc_logic& level, pin which) {
    if (level.value() == sc_dt::Log_X)
        return !driven_[which];
    driven_ = driven_.with(which, true);
    return level.value() != sc_dt::Log_0;
}

pin_levels sc_display::read_pins() {
    pin_levels levels = pin_levels::idle(port_.bus()).with(pin::cs_n, false);
    for (const auto& [which, wire] : wired_)
        levels = levels.with(which, wire->read());
    if (data_wires_ != nullptr)
        levels = levels.with_byte(static_cast<std::uint8_t>(data_wires_->read()));
    if (scl_wire_ != nullptr)
        levels = levels.with(pin::clock, is_high(scl_wire_->read(), pin::clock));
    if (sda_wire_ != nullptr)
        levels = levels.with(pin::data, is_high(sda_wire_->read(), pin::data));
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
    if (d_out.size() > 0)
        answer_changes_.notify(sc_core::SC_ZERO_TIME);
    follow_scan();
}

void sc_display::drive_answer() {
    if (d_out.size() == 0)
        return;
    const read_answer& answer = port_.answer();
    const picoseconds time = now();
    d_out->write(answer.is_valid_at(time) ? sc_dt::sc_lv<8>{unsigned{answer.value}}
                                          : sc_dt::sc_lv<8>{sc_dt::SC_LOGIC_Z});
    if (const picoseconds next = time < answer.from ? answer.from : answer.until;
        next != never && next > time)
        answer_changes_.notify(to_sc_time(next - time));
}

void sc_display::on_rails() {
    if (vdd.size() + vbat.size() + vcc.size() == 0)
        return;
    rail_levels rails;
    const volts usual_vdd =
        is_on(unbound_rails_[rail::vdd]) ? unbound_rails_[rail::vdd] : spec_->rails[rail::vdd]->usual;
    rails[rail::vdd] = vdd.size() > 0 ? volts{vdd->read()} : usual_vdd;
    const bool powered = is_on(without_remnants(rails)[rail::vdd]);
    for (const auto& [which, port] : {std::pair{rail::vbat, &vbat}, {rail::vcc, &vcc}})
        rails[which] = port->size() > 0 ? volts{(*port)->read()} : powered ? unbound_rails_[which] : volts{};
    if (rails_read_)
        port_.set_rails(now(), rails);
    else
        port_.assume_rails(rails);
    rails_read_ = true;
    follow_scan();
}

void sc_display::play(const std::vector<pin_change>& edges) {
    port_.drive(edges);
    follow_scan();
}

void sc_display::follow_scan() {
    if (tap_ && std::min(tap_->next_change(), tap_->next_due(display_.state())) < scan_due_)
        scan_changes_.notify(sc_core::SC_ZERO_TIME);
}

void sc_display::drive_scan() {
    if (!tap_)
        return;
    const picoseconds time = now();
    display_.advance(time);
    while (tap_->next_change() <= time)
        tap_->take();
    const scan_levels& levels = tap_->levels();
    const auto write = [](auto& port, const auto& value) {
        if (port.size() > 0)
            port->write(value);
    };
    write(fr, levels.fr);
    write(dclk, levels.dclk);
    write(com, levels.com);
    write(phase, static_cast<int>(levels.phase));
    if (seg.size() + wide_seg.size() > 0 && levels.seg != std::exchange(seg_written_, levels.seg)) {
        const std::string bits = levels.seg.to_string();
        write(seg, sc_dt::sc_bv<page_ram::max_segs>{bits.c_str() + most_segs - page_ram::max_segs});
        write(wide_seg, sc_dt::sc_bv<most_segs>{bits.c_str()});
    }
    scan_due_ = std::min(tap_->next_change(), tap_->next_due(display_.state()));
    if (scan_due_ != never)
        scan_changes_.notify(to_sc_time(scan_due_ - time));
}

picture sc_display::glass() {
    display_.advance(now());
    return display_.state().last_frame();
}

} // namespace oledsim
