// Writes to pins: by an SDK call, by a register, or by a name.
#include "model/base/text.h"
#include "testbench/input/source/board.h"

#include <algorithm>

namespace oledsim::listing {
namespace {

/// BSRR's upper half clears.
bool is_upper_half(const node& source, const value& stored) {
    const node* inner = &source;
    while (inner->is == node::kind::cast)
        inner = inner->parts[0];
    const bool shifted = inner->op == operation::shift_left && inner->parts[1]->is == node::kind::number &&
                         inner->parts[1]->number == 16;
    return shifted || (stored.is_number() && (stored.bits & 0xFFFF) == 0);
}

} // namespace

void board::set_pin(pin which, bool high, place where) {
    const bool is_bus_line = which == pin::clock || which == pin::data;
    if (is_bus_line && !follow_pins_) {
        ++now_.unreadable;
        return;
    }
    const pin_tally& pins = out_.now().pins;
    where = blame_ && which != pin::res_n ? *blame_ : where;
    if (which == pin::clock && high && pins.level(which) == false) {
        used_pins_ = true;
        for (const pin sampled : {pin::data, pin::dc})
            if (now_.doubts[sampled])
                throw refusal{where, "a bit is sent here, and " + *now_.doubts[sampled]};
        end_doubtful_reset(where);
    }
    const std::uint64_t strays = pins.stray_clocks;
    out_.set_pin(which, high, where);
    now_.doubts[which].reset();
    now_.reset_in_doubt = now_.reset_in_doubt && which != pin::res_n;
    now_.dc_writes += which == pin::dc ? 1 : 0;
    ++now_.understood;
    // A clock pulse or two may free a bus. A byte's worth is traffic that cannot be read.
    if (pins.stray_clocks != strays && pins.stray_clocks >= 8 && pins.sent() == 0)
        ++now_.unreadable;
}

void board::set_pins(machine& runner, label_set pins, const value& level, place where) {
    for (const pin which : serial_pins) {
        if ((pins & label_of(which)) == 0)
            continue;
        if (!level.is_unknown()) {
            set_pin(which, !level.is_number() || level.bits != 0, where);
        } else if (which == pin::res_n || (which == pin::clock && follow_pins_)) {
            throw refusal{where, "this sets a pin, and " + runner.explain(level.ref)};
        } else {
            now_.doubts[which] = std::make_shared<const std::string>(runner.explain(level.ref));
            if (which == pin::cs_n)
                out_.forget_pin(which);
        }
    }
}

void board::either(const side_effects& one, const side_effects& other, const std::string& cause,
                   place where) {
    for (const pin which : {pin::data, pin::dc, pin::cs_n}) {
        const label_set label = label_of(which);
        if (((one.high | other.high | one.low | other.low) & label) == 0)
            continue;
        if ((((one.high & other.high) | (one.low & other.low)) & label) != 0)
            set_pin(which, (one.high & label) != 0, where);
        else if (which == pin::cs_n)
            out_.forget_pin(which);
        else
            now_.doubts[which] = std::make_shared<const std::string>(cause);
    }
    if (one.skipped || other.skipped) {
        ++now_.skips;
        add({note::kind::skipped, where, "the calls in a branch", missing_traffic::commands});
    }
}

void board::end_doubtful_reset(place where) {
    if (!now_.reset_in_doubt)
        return;
    assume(where, "something that cannot be read has released RES# by now");
    set_pin(pin::res_n, true, where);
}

bool board::write_pin(machine& runner, const call& made) {
    const place where = made.at->where;
    const std::size_t count = made.arguments.size();
    const pin_call how = count > 0 && count <= 3 ? setup_.facts_of(made.name).as_pin_call : pin_call::none;
    const bool takes_level =
        count > 1 && (how == pin_call::last_argument ||
                      (how == pin_call::high_or_last_argument && made[count - 1].labels == 0));
    label_set pins = 0;
    for (std::size_t i = 0; i + (takes_level ? 1 : 0) < count; ++i)
        pins = made[i].labels != 0 ? made[i].labels : pins;
    const bool is_direction = count > 0 && made.arguments[0].written != nullptr &&
                              starts_with(made.arguments[0].written->at->text, "DDR");
    if (how != pin_call::none && pins != 0 && !is_direction &&
        (takes_level || how != pin_call::last_argument)) {
        set_pins(runner, pins, takes_level ? made[count - 1] : number(how == pin_call::low ? 0 : 1, where),
                 where);
        return true;
    }
    // The macro that this call is the body of may say more than the call.
    const auto action = made.at->labels != 0 && !made.at->macro.empty()
                            ? setup_.facts_of(made.at->macro).action
                            : std::nullopt;
    if (action)
        set_pin(action->which, action->high, where);
    return action.has_value();
}

bool board::on_store(machine& runner, const node& assignment, const value& stored) {
    const node& target = *assignment.parts[0];
    const token& name =
        *(target.is == node::kind::dereference && target.at->macro.empty() ? target.parts[0] : &target)->at;
    const place where = assignment.at->where;
    const bool plain = assignment.op == operation::none;
    const bool is_variable = target.is != node::kind::call && target.is != node::kind::dereference &&
                             upper(name.text) != name.text;
    const register_use use = setup_.facts_of(name.text).as_register;
    const auto line = setup_.facts_of(name.written()).line;
    const auto action = setup_.facts_of(assignment.at->macro).action;
    const bool is_bit = stored.is_number() && stored.bits >> 1 == 0;
    // `dc_pin = pin` and `config.rst = 5` only note which pin it is.
    const bool is_setting = is_variable && name.macro.empty() &&
                            (target.is == node::kind::member || (stored.labels == name.labels && !is_bit));

    if (action && !(plain && is_bit && line && use == register_use::other)) {
        set_pin(action->which, action->high, where);
    } else if (line && plain && !is_setting && use != register_use::set && use != register_use::clear) {
        set_pins(runner, label_of(*line), stored, where);
    } else if (use == register_use::spi_data && out_.now().pins.used_dc) {
        send_spi({byte_from(runner, stored, where)}, name);
    } else if (stored.labels != 0 && (use == register_use::set || use == register_use::clear)) {
        set_pins(
            runner, stored.labels,
            number(use == register_use::set && !is_upper_half(*assignment.parts[1], stored) ? 1 : 0, where),
            where);
    } else if (stored.labels != 0 && use == register_use::output &&
               (assignment.op == operation::bit_or || assignment.op == operation::bit_and)) {
        set_pins(runner, stored.labels, number(assignment.op == operation::bit_or ? 1 : 0, where), where);
    } else if (is_variable) {
        return false;
    } else {
        lose_track();
    }
    return true;
}

} // namespace oledsim::listing
