#include "model/bus/display.h"

#include "model/base/text.h"
#include "model/checks/darkness.h"
#include "model/checks/pixel_order.h"

#include <fmt/format.h>

#include <tuple>

namespace oledsim {
namespace {

/// A recording that ends this soon after a byte may have cut a command in two.
constexpr picoseconds cut_off_margin = 10ms;

bool switches_supply(op what) {
    return what == op::display_on || what == op::display_off || what == op::display_dim || what == op::pump ||
           what == op::pump_level;
}

bool changes_load(op what) {
    return what == op::display_off || what == op::entire_on || what == op::invert || what == op::contrast;
}

} // namespace

display::display(const module_spec& spec, oscillator_speed speed)
    : state_{spec, spec.usual_rails(spec.supplies.front()), speed}, commands_{state_, log_},
      power_{state_, log_}, glass_{state_, log_}, light_{state_, log_}, load_{state_, log_}, record_{state_,
                                                                                                     log_} {}

void display::add_observer(observer& watcher) {
    observers_.push_back(&watcher);
    fr_wanted_ = fr_wanted_ || watcher.wants_fr();
    rows_wanted_ = rows_wanted_ || watcher.wants_rows();
}

void display::assume_rails(const rail_levels& rails) {
    state_.set_rails(rails);
    record_.restart();
    for (observer* watcher : observers_)
        watcher->on_rails(at(state_.now()), state_);
}

void display::begin_input(const input_traits& traits) {
    traits_ = traits;
    arrived_ = {};
    commands_.trust_times(shows_pauses(traits.scope));
    for (observer* watcher : observers_)
        watcher->on_input(traits);
}

void display::announce_scan(picoseconds until) {
    for (;;) {
        const picoseconds row = rows_wanted_ ? state_.next_row() : never;
        const picoseconds edge = fr_wanted_ ? state_.next_fr_edge() : never;
        if (std::min(row, edge) > until)
            return;
        state_.advance(std::min(row, edge));
        for (observer* watcher : observers_) {
            if (row <= edge)
                watcher->on_row(state_);
            if (edge <= row)
                watcher->on_fr(state_);
        }
    }
}

void display::write(picoseconds time, byte_kind kind, std::uint8_t value) {
    advance(time);
    const origin where = at(time);
    record_.add_byte(where, kind, value);
    power_.before_byte(where);
    const byte_use use = state_.use_of(kind);
    light_.before_byte(where, use, value);
    if (!state_.listening()) {
        if (arrived_.in_reset + arrived_.unpowered == 0)
            arrived_.first_lost = where;
        ++(state_.powered() ? arrived_.in_reset : arrived_.unpowered);
        return;
    }
    load_.before_byte(where);
    ++arrived_.heard;
    if (received_[byte_kind::command] + received_[byte_kind::data] == 0)
        first_byte_ = where;
    ++received_[kind];
    last_byte_ = where;
    if (use == byte_use::ram) {
        commands_.before_data(where);
        glass_.before_data(where, value);
        state_.write_data(value);
        power_.after_data();
    } else if (use == byte_use::dropped) {
        commands_.drop_data(where);
    } else {
        write_command(where, kind, use, value);
        return;
    }
    for (observer* watcher : observers_)
        watcher->on_byte(where, kind, value, state_);
}

void display::write(picoseconds& time, picoseconds byte_time, byte_kind kind, const std::uint8_t* bytes,
                    std::size_t count) {
    for (std::size_t done = 0; done < count; done += traffic_record::longest_burst)
        write_part(time, byte_time, kind, bytes + done,
                   bytes + std::min(done + traffic_record::longest_burst, count));
}

void display::write_part(picoseconds& time, picoseconds byte_time, byte_kind kind, const std::uint8_t* bytes,
                         const std::uint8_t* end) {
    // The checks have nothing more to say about data once they have seen a byte of it that lights a pixel.
    const bool uneventful = observers_.empty() && state_.use_of(kind) == byte_use::ram &&
                            state_.ram_is_open() && !state_.regs().scrolling;
    for (bool seen = false; bytes != end && !seen; ++bytes) {
        write(time += byte_time, kind, *bytes);
        seen = uneventful && *bytes != 0;
    }
    const auto rest = static_cast<std::size_t>(end - bytes);
    received_[kind] += rest;
    arrived_.heard += rest;
    record_.add_bytes(time + (end - bytes) * byte_time, bytes, rest);
    load_.passed_bytes_until(time + (end - bytes) * byte_time);
    while (bytes != end) {
        state_.advance(time + byte_time);
        const std::int64_t before_next_row =
            std::min<std::int64_t>((state_.next_row() - time - picoseconds{1}) / byte_time, end - bytes);
        state_.write_data(bytes, static_cast<std::size_t>(before_next_row));
        bytes += before_next_row;
        last_byte_.time = time += before_next_row * byte_time;
    }
}

void display::rehearse(const std::function<void()>& action) {
    const auto everything = [this] {
        return std::tie(state_, log_, commands_, power_, glass_, light_, load_, observers_, fr_wanted_,
                        rows_wanted_);
    };
    const auto saved = std::make_tuple(state_, log_, commands_, power_, glass_, light_, load_, observers_,
                                       fr_wanted_, rows_wanted_);
    log_.listen({});
    observers_.clear();
    fr_wanted_ = rows_wanted_ = false;
    action();
    everything() = saved;
}

void display::write_command(const origin& where, byte_kind kind, byte_use use, std::uint8_t value) {
    const op begins = use == byte_use::opcode ? state_.part().opcodes[value].what : op::unknown;
    if (begins == op::display_off && !state_.regs().locked)
        glass_.before_display_off();
    // The load can have its peak between two of the regular looks.
    if (changes_load(begins))
        load_.look();
    commands_.before_command_byte(where, use);
    const command* done = state_.write(kind, value);
    commands_.after_command_byte(done);
    for (observer* watcher : observers_)
        watcher->on_byte(where, kind, value, state_);
    if (done == nullptr)
        return;
    const origin& began = commands_.opcode_origin();
    glass_.after_command(began, *done);
    load_.after_command(began, done->what);
    if (switches_supply(done->what)) {
        power_.after_change(began);
        record_.mark_notable();
    }
    for (observer* watcher : observers_)
        watcher->on_command(began, *done, state_);
}

std::uint8_t display::read(picoseconds time, byte_kind kind) {
    advance(time);
    if (kind == byte_kind::data && state_.listening()) {
        commands_.before_ram_read(at(time));
        ram_was_read_ = true;
    }
    const std::uint8_t value = state_.read(kind);
    for (observer* watcher : observers_)
        watcher->on_read(at(time), kind, value);
    return value;
}

void display::mark_boundary() {
    record_.open_transfer();
    for (observer* watcher : observers_)
        watcher->on_boundary();
}

void display::lose_state(std::string_view reason) {
    commands_.interrupt(reason);
    load_.look();
    glass_.before_display_off();
}

void display::set_rails(picoseconds time, const rail_levels& rails) {
    if (rails == state_.rails())
        return;
    advance(time);
    const origin where = at(time);
    record_.add_rails(where, rails);
    if (state_.powered() && !is_on(rails[rail::vdd])) {
        lose_state("VDD went off");
        light_.before_power_off(where);
    }
    power_.before_rails(where, rails);
    state_.set_rails(rails);
    power_.after_change(where);
    for (observer* watcher : observers_)
        watcher->on_rails(where, state_);
}

void display::set_reset(picoseconds time, bool held) {
    if (held == state_.in_reset())
        return;
    advance(time);
    const origin where = at(time);
    saw_reset_ = true;
    record_.add({where, held ? item_kind::reset_falls : item_kind::reset_rises});
    if (held) {
        lose_state("RES# fell");
        light_.before_reset(where);
    }
    state_.set_reset(held);
    power_.after_reset(where);
    power_.after_change(where);
    for (observer* watcher : observers_)
        watcher->on_reset(where, state_);
}

bool display::expect(const origin& where, const picture& seen, const picture& wanted,
                     const std::string& name) {
    const int differences = seen.differences(wanted);
    if (differences == 0)
        return true;
    int first = 0;
    while (!seen.differs(wanted, first % seen.width(), first / seen.width()))
        ++first;
    std::string message =
        fmt::format("the glass differs from {} in {}, first at x {}, y {}", name,
                    count_of(differences, "pixel"), first % seen.width(), first / seen.width());
    if (seen.lit_count() == 0)
        message += "; it is dark because " + why_dark(state_);
    else if (const auto cause = misorder_between(seen, wanted))
        message += "; " + *cause;
    log_.add(finding_code::picture_mismatch, {where, message, {}}, static_cast<int>(where.source.line));
    return false;
}

picture display::finish(picoseconds time) {
    ended_at_ = time;
    advance(time);
    if ((traits_.recorded || traits_.emulated) && time - last_byte_.time < cut_off_margin)
        commands_.close_stray();
    else
        commands_.interrupt("the input ended");
    const bool start_unseen = traits_.recorded && !glass_.saw_init() && !saw_reset_;
    if (start_unseen && light_.was_ever_on())
        log_.add(finding_code::capture_no_init,
                 {first_byte_, "the capture holds no set-up command, so the model ran with its reset values",
                  init_advice});

    picture glass = state_.settle();
    commands_.finish();
    power_.finish();
    glass_.finish();
    load_.finish();
    light_.finish(time, glass, start_unseen);
    return glass;
}

} // namespace oledsim
