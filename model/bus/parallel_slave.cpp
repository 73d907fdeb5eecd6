#include "model/bus/parallel_slave.h"

#include <fmt/format.h>

#include <utility>

namespace oledsim {

void parallel_slave::on_change(picoseconds began, picoseconds now, pin_levels before, pin_levels after) {
    began_ = began;
    const auto strobes = [&](pin_levels levels) { return access_of(levels.with(pin::cs_n, false), bus_); };
    const pin_levels changed = before ^ after;
    const bool strobe_moved = strobes(before) != strobes(after);
    const line mover = strobe_moved ? line::strobe : line::select;
    const bus_access access = access_of(after, bus_);
    // Once both strobes have been low, all is lost until the bus is at rest.
    if (open_ && access == bus_access::both)
        open_->kind = access;
    const bool is_lost = open_ && open_->kind == bus_access::both && access != bus_access::none;
    const bool access_moved = access_of(before, bus_) != access && !is_lost;
    // Within one instant, an access closes before the other pins move, and opens after them.
    if (access_moved && open_)
        close(now, mover, before);
    if (strobe_moved)
        strobes(after) == bus_access::none ? line_released(now, line::strobe)
                                           : line_asserted(now, line::strobe);
    if (changed[pin::cs_n])
        after[pin::cs_n] ? line_released(now, line::select) : line_asserted(now, line::select);
    if (changed[pin::dc] || (changed[pin::read] && bus_ == bus_kind::m6800))
        address_changed(now);
    if (changed.byte() != 0)
        data_changed(now);
    if (access_moved && access != bus_access::none)
        open(now, mover, after);
}

void parallel_slave::abort() {
    open_ = last_ = std::nullopt;
    answer_ = {};
    holds_address_ = holds_data_ = holds_other_line_ = false;
    freed_at_.reset();
    timing_.close();
}

bool parallel_slave::may_be_chatter() const {
    const input_traits& traits = display_.traits();
    return ((traits.recorded && !traits.simulated) || traits.emulated) && !took_byte_ && cycles_ <= 3;
}

void parallel_slave::open(picoseconds now, line opener, pin_levels levels) {
    cycle& next = open_.emplace(cycle{access_of(levels, bus_), now, {}, opener, opener, {}, {}});
    if (const auto& since = asserted_at_[opener == line::strobe ? line::select : line::strobe])
        next.lead = now - *since;
    ++cycles_;
    if (may_be_chatter()) {
        timing_.close();
        last_.reset();
    }
    if (last_) {
        const bool was_read = last_->kind == bus_access::read;
        timing_.measure(was_read ? interval::par_read_idle : interval::par_write_idle, now,
                        began_ - last_->closed);
        if (was_read && checks_.limit(interval::par_read_cycle).exists()) {
            timing_.measure(interval::par_read_cycle, now, now - last_->opened);
            checks_.end_run();
        } else {
            timing_.measure_cycle(interval::par_cycle, now, now - last_->opened);
        }
    }
    if (address_set_at_)
        timing_.measure(interval::par_dc_setup, now,
                        (bus_ == bus_kind::i8080 ? now : began_) - *address_set_at_);
    holds_other_line_ = false;
    if (next.kind != bus_access::read || (may_be_chatter() && levels[pin::dc]))
        return;
    const std::uint8_t value = display_.read(now, levels[pin::dc] ? byte_kind::data : byte_kind::command);
    // A recording holds the real display's answer.
    if (!display_.traits().recorded && display_.state().listening())
        answer_ = {value, now + checks_.limit(interval::par_access).max.value_or(picoseconds{})};
}

void parallel_slave::close(picoseconds now, line closer, pin_levels levels) {
    last_ = std::exchange(open_, std::nullopt);
    last_->closed = now;
    last_->closer = closer;
    const bool is_chatter = may_be_chatter() && (last_->kind != bus_access::write || levels.byte() == 0x00 ||
                                                 levels.byte() == 0xFF);
    if (answer_.from != never && answer_.until == never) {
        answer_.until = now + checks_.limit(interval::par_read_hold).min.value_or(picoseconds{});
        if (!is_chatter) {
            checks_.measure(interval::par_access, now, answer_.from - last_->opened, bounds::maximum);
            checks_.measure(interval::par_read_hold, now, answer_.until - now);
        }
    }
    if (last_->kind == bus_access::both && !is_chatter)
        display_.log().add(finding_code::par_read_and_write, 0, [&] {
            return occurrence{display_.at(last_->opened),
                              "RD# and WR# were both low while CS# was, so the cycle is lost",
                              {}};
        });
    holds_address_ = holds_data_ = holds_other_line_ = !is_chatter && last_->kind != bus_access::both;
    if (!holds_address_) {
        last_.reset();
        return;
    }
    timing_.open(now);
    const bool is_write = last_->kind == bus_access::write;
    timing_.measure(is_write ? interval::par_write_pulse : interval::par_read_pulse, now,
                    began_ - last_->opened);
    // D/C# that moves within an access is late for its opening or early for its close, whichever is nearer.
    if (const auto& moved = last_->address_moved) {
        const bool is_late = *moved - last_->opened < now - *moved;
        timing_.measure(is_late ? interval::par_dc_setup : interval::par_dc_hold, now,
                        is_late ? last_->opened - *moved : *moved - now);
    }
    if (bus_ == bus_kind::i8080)
        judge_order(now);
    if (is_write)
        take_write(now, levels);
}

void parallel_slave::take_write(picoseconds now, pin_levels levels) {
    took_byte_ = true;
    if (data_set_at_)
        timing_.measure(interval::par_data_setup, now,
                        (bus_ == bus_kind::i8080 ? began_ : now) - *data_set_at_);
    display_.write(now, levels[pin::dc] ? byte_kind::data : byte_kind::command, levels.byte());
}

void parallel_slave::judge_order(picoseconds now) {
    const chip& part = display_.state().part();
    const bool is_late =
        last_->opener == line::select && last_->closer == line::strobe && !part.promises_cs_strobe;
    if (last_->lead)
        timing_.measure(interval::par_cs_setup, now, is_late ? -*last_->lead : *last_->lead);
    if (last_->closer == line::select && !part.promises_cs_strobe)
        display_.log().add(finding_code::cmd_off_datasheet, -1, [&] {
            return occurrence{
                display_.at(now),
                fmt::format("CS# ends the cycle; the {}'s sheet shows only cycles that WR# or RD# ends",
                            part.name),
                {}};
        });
}

void parallel_slave::line_asserted(picoseconds now, line which) {
    asserted_at_[which] = now;
    if (freed_at_ && last_ && which == last_->closer)
        timing_.measure(interval::par_cs_free, now, began_ - *std::exchange(freed_at_, std::nullopt));
}

void parallel_slave::line_released(picoseconds now, line which) {
    if (which == line::select && (!last_ || last_->closer == line::strobe))
        display_.mark_boundary();
    if (!holds_other_line_ || !last_ || which == last_->closer)
        return;
    holds_other_line_ = false;
    const bool is_early = last_->opener == line::strobe && last_->closer == line::select &&
                          !display_.state().part().promises_cs_strobe;
    if (last_->kind == bus_access::write)
        freed_at_ = now;
    else
        timing_.measure(interval::par_cs_hold, now, is_early ? last_->closed - now : now - last_->closed);
}

void parallel_slave::address_changed(picoseconds now) {
    if (open_)
        open_->address_moved = open_->address_moved.value_or(now);
    else if (std::exchange(holds_address_, false) && last_)
        timing_.measure(interval::par_dc_hold, now, std::max(began_ - last_->closed, picoseconds{}));
    address_set_at_ = now;
}

void parallel_slave::data_changed(picoseconds now) {
    // Our own VCD has the display's answers in it.
    if (now == answer_.from || now == answer_.until)
        return;
    const bool ends_a_hold = std::exchange(holds_data_, false) && last_;
    if (ends_a_hold && last_->kind == bus_access::write) {
        timing_.measure(interval::par_data_hold, now, began_ - last_->closed);
        if (data_set_at_)
            timing_.measure(interval::par_data_width, now, began_ - *data_set_at_);
    } else if (ends_a_hold && !display_.traits().recorded) {
        timing_.measure(interval::par_release, now, began_ - last_->closed);
    }
    data_set_at_ = now;
}

} // namespace oledsim
