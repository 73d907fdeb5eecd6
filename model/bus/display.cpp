#include "model/bus/display.h"

#include "model/base/text.h"
#include "model/checks/darkness.h"
#include "model/core/describe.h"

#include <fmt/format.h>

#include <tuple>

namespace oledsim {
namespace {

constexpr std::uint8_t display_on_opcode = 0xAF;
/// A recording that ends this soon after a byte may have cut a command in two.
constexpr picoseconds cut_off_margin = 10ms;
constexpr const char* init_advice =
    "If the capture began after the init, play that first with --init FILE, or capture from power-up.";

bool switches_supply(op what) {
    return what == op::display_on || what == op::display_off || what == op::display_dim || what == op::pump ||
           what == op::pump_level;
}

} // namespace

display::display(const module_spec& spec, oscillator_speed speed)
    : state_{spec, spec.usual_rails(spec.supplies.front()), speed}, commands_{state_, log_},
      power_{state_, log_}, glass_{state_, log_} {}

void display::add_observer(observer& watcher) {
    observers_.push_back(&watcher);
    fr_wanted_ = fr_wanted_ || watcher.wants_fr();
}

void display::assume_rails(const rail_levels& rails) {
    state_.set_rails(rails);
    for (observer* watcher : observers_)
        watcher->on_rails(at(state_.now()), state_);
}

void display::begin_input(const input_traits& traits) {
    traits_ = traits;
    commands_.trust_times(shows_pauses(traits.scope));
    for (observer* watcher : observers_)
        watcher->on_input(traits);
}

void display::announce_fr(picoseconds until) {
    for (picoseconds edge = state_.next_fr_edge(); edge <= until; edge = state_.next_fr_edge()) {
        state_.advance(edge);
        for (observer* watcher : observers_)
            watcher->on_fr(state_);
    }
}

void display::write(picoseconds time, byte_kind kind, std::uint8_t value) {
    advance(time);
    const origin where = at(time);
    power_.before_byte(where);
    if (!state_.listening())
        return;
    if (received_[byte_kind::command] + received_[byte_kind::data] == 0)
        first_byte_ = where;
    ++received_[kind];
    last_byte_ = where;
    if (kind == byte_kind::command) {
        write_command(where, value);
        return;
    }
    commands_.before_data(where);
    glass_.before_data(where, value);
    state_.write_data(value);
    power_.after_data();
    for (observer* watcher : observers_)
        watcher->on_byte(where, kind, value, state_);
}

void display::write(picoseconds& time, picoseconds byte_time, byte_kind kind, const std::uint8_t* bytes,
                    std::size_t count) {
    // The checks have nothing more to say about data once they have seen a byte of it that lights a pixel.
    const bool uneventful = kind == byte_kind::data && observers_.empty() && state_.listening() &&
                            !state_.regs().locked && !state_.regs().scrolling;
    const std::uint8_t* const end = bytes + count;
    for (bool seen = false; bytes != end && !seen; ++bytes) {
        write(time += byte_time, kind, *bytes);
        seen = uneventful && *bytes != 0;
    }
    received_[kind] += static_cast<std::uint64_t>(end - bytes);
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
        return std::tie(state_, log_, commands_, power_, glass_, observers_, fr_wanted_);
    };
    const auto saved = std::make_tuple(state_, log_, commands_, power_, glass_, observers_, fr_wanted_);
    log_.listen({});
    observers_.clear();
    fr_wanted_ = false;
    action();
    everything() = saved;
}

void display::write_command(const origin& where, std::uint8_t value) {
    const command* waiting = state_.unfinished();
    if (waiting == nullptr && state_.part().opcodes[value].what == op::display_off && !state_.regs().locked)
        glass_.before_display_off();
    if (waiting != nullptr && value == display_on_opcode && waiting->what != op::contrast)
        lost_af_ = {
            where,
            fmt::format("the display was never switched on: AF was taken as an argument of {:02X} ({})",
                        waiting->opcode, purpose_of(waiting->what)),
            fmt::format("Give {:02X} its {} first.", waiting->opcode,
                        count_of(waiting->expected, "argument"))};

    commands_.before_command_byte(where);
    const command* done = state_.write_command(value);
    commands_.after_command_byte(done);
    for (observer* watcher : observers_)
        watcher->on_byte(where, byte_kind::command, value, state_);
    if (done == nullptr)
        return;
    const origin& began = commands_.opcode_origin();
    glass_.after_command(began, *done);
    if (switches_supply(done->what))
        power_.after_change(began);
    for (observer* watcher : observers_)
        watcher->on_command(began, *done, state_);
}

std::uint8_t display::read(picoseconds time, byte_kind kind) {
    advance(time);
    if (!state_.part().ram_readable)
        kind = byte_kind::command;
    const std::uint8_t value = state_.read(kind);
    for (observer* watcher : observers_)
        watcher->on_read(at(time), kind, value);
    return value;
}

void display::mark_boundary() {
    for (observer* watcher : observers_)
        watcher->on_boundary();
}

void display::lose_state(const origin& where, const std::string& reason) {
    commands_.interrupt(reason);
    if (state_.regs().display_on && state_.now() < state_.lights_at())
        lost_af_ = {where, "the glass never lit: " + reason + " just after AF, which undid the init",
                    "Power and reset the chip before the init, not after it."};
    glass_.before_reset();
}

void display::set_rails(picoseconds time, const rail_levels& rails) {
    if (rails == state_.rails())
        return;
    advance(time);
    const origin where = at(time);
    if (state_.powered() && !is_on(rails[rail::vdd]))
        lose_state(where, "VDD went off");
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
    if (held)
        lose_state(where, "RES# fell");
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
    while (seen.lit(first % seen.width(), first / seen.width()) ==
           wanted.lit(first % seen.width(), first / seen.width()))
        ++first;
    std::string message =
        fmt::format("the glass differs from {} in {}, first at x {}, y {}", name,
                    count_of(differences, "pixel"), first % seen.width(), first / seen.width());
    if (seen.lit_count() == 0)
        message += "; it is dark because " + why_dark(state_);
    log_.add(finding_code::picture_mismatch, {where, message, {}}, static_cast<int>(where.source.line));
    return false;
}

occurrence display::explain_never_on(picoseconds end) const {
    if (lost_af_)
        return *lost_af_;
    const origin where{end, last_byte_.source};
    if (received_[byte_kind::command] + received_[byte_kind::data] == 0)
        return {where, "the display was never switched on: no byte reached it", {}};
    if (received_[byte_kind::command] == 0 && !traits_.recorded)
        return {where, "the display was never switched on: every byte arrived as picture data",
                "Send commands with D/C# low, or after the control byte 00."};
    return {where, "the display was never switched on: there is no AF",
            traits_.recorded ? std::string{"End the init with AF. "} + init_advice : ""};
}

picture display::finish(picoseconds time) {
    advance(time);
    if (traits_.recorded && time - last_byte_.time < cut_off_margin)
        commands_.close_stray();
    else
        commands_.interrupt("the input ended");
    if (traits_.recorded && glass_.was_ever_on() && !glass_.saw_init() && !saw_reset_)
        log_.add(finding_code::capture_no_init,
                 {first_byte_, "the capture holds no set-up command, so the model ran with its reset values",
                  init_advice});

    picture glass = state_.settle();
    power_.finish();
    glass_.finish(explain_never_on(time));
    if (commands_.addressing_derailed())
        for (const finding_code effect : {finding_code::ram_unwritten_visible, finding_code::ram_off_glass})
            if (finding* found = log_.find(effect))
                found->follows_from = finding_code::cmd_unknown;
    return glass;
}

} // namespace oledsim
