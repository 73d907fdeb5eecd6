#include "bridges/common/wires.h"

#include "model/base/text.h"

#include <algorithm>
#include <utility>

namespace oledsim::bridge {

std::string name_of(pin_number which) {
    return std::string{'P', static_cast<char>('A' + port_of(which))} + std::to_string(bit_of(which));
}

pin_number pin_named(std::string_view name) {
    return pin_at(static_cast<unsigned>(name[1] - 'A'),
                  static_cast<unsigned>(parse_unsigned(name.substr(2)).value()));
}

wires::wires(agenda& time, reporter& out, places& code)
    : time_{time}, out_{out}, code_{code}, next_press_{time, [this] { work_buttons(); }} {}

void wires::survey() {
    // Any pin may turn out to be an I2C line.
    surveying_ = floats_high_ = true;
    rest();
}

void wires::connect(const wiring_plan& plan) {
    const bool has_run = std::exchange(surveying_, false);
    for (const pin role : all_pins)
        if (const auto which = plan.pins[role]) {
            at(*which).role = role;
            at(*which).pulled_outside = plan.bus == bus_kind::i2c && role != pin::res_n;
        }
    bool is_heard = false;
    for (i2c_listener& each : listeners_) {
        const bool reaches = plan.bus == bus_kind::i2c && each.scl == plan.pins[pin::clock] &&
                             each.sda == plan.pins[pin::data];
        each.set_reaches_display(reaches);
        is_heard = is_heard || reaches;
    }
    if (!is_heard && plan.bus == bus_kind::i2c && plan.pins[pin::clock] && plan.pins[pin::data])
        listen({*plan.pins[pin::clock], *plan.pins[pin::data], true});
    display_.emplace(plan, out_);
    if (scope_for)
        out_.send({message_kind::scope, {}, static_cast<std::uint32_t>(scope_for(plan))});
    has_run ? show_history() : rest();
}

void wires::rest() {
    for (std::size_t i = 0; i < all_.size(); ++i) {
        all_[i].high = floats_high_ || all_[i].pulled_outside;
        if (all_[i].high && on_level)
            on_level(static_cast<pin_number>(i), true);
    }
}

void wires::show_history() {
    const std::deque<past_level> past = std::move(history_.value());
    for (auto each = past.begin(); each != past.end(); ++each) {
        if (const auto role = role_of(each->which))
            display_->stage(*role, each->how, each->high);
        if ((each + 1 == past.end() || each[1].time > each->time) && display_->pending() != pin_levels{})
            display_->report(each->time, {});
    }
}

void wires::press(pin_number which, picoseconds time, bool held) {
    if (static_cast<std::size_t>(which) >= all_.size())
        return;
    presses_.emplace(time, std::pair{which, held});
    next_press_.set(presses_.begin()->first);
}

void wires::work_buttons() {
    for (; !presses_.empty() && presses_.begin()->first <= time_.now(); presses_.erase(presses_.begin())) {
        const auto [which, held] = presses_.begin()->second;
        at(which).presses = std::max(at(which).presses + (held ? 1 : -1), 0);
        at(which).pulled_outside = true;
        touched_.push_back(which);
    }
    settle(time_.now(), mover::outside);
    next_press_.set(presses_.empty() ? never : presses_.begin()->first);
}

void wires::add_processor_leeway() {
    if (processor_leeway) {
        const picoseconds total = processor_leeway();
        leeway_ += total - std::exchange(processor_leeway_seen_, total);
    }
}

void wires::settle(picoseconds time, mover by) {
    last_edge_ = time = std::max(time, last_edge_);
    while (resolve(time, by)) {
        for (i2c_listener& each : listeners_) {
            const bool pulled = each.pulls_low();
            const drive data = at(each.sda).how;
            each.follow(level(each.scl), level(each.sda), data != drive::low && data != drive::high, out_,
                        answers_);
            if (each.pulls_low() != pulled) {
                at(each.sda).pulled_by_a_device = !pulled;
                touched_.push_back(each.sda);
            }
        }
        by = mover::outside;
    }
}

bool wires::resolve(picoseconds time, mover by) {
    bool concerns_i2c = false;
    for (const pin_number which : touched_) {
        wire& each = at(which);
        each.pulled_outside = each.pulled_outside || each.how == drive::low;
        const bool rests_high = each.how == drive::pulled_down
                                    ? each.role && each.listened_to
                                    : each.how == drive::pulled_up || floats_high_ || each.pulled_outside;
        const bool high =
            each.how == drive::high || (each.how != drive::low && each.presses == 0 &&
                                        !each.pulled_by_a_device && (rests_high || each.raised_by_a_device));
        const bool moved = std::exchange(each.high, high) != high;
        if (moved && on_level)
            on_level(which, high);
        if (surveying_ && (!std::exchange(each.surveyed, true) || moved))
            out_.add(pin_move{time, which, static_cast<std::uint8_t>(high)});
        if (surveying_ && history_)
            history_->push_back({time, which, each.how, high});
        if (each.role)
            display_->stage(*each.role, each.how, high);
        if (moved && !high && (by == mover::processor || by == mover::i2c_unit))
            look_for_start(which);
        concerns_i2c = concerns_i2c || each.listened_to;
    }
    touched_.clear();
    if (display_ && display_->pending() != pin_levels{})
        show_display(time, by);
    return concerns_i2c || !touched_.empty();
}

void wires::show_display(picoseconds time, mover by) {
    const pin_levels changed = display_->pending();
    if (by == mover::processor) {
        add_processor_leeway();
        // A byte is taken on a rising clock, so the other edges of the bus need no place of their own.
        if (changed.with_byte(0)
                .with(pin::data, false)
                .with(pin::clock, changed[pin::clock] && display_->levels()[pin::clock] ==
                                                             (display_->plan().bus == bus_kind::m6800)) !=
            pin_levels{})
            out_.set_place(code_.here());
    } else if (processor_leeway) {
        processor_leeway_seen_ = processor_leeway();
    }
    display_->report(time, std::exchange(leeway_, {}));
    if (is_parallel(display_->plan().bus))
        follow_read();
    if (changed[pin::res_n])
        answers_.clear();
    for (const pin which : {pin::cs_n, pin::dc})
        if (changed[which] && on_control)
            on_control(which, time);
}

void wires::follow_read() {
    const wiring_plan& plan = display_->plan();
    if (is_reading_ == (access_of(display_->levels(), plan.bus) == bus_access::read))
        return;
    is_reading_ = !is_reading_;
    const pin_levels answer = pin_levels{}.with_byte(
        is_reading_ ? static_cast<std::uint8_t>(out_.ask({message_kind::fetch}).bytes[0]) : 0);
    for (const pin role : data_pins) {
        if (const auto which = plan.pins[role]) {
            at(*which).pulled_by_a_device = is_reading_ && !answer[role];
            at(*which).raised_by_a_device = answer[role];
            touched_.push_back(*which);
        }
    }
}

// One pin falling and then another is how a START looks, wherever it is made.
void wires::look_for_start(pin_number fallen) {
    constexpr std::size_t most_listeners = 6;
    const std::optional<pin_number> data = std::exchange(last_fallen_, fallen);
    const auto is_known = [&](const i2c_listener& each) {
        return (each.scl == fallen && each.sda == data) ||
               (each.is_proven() && (each.sda == fallen || each.scl == data || each.sda == data));
    };
    if (!data || data == fallen || level(*data) || role_of(*data) ||
        std::any_of(listeners_.begin(), listeners_.end(), is_known))
        return;
    if (listeners_.size() == most_listeners) {
        const auto idle = std::find_if(listeners_.begin(), listeners_.end(), [&](const i2c_listener& each) {
            return !each.is_proven() && !role_of(each.sda);
        });
        if (idle == listeners_.end())
            return;
        listeners_.erase(idle);
    }
    listen({fallen, *data, surveying_});
    listeners_.back().assume_start();
}

void wires::listen(const i2c_listener& listener) {
    listeners_.push_back(listener);
    at(listener.scl).listened_to = at(listener.sda).listened_to = true;
}

} // namespace oledsim::bridge
