#include "model/bus/pin_port.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace oledsim {

pin_port::pin_port(display& panel, bus_kind bus, i2c_address address)
    : display_{panel}, bus_{bus}, timing_{panel.log()}, target_{panel, address}, i2c_{target_, timing_},
      spi_{bus, panel, timing_}, parallel_{bus, panel, timing_}, wires_{pin_levels::idle(bus)} {
    timing_.set_limits(panel.state().spec().limits(bus, panel.state().rails()[rail::vdd]));
}

void pin_port::begin_input(picoseconds now, const input_traits& traits, pin_levels levels) {
    const auto& watchers = display_.observers();
    announces_ =
        std::any_of(watchers.begin(), watchers.end(), [](const observer* o) { return o->wants_pins(); });
    display_.begin_input(traits);
    timing_.begin_input(traits.resolution, traits.scope);
    sampling_.begin_input(traits.resolution, bus_);
    abort_transfers();
    spi_.abort(traits.stray_clocks);
    reset_began_.reset();
    clock_edges_ = 0;
    wires_ = levels;
    announce(now);
    display_.set_reset(now, !levels[pin::res_n]);
}

void pin_port::abort_transfers() {
    i2c_.abort();
    spi_.abort();
    parallel_.abort();
}

void pin_port::set_source(source_line source) {
    display_.set_source(source);
    timing_.set_source(source);
}

void pin_port::set_scope(timing_scope scope) {
    display_.set_scope(scope);
    timing_.set_scope(scope);
}

void pin_port::change_wires(picoseconds now, pin_levels wires) {
    const pin_levels before = wires_;
    if (announces_)
        announce_answer(now);
    wires_ = wires;
    if (announces_)
        announce(now);
    if (leeway_ != leeway_time{})
        timing_.add_leeway(now, std::exchange(leeway_, {}));
    if ((before ^ wires)[pin::res_n])
        reset_changed(now, !wires[pin::res_n]);
    clock_edges_ += (before ^ wires)[pin::clock] ? 1 : 0;
    pass_to_slave(bus_, now - ramp_, now, before, wires);
}

[[gnu::always_inline]] inline void pin_port::pass_to_slave(bus_kind bus, picoseconds began, picoseconds now,
                                                           pin_levels before, pin_levels after) {
    if (is_parallel(bus))
        return pass_to_parallel(began, now, before, after);
    if (sampling_.is_needed())
        sampling_.on_change(began, display_.at(now), before ^ after, after);
    if (bus == bus_kind::i2c)
        i2c_.on_change(began, now, before, after);
    else
        spi_.on_change(began, now, before, after);
}

void pin_port::pass_to_parallel(picoseconds began, picoseconds now, pin_levels before, pin_levels after) {
    // Whichever line strobes is the clock.
    const auto as_clock = [&](pin_levels levels) {
        return pin_levels{}.with(pin::clock, access_of(levels, bus_) != bus_access::none);
    };
    if (sampling_.is_needed())
        sampling_.on_change(began, display_.at(now), as_clock(before) ^ as_clock(after), as_clock(after));
    parallel_.on_change(began, now, before, after);
}

template <class Slave>
[[gnu::always_inline]] inline void pin_port::hurry(Slave& slave, edge_cursor& edges) {
    if (!slave.begins_word(edges.wires))
        return;
    edge_cursor rest = edges;
    slave.hurry(rest);
    if (sampling_.is_needed() && rest.next != edges.next)
        sampling_.on_steady_bits(display_.at({}).source, edges.wires, edges.next, rest.next);
    edges = rest;
}

template <bus_kind Like, bool Answers>
const pin_change* pin_port::drive_slave(const pin_change* first, const pin_change* end) {
    edge_cursor edges{first, end, wires_};
    while (edges.next != end && edges.next->leeway == leeway_time{} &&
           !(edges.next->levels ^ edges.wires)[pin::res_n]) {
        const pin_change& edge = *edges.next++;
        const auto resolved = [&] {
            return Answers && i2c_.pulls_sda_low() ? edge.levels.with(pin::data, false) : edge.levels;
        };
        for (pin_levels next = resolved(); next != edges.wires; next = Answers ? resolved() : edges.wires)
            pass_to_slave(Like, edge.time - edge.ramp, edge.time, std::exchange(edges.wires, next), next);
        if (Like == bus_kind::i2c)
            hurry(i2c_, edges);
        else if (!is_parallel(Like))
            hurry(spi_, edges);
    }
    wires_ = edges.wires;
    return edges.next;
}

