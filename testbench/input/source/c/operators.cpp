// The operators, on numbers, addresses and unknown values.
#include "model/base/text.h"
#include "testbench/input/source/c/arithmetic.h"
#include "testbench/input/source/c/machine.h"

namespace oledsim::listing {
namespace {

bool is_pointer(const value& given) {
    return given.of->is == type::kind::pointer;
}

/// Whether a name such as HAL_OK stands for success, or one such as I2C_ERROR for failure.
std::optional<bool> names_success(const token& word) {
    std::optional<bool> found;
    const std::string name = lower(word.written());
    for (const std::string_view part : split(name, "_")) {
        if (is_among(part, "ok success ready none noerror no pdtrue pdpass"))
            return true;
        if (is_among(part, "err error fail failed failure timeout busy nack"))
            found = false;
    }
    return found;
}

/// The type of an expression, as far as it shows without running it.
const type* plain_type_of(const node& expression, const std::function<const type*(const node&)>& of_object,
                          int depth) {
    if (expression.is == node::kind::number || expression.is == node::kind::cast)
        return expression.of;
    if (is_object(expression) || expression.is == node::kind::call)
        return of_object(expression);
    if (expression.is == node::kind::size_of)
        return integer_type(4, false);
    const auto part = [&](std::size_t i) {
        return plain_type_of(*expression.parts[i], of_object, depth + 1);
    };
    const bool shifts = expression.op == operation::shift_left || expression.op == operation::shift_right;
    if (depth > 20 || is_comparison(expression.op) || expression.op == operation::logical_not)
        return integer_type();
    if (expression.is == node::kind::unary || (expression.is == node::kind::binary && shifts))
        return part(0);
    if (expression.is == node::kind::binary)
        return common_type(*part(0), *part(1));
    return expression.is == node::kind::conditional ? common_type(*part(1), *part(2)) : integer_type();
}

} // namespace

std::optional<bool> machine::truth(const value& given) {
    return given.is_unknown() ? std::nullopt : std::optional{!given.is_number() || given.bits != 0};
}

value machine::convert(value given, const type* to, const token& at) {
    if (to->is == type::kind::automatic || to->is == type::kind::nothing || to->is_aggregate() ||
        (to->is == type::kind::opaque && !given.is_number()))
        return given;
    if (to->is == type::kind::floating && !given.is_unknown())
        given = inexplicable("floating point is not followed; write the number out", at);
    else if (to->is == type::kind::boolean && !given.is_unknown())
        given = number(truth(given) == true ? 1 : 0, given.from);
    else if (given.is_number())
        given.bits = narrowed(given.bits, *to);
    else if (!given.is_unknown() && to->size < 4)
        given = inexplicable("this is a part of an address", at);
    given.of = to;
    return given;
}

value machine::either_value(const node& conditional, bool holds) {
    const value taken = evaluate(*conditional.parts[holds ? 1 : 2]);
    if (!taken.is_number() || taken.of->is != type::kind::integer)
        return taken;
    const auto of_object = [&](const node& object) {
        const type* of = integer_type();
        if (object.is == node::kind::call) {
            const auto named = unit_.overloads.find(object.at->text);
            return named != unit_.overloads.end() ? named->second.front()->returns : of;
        }
        try_out([&] {
            of = evaluate(object).of;
            return flow::onward;
        });
        return of;
    };
    const type* const other = plain_type_of(*conditional.parts[holds ? 2 : 1], of_object, 0);
    return other->is == type::kind::integer ? convert(taken, common_type(*taken.of, *other), *conditional.at)
                                            : taken;
}

value machine::unary(const node& expression, const value& operand) {
    value result = operand;
    result.from = expression.at->where;
    if (operand.is_unknown() && expression.op == operation::logical_not) {
        unknown opposite = cause_of(operand);
        opposite.expected =
            opposite.firm ? std::optional<std::int64_t>{opposite.expected == 0 ? 1 : 0} : std::nullopt;
        result.ref = make_unknown(opposite).ref;
    } else if (operand.is_number()) {
        const integer applied = apply(expression.op, {operand.bits, operand.of});
        result.bits = applied.bits;
        result.of = applied.of;
    } else if (expression.op == operation::logical_not) {
        return number(0, result.from);
    }
    return result;
}

value machine::binary(const node& expression, const value& left, const value& right) {
    const token& at = *expression.at;
    const operation op = expression.op;
    const auto is_zero = [](const value& each) { return each.is_number() && each.bits == 0; };
    value result;
    if ((left.is_unknown() || right.is_unknown()) && is_comparison(op)) {
        result = compare_unknown(expression, left.is_unknown() ? left : right,
                                 left.is_unknown() ? right : left, left.is_unknown());
    } else if ((op == operation::bit_and || op == operation::multiply) && (is_zero(left) || is_zero(right)) &&
               (left.is_unknown() || right.is_unknown())) {
        result = number(0, at.where);
    } else if (left.is_unknown() || right.is_unknown()) {
        result = left.is_unknown() ? left : right;
        if (const unknown& cause = cause_of(result);
            cause.expected && op != operation::bit_or && op != operation::add)
            result.ref = make_unknown({cause.is, cause.text}).ref;
    } else if (!left.is_number() || !right.is_number()) {
        result = on_addresses(expression, left, right);
    } else if (const auto applied = apply(op, {left.bits, left.of}, {right.bits, right.of})) {
        result = number(applied->bits, op == operation::bit_and ? left.from : at.where, applied->of);
    } else {
        result = inexplicable("a division by zero has no value", at);
    }
    result.labels = is_comparison(op) ? 0 : left.labels | right.labels;
    return result;
}

value machine::on_addresses(const node& expression, value left, value right) {
    const token& at = *expression.at;
    const operation op = expression.op;
    const bool together = left.is == right.is && left.ref == right.ref;
    if (op == operation::add && left.is_number())
        std::swap(left, right);
    if (is_comparison(op) && (together || op == operation::equal || op == operation::unequal)) {
        const auto order = apply(op, {together ? left.bits : 0}, {together ? right.bits : 1});
        return number(order ? order->bits : 0, at.where);
    }
    const std::int64_t stride =
        is_pointer(left) ? std::max<std::int64_t>(size_of(*left.of->target, at), 1) : 1;
    if (op == operation::subtract && together)
        return number((left.bits - right.bits) / stride, at.where);
    if (!left.is_address() || !right.is_number() || (op != operation::add && op != operation::subtract))
        return inexplicable("this depends on where an object lies in memory", at);
    const std::int64_t distance = narrowed(right.bits, *integer_type()) * stride;
    left.bits = narrowed(op == operation::add ? left.bits + distance : left.bits - distance, *integer_type());
    return left;
}

value machine::compare_unknown(const node& expression, const value& lost, const value& other,
                               bool lost_first) {
    const operation op = expression.op;
    const unknown& cause = cause_of(lost);
    unknown result{cause.is, cause.text};
    const bool is_equality = op == operation::equal || op == operation::unequal;
    const auto success = names_success(*expression.parts[lost_first ? 1 : 0]->at);
    const bool tests_status = other.is_number() && other.bits <= 0 &&
                              (is_equality || op == operation::less || op == operation::at_least);
    if (is_equality && success && cause.is == unknown::kind::call) {
        result.expected = *success == (op == operation::equal) ? 1 : 0;
    } else if (cause.expected && other.is_number() && (cause.firm || tests_status)) {
        const integer expected{*cause.expected};
        const integer given{other.bits, other.of};
        const auto holds = lost_first ? apply(op, expected, given) : apply(op, given, expected);
        result.expected = holds ? holds->bits : 0;
    }
    result.firm = result.expected.has_value();
    return make_unknown(result, expression.at->where);
}

value machine::logical(const node& expression) {
    const bool decisive = expression.op == operation::either;
    const place where = expression.at->where;
    const value left = evaluate(*expression.parts[0]);
    if (truth(left) == decisive)
        return number(decisive ? 1 : 0, where);
    const std::uint64_t sent = world_.sent();
    const value right = evaluate(*expression.parts[1]);
    // A chain of calls goes on while they succeed.
    if (left.is_unknown() && world_.sent() != sent && cause_of(left).is != unknown::kind::call)
        refuse_undecided(*expression.at, "condition", left.ref);
    if (truth(right) == decisive || (!left.is_unknown() && !right.is_unknown()))
        return number(truth(right) == true ? 1 : 0, where);
    if (!left.is_unknown() || !right.is_unknown())
        return left.is_unknown() ? left : right;
    if (hunch(left) == decisive || hunch(left) == hunch(right))
        return left;
    return hunch(right) == decisive || !hunch(right) ? right : left;
}

} // namespace oledsim::listing
