// Finding, reading and writing the objects that expressions name.
#include "model/base/text.h"
#include "testbench/input/source/c/arithmetic.h"
#include "testbench/input/source/c/machine.h"

#include <fmt/format.h>

namespace oledsim::listing {
namespace {

using kind = node::kind;

/// The name to blame for an element or a pointer's target.
const token& name_in(const node& expression) {
    const node* inner = &expression;
    while (inner->is != kind::name && inner->is != kind::member && inner->part(0) != nullptr)
        inner = inner->parts[0];
    return *inner->at;
}

} // namespace

value machine::evaluate(const node& expression) {
    const depth_guard nested{depth_, deepest_run, *expression.at};
    spend(*expression.at);
    value result = compute(expression);
    // A name's own label says more than the one that its value came with.
    if (expression.at->labels != 0 &&
        (expression.parts.empty() || result.labels == 0 || expression.is == kind::member))
        result.labels = expression.at->labels;
    return result;
}

value machine::compute(const node& expression) {
    const token& at = *expression.at;
    switch (expression.is) {
    case kind::number: return convert(number(expression.number, at.where), expression.of, at);
    case kind::name:
    case kind::string:
    case kind::member:
    case kind::index:
    case kind::dereference: return argument_of(expression).is;
    case kind::address: {
        const argument operand = argument_of(*expression.parts[0]);
        return operand.at && operand.is.is != value::kind::function ? address(*operand.at, at) : operand.is;
    }
    case kind::unary: return unary(expression, evaluate(*expression.parts[0]));
    case kind::binary: {
        const value left = evaluate(*expression.parts[0]);
        return binary(expression, left, evaluate(*expression.parts[1]));
    }
    case kind::logical: return logical(expression);
    case kind::conditional: {
        const value condition = evaluate(*expression.parts[0]);
        const auto holds = truth(condition);
        return holds ? either_value(expression, *holds) : undecided_value(expression, condition);
    }
    case kind::assignment:
    case kind::postfix: return assign(expression);
    case kind::comma: {
        value last;
        for (const node* each : expression.parts)
            last = evaluate(*each);
        return last;
    }
    case kind::call: return perform(expression);
    case kind::size_of: return measure(expression);
    case kind::cast:
    case kind::create: {
        const node* const given = expression.parts[0];
        const bool is_list = given != nullptr && given->is == kind::list;
        const bool makes_object =
            expression.is == kind::create ||
            (is_list && (expression.of->is_aggregate() || class_of(*expression.of) != nullptr));
        if (!makes_object && given != nullptr)
            return convert(evaluate(*given), expression.of, at);
        const location made = create({nullptr, expression.of, given}, memory::lifetime::run, at);
        set_up(made, given, at);
        return expression.is == kind::create && made.of->is != type::kind::array ? address(made, at)
                                                                                 : load(made, at);
    }
    case kind::list: return expression.parts.empty() ? number(0, at.where) : evaluate(*expression.parts[0]);
    default:
        world_.on_broken(expression);
        return inexplicable("cannot follow " + expression.tokens.text(), at);
    }
}

argument machine::argument_of(const node& written) {
    const token& at = *written.at;
    const bool is_name = written.is == kind::name;
    if (!is_object(written))
        return {evaluate(written), &written};
    if (is_name && at.is("this") && frame_->self)
        return {address(*frame_->self, at), &written};
    std::optional<location> found = is_name ? find_name(written) : locate(written);
    if (const auto code = found ? unit_.overloads.end() : unit_.overloads.find(at.text);
        code != unit_.overloads.end())
        return {{value::kind::function, 0, code->second.front()->index, 0,
                 unit_.pointer_to(plain_type(type::kind::nothing)), at.where},
                &written};
    if (!found)
        found = undeclared(at.text, at);
    value loaded = load(*found, name_in(written));
    // A constant counts as written where it is used.
    if (const memory::block* const block = is_name ? memory_.find(found->block) : nullptr;
        block != nullptr && block->is_const)
        loaded.from = at.where;
    loaded.labels = at.labels != 0 ? at.labels : loaded.labels;
    return {loaded, &written, found};
}

std::optional<location> machine::find_name(const node& name) {
    const token& at = *name.at;
    for (std::size_t i = locals_.size(); i > frame_->first_local; --i)
        if (locals_[i - 1].first == at.text && name.text.empty())
            return through(locals_[i - 1].second, at);
    spend(at, static_cast<std::int64_t>(locals_.size() - frame_->first_local) / 16);
    if (const auto own = frame_->self ? find_field(*frame_->self, at.text, at) : std::nullopt)
        return through(*own, at);
    const variable* const global = find_global(name);
    if (global == nullptr)
        return std::nullopt;
    if (const auto known = lasting_.find(global); known != lasting_.end())
        return through(known->second, at);
    // Its initialiser must not see the variables of whoever is first to use it.
    frame outside{nullptr, std::nullopt, locals_.size()};
    const frame_change entering{*this, outside};
    return through(lasting(*global), at);
}

location machine::through(const location& object, const token& at) {
    return object.of->is == type::kind::reference ? target_of(load(object, at), at) : object;
}

location machine::locate(const node& expression) {
    const token& at = *expression.at;
    const depth_guard nested{depth_, deepest_run, at};
    spend(at);
    if (expression.is == kind::name) {
        const auto found = find_name(expression);
        return found ? *found : undeclared(at.text, at);
    }
    if (expression.is == kind::member)
        return locate_member(locate(*expression.parts[0]), at.text, at);
    if (expression.is == kind::dereference)
        return target_of(evaluate(*expression.parts[0]), at);
    if (expression.is == kind::index) {
        location first = target_of(evaluate(*expression.parts[0]), at);
        const value index = evaluate(*expression.parts[1]);
        if (first.lost != 0 && unknowns_[first.lost].is == unknown::kind::name)
            first.lost = make_unknown({unknown::kind::name, name_in(expression).text + "[]"}).ref;
        first.lost = index.is_unknown() && first.lost == 0 ? index.ref : first.lost;
        first.offset += narrowed(index.bits, *integer_type()) * size_of(*first.of, at);
        return first;
    }
    if (expression.is == kind::string) {
        if (const auto known = strings_.find(&expression); known != strings_.end())
            return known->second;
        variable text{nullptr, expression.of, &expression};
        text.is_const = true;
        const location made = create(text, memory::lifetime::run, at);
        std::vector<memory::cell>& cells = memory_.find(made.block)->cells;
        for (std::size_t i = 0; i < cells.size(); ++i)
            cells[i] = {value::kind::number, static_cast<std::uint8_t>(expression.text[i]), 0, 0, at.where};
        return strings_[&expression] = made;
    }
    const value made = evaluate(expression);
    if (made.is_address() && made.of->is == type::kind::record)
        return {made.of, made.ref, made.bits};
    return {plain_type(type::kind::opaque), 0, 0,
            made.is_unknown() ? made.ref : inexplicable("this is no object", at).ref, true};
}

location machine::locate_member(const location& object, const std::string& name, const token& at) {
    if (const auto found = object.block != 0 ? find_field(object, name, at) : std::nullopt)
        return through(*found, at);
    // Of a class that is not all there, `this->x` and `x` are one.
    if (frame_->self && object.block == frame_->self->block && object.offset == frame_->self->offset)
        return undeclared(name, at);
    const auto path = paths_.find(object.block);
    return undeclared(object.lost != 0
                          ? unknowns_[object.lost].text + "." + name
                          : fmt::format("{}+{}.{}",
                                        path != paths_.end() ? path->second : std::to_string(object.block),
                                        object.offset, name),
                      at);
}

location machine::target_of(const value& pointer, const token& at) {
    const bool typed = pointer.of->is == type::kind::pointer || pointer.of->is == type::kind::reference;
    const type* of = typed ? pointer.of->target : nullptr;
    if (!pointer.is_address())
        return {of != nullptr ? of : plain_type(type::kind::opaque), 0, 0,
                pointer.is_unknown() ? pointer.ref : make_unknown({unknown::kind::call, "register"}).ref,
                true};
    // The object knows its class better than a pointer to its base, or one of a type that is not declared.
    const memory::block* const block = memory_.find(pointer.ref);
    const type* own = block != nullptr ? block->of : nullptr;
    if (own != nullptr && pointer.bits == 0 && own->is == type::kind::record && of != nullptr &&
        (of->is == type::kind::opaque ||
         (of->is == type::kind::record && derives(own->members, of->name, at))))
        of = own;
    while (of == nullptr && own != nullptr && own->is == type::kind::array)
        own = own->target;
    return {of != nullptr ? of : own != nullptr ? own : integer_type(1, false), pointer.ref, pointer.bits};
}

value machine::address(const location& of, const token& at) {
    value pointer{value::kind::address,    0,       of.block, narrowed(of.offset, *integer_type()),
                  unit_.pointer_to(of.of), at.where};
    if (of.lost != 0) {
        pointer.is = value::kind::unknown;
        pointer.ref = of.lost;
    }
    return pointer;
}

value machine::load(const location& from, const token& at) {
    if (from.of->is_aggregate()) {
        value whole = address(from.of->is == type::kind::array ? from.at(0, from.of->target) : from, at);
        whole.of = from.of->is == type::kind::record ? from.of : whole.of;
        return whole;
    }
    if (from.lost != 0)
        return {value::kind::unknown, 0, from.lost, 0, from.of, at.where};
    if (memory_.room(from) < from.of->size)
        return inexplicable(in_quotes(at.text) + " is read beyond its end", at);
    if (const auto loaded = memory_.load(from))
        return *loaded;
    const type* const whole = memory_.find(from.block)->of;
    const bool in_array = whole == nullptr || (whole->is == type::kind::array && from.of == whole->target);
    const auto path = from.outside ? paths_.find(from.block) : paths_.end();
    return unknown_name(path != paths_.end() ? path->second : at.text + (in_array ? "[]" : ""), at, from.of);
}

void machine::store(const location& to, const value& stored, const token& at) {
    const std::int64_t size = size_of(*to.of, at);
    spend(at, size / 8);
    if (to.lost != 0) {
        const location all{to.of, to.block};
        spend(at, memory_.room(all) / 4);
        memory_.fill(all, memory_.room(all), unknown_cell(to.lost));
    } else if (memory_.room(to) < size) {
        world_.assume(at.where, "a write beyond the end of an array changes nothing");
    } else if (!to.of->is_aggregate()) {
        memory_.store(to, convert(stored, to.of, at));
    } else if (const location from{to.of, stored.ref, stored.bits};
               stored.is_address() && memory_.room(from) >= size) {
        memory_.copy(to, from, size);
    } else {
        memory_.fill(to, size, {});
    }
}

value machine::assign(const node& assignment) {
    const token& at = *assignment.at;
    const node& source = *assignment.parts[1];
    const value given = source.is == kind::list ? value{} : evaluate(source);
    // A call that is assigned to is a macro from a missing header, such as PBout(7).
    const node& target = *assignment.parts[0];
    const bool is_macro = target.is == kind::call && unit_.overloads.count(target.at->text) == 0;
    const location to = is_macro ? undeclared(target.at->text, at) : locate(target);
    if (source.is == kind::list) {
        initialise(to, source);
        return load(to, at);
    }
    if ((to.outside || is_port(*to.of)) && world_.on_store(*this, assignment, given))
        return given;
    const value old = assignment.op != operation::none ? load(to, name_in(*assignment.parts[0])) : value{};
    value result = assignment.op != operation::none ? binary(assignment, old, given) : given;
    // `byte <<= 1` leaves the byte what it was, as far as a finding goes.
    result.from = assignment.op != operation::none ? old.from : result.from;
    store(to, result, at);
    return assignment.is == kind::postfix ? old
           : to.bit_count > 0             ? load(to, at)
                                          : convert(result, to.of, at);
}

value machine::measure(const node& expression) {
    const token& at = *expression.at;
    const type* of = expression.of;
    if (of == nullptr) {
        argument operand;
        try_out([&] {
            operand = argument_of(*expression.parts[0]);
            return flow::onward;
        });
        of = operand.at ? operand.at->of : operand.is.of;
        const memory::block* const block = operand.at ? memory_.find(operand.at->block) : nullptr;
        if (block != nullptr && block->of == of && block->open_length != 0)
            return {value::kind::unknown, 0, block->open_length, 0, integer_type(4, false), at.where};
        if (operand.at && operand.at->outside)
            return make_unknown({unknown::kind::name, name_in(*expression.parts[0]).text + "[]"}, at.where);
    }
    return number(size_of(*of, at), at.where, integer_type(4, false));
}

value machine::element(const value& pointer, std::int64_t index, const type* of, const token& at) {
    spend(at);
    return load(target_of(pointer, at).at(index * of->size, of), at);
}

value machine::member(const value& pointer, const std::string& name, const token& at) {
    token named = at;
    named.text = name;
    return load(locate_member(target_of(pointer, at), name, at), named);
}

} // namespace oledsim::listing