void pin_port::drive(const std::vector<pin_change>& edges) {
    const auto loop = is_parallel(bus_)            ? &pin_port::drive_slave<bus_kind::i8080, false>
                      : bus_ != bus_kind::i2c      ? &pin_port::drive_slave<bus_kind::spi4, false>
                      : display_.traits().recorded ? &pin_port::drive_slave<bus_kind::i2c, false>
                                                   : &pin_port::drive_slave<bus_kind::i2c, true>;
    const pin_change* const end = edges.data() + edges.size();
    for (const pin_change* edge = edges.data(); edge != end; ++edge) {
        if (!announces_ && clock_edges_ >= edges_in_byte)
            edge = (this->*loop)(edge, end);
        if (edge == end)
            break;
        prepare_for(*edge);
        drive(edge->time, edge->levels);
    }
    leeway_ = {};
}

void pin_port::announce(picoseconds now) {
    display_.advance(now);
    const bool new_ramp = ramp_ != std::exchange(announced_ramp_, ramp_);
    // The display's own answer comes in the same instant, and has no leeway to add.
    const bool new_leeway =
        now != std::exchange(announced_at_, now) && leeway_ != std::exchange(announced_leeway_, leeway_);
    for (observer* watcher : display_.observers()) {
        if (new_leeway)
            watcher->on_leeway(now, leeway_);
        if (new_ramp)
            watcher->on_ramp(now, ramp_);
        watcher->on_pins(now, wires_at(now));
    }
}

void pin_port::announce_answer(picoseconds now) {
    for (const picoseconds edge : {answer().from, answer().until})
        if (edge > announced_at_ && edge < now)
            announce(std::max(edge, display_.state().now()));
}

void pin_port::reset_changed(picoseconds now, bool held) {
    if (!held && reset_began_ && display_.state().powered()) {
        const picoseconds length = now - ramp_ - *reset_began_;
        if (!display_.traits().recorded || display_.bytes_received(byte_kind::command) > 0)
            timing_.measure(interval::reset_low, now, length);
        else if (!opening_reset_ || length > opening_reset_->second)
            opening_reset_ = {now, length};
    } else if (!held && display_.bytes_received(byte_kind::command) == 0) {
        reset_from_start_ = true;
    }
    reset_began_ = held ? std::optional{now} : std::nullopt;
    abort_transfers();
    display_.set_reset(now, held);
}

void pin_port::set_rails(picoseconds now, const rail_levels& given) {
    const rail_levels rails = without_remnants(given);
    const volts vdd = rails[rail::vdd];
    if (!display_.state().powered() && is_on(vdd) && display_.state().in_reset())
        reset_began_ = now;
    if (display_.state().powered() != is_on(vdd))
        abort_transfers();
    display_.set_rails(now, rails);
    if (is_on(vdd))
        timing_.set_limits(display_.state().spec().limits(bus_, vdd));
}

void pin_port::assume_rails(const rail_levels& rails) {
    display_.assume_rails(without_remnants(rails));
    if (is_on(rails[rail::vdd]))
        timing_.set_limits(display_.state().spec().limits(bus_, rails[rail::vdd]));
}

void pin_port::state_edge_rates(picoseconds now, const edge_rates& rates) {
    timing_.state_edge_rates(rates);
    display_.advance(now);
    for (observer* watcher : display_.observers())
        watcher->on_edge_rates(now, rates);
}

void pin_port::doubt_failure(interval which, const std::string& condition, const std::string& advice) {
    finding* broken = display_.log().find(code_of(which));
    if (broken == nullptr)
        return;
    timing_.withdraw(which, timing_verdict::fail);
    broken->level = severity::warning;
    broken->message += ", " + condition;
    broken->fix = advice + " " + broken->fix;
}

void pin_port::weigh_sampling() {
    if (timing_.resolution() == picoseconds{})
        return;
    finding_log& log = display_.log();
    const std::uint64_t broken = i2c_.broken_transfers();
    const bool cut_words = broken > 0 || log.has(finding_code::spi_partial_byte) || spi_.mostly_cut_short();
    const bool undersampled = sampling_.judge(log, cut_words || is_parallel(bus_));
    // Coarse samples can hide a START or a STOP, or make one up. Each time they do, a transfer is broken.
    const bool misframed = broken > 0 && (undersampled || sampling_.any_tie());
    for (const interval which : intervals_of(bus_)) {
        const bool of_clock =
            which == interval::spi_cycle || which == interval::spi_low || which == interval::spi_high;
        if (undersampled || (bus_ == bus_kind::i2c && sampling_.pulses_are_narrow()) ||
            (of_clock && (cut_words || sampling_.data_ignores_clock())))
            timing_.withdraw(which, timing_verdict::pass);
        const finding* failure = log.find(code_of(which));
        if (misframed && failure != nullptr && failure->count <= 2 * broken)
            doubt_failure(which, "unless the samples have hidden a clock pulse, a START or a STOP",
                          "Capture at a higher rate. If it stays:");
    }
}

void pin_port::weigh_guesses() {
    constexpr std::array<std::pair<pin, interval>, 10> rest_on{{{pin::cs_n, interval::par_cs_setup},
                                                                {pin::cs_n, interval::par_cs_hold},
                                                                {pin::cs_n, interval::par_cs_free},
                                                                {pin::dc, interval::par_dc_setup},
                                                                {pin::dc, interval::par_dc_hold},
                                                                {pin::cs_n, interval::spi_cs_setup},
                                                                {pin::cs_n, interval::spi_cs_hold},
                                                                {pin::dc, interval::spi_dc_setup},
                                                                {pin::dc, interval::spi_dc_hold},
                                                                {pin::res_n, interval::reset_low}}};
    for (const auto& [role, which] : rest_on)
        if (display_.traits().guessed[role])
            doubt_failure(
                which, "if the channel that was guessed is the display's " + upper(role_name(role, bus_)),
                fmt::format(
                    "Say which it is with --pin {0}=CHANNEL or --pin {0}=none. If the guess is right:",
                    role_name(role, bus_)));
}

void pin_port::judge_silence(picoseconds now) {
    const arrivals& bytes = display_.arrived();
    const std::uint64_t lost = bytes.in_reset + bytes.unpowered;
    const bool i2c = bus_ == bus_kind::i2c;
    const bool tried = clock_edges_ > 0 || (i2c && target_.was_called());
    // A script that only tests the bus, with a read or an empty write, has lost nothing.
    const bool at_fault = (!i2c && clock_edges_ >= edges_in_byte && answer().from == never) ||
                          display_.log().has(finding_code::i2c_no_device) ||
                          display_.log().has(finding_code::i2c_control_byte);
    if (bytes.heard > 0 || (lost == 0 && !at_fault && !display_.traits().must_send))
        return;
    const origin end = display_.at(now);
    occurrence why{
        end, fmt::format("{} never moved", upper(role_name(pin::clock, bus_))),
        "Check that the driver gets as far as its first write, and that it uses these pins or this bus."};
    if (bytes.unpowered > bytes.in_reset)
        why = {bytes.first_lost, fmt::format("VDD was off while {} went by", count_of(lost, "byte")),
               "Switch VDD on first."};
    else if (lost > 0 || (tried && display_.state().in_reset()))
        why = {lost > 0 ? bytes.first_lost : end, "RES# was low all through the traffic",
               "Drive RES# high before the first command, and leave it high."};
    else if (tried && is_parallel(bus_))
        why = {end, fmt::format("no pulse of {} was a write", upper(role_name(pin::clock, bus_))),
               bus_ == bus_kind::m6800 ? "CS# and R/W# must be low while E is high."
                                       : "CS# must be low, and RD# high, while WR# is low."};
    else if (tried)
        why = i2c ? target_.explain_silence(end) : spi_.explain_silence(end);
    why.message.insert(0, "no byte reached the display: ");
    display_.log().add(finding_code::input_no_traffic, why);
}

picture pin_port::finish(picoseconds now) {
    if (announces_)
        announce_answer(now);
    if (opening_reset_ && !reset_from_start_)
        timing_.measure(interval::reset_low, opening_reset_->first, opening_reset_->second);
    target_.finish();
    timing_.finish();
    spi_.finish();
    weigh_sampling();
    weigh_guesses();
    judge_silence(now);
    return display_.finish(now);
}

void pin_port::preview(picoseconds now, const std::function<void(const picture&)>& look) {
    const timing_checks timing = timing_;
    display_.rehearse([&] { look(finish(now)); });
    timing_ = timing;
}

} // namespace oledsim
