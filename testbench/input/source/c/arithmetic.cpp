#include "testbench/input/source/c/arithmetic.h"

#include "model/base/text.h"
#include "testbench/io/limits.h"

#include <algorithm>

namespace oledsim::listing {
namespace {

const type* promoted(const type& of) {
    return of.size < 4 ? integer_type() : integer_type(of.size, of.is_signed);
}

template <class Number>
bool compare(operation op, Number a, Number b) {
    switch (op) {
    case operation::equal: return a == b;
    case operation::unequal: return a != b;
    case operation::less: return a < b;
    case operation::greater: return a > b;
    case operation::at_most: return a <= b;
    default: return a >= b;
    }
}

integer shifted(operation op, integer left, std::int64_t count) {
    const type* const of = promoted(*left.of);
    const auto bits = static_cast<std::uint64_t>(left.bits);
    const bool negative = of->is_signed && left.bits < 0;
    if (count < 0 || count >= 64)
        return {op == operation::shift_right && negative ? -1 : 0, of};
    const std::uint64_t result = op == operation::shift_left ? bits << count
                                 : negative                  ? ~(~bits >> count)
                                                             : bits >> count;
    return {narrowed(static_cast<std::int64_t>(result), *of), of};
}

std::optional<integer> fold(const node& at, std::size_t depth) {
    const depth_guard nested{depth, limits::nesting, *at.at};
    if (at.is == node::kind::number && at.of->is == type::kind::integer)
        return integer{at.number, integer_type(8, at.of->is_signed)};
    const auto first = at.part(0) != nullptr ? fold(*at.parts[0], depth) : std::nullopt;
    if (!first)
        return std::nullopt;
    if (at.is == node::kind::unary)
        return apply(at.op, *first);
    if (at.is == node::kind::conditional)
        return fold(*at.parts[first->bits != 0 ? 1 : 2], depth);
    if (at.is == node::kind::logical && (first->bits != 0) == (at.op == operation::either))
        return integer{first->bits != 0 ? 1 : 0};
    const auto second = at.is == node::kind::binary || at.is == node::kind::logical
                            ? fold(*at.parts[1], depth)
                            : std::nullopt;
    if (!second)
        return std::nullopt;
    return at.is == node::kind::logical ? integer{second->bits != 0 ? 1 : 0} : apply(at.op, *first, *second);
}

} // namespace

std::pair<std::int64_t, const type*> read_number(std::string_view text) {
    std::string digits = lower(text);
    digits.erase(std::remove(digits.begin(), digits.end(), '\''), digits.end());
    const std::string suffix = digits.substr(digits.find_last_not_of("ul") + 1);
    digits.resize(digits.size() - suffix.size());
    const bool decimal = digits[0] != '0' && !ends_with(digits, "h");
    const auto parsed = starts_with(digits, "0x")   ? parse_unsigned(digits.substr(2), 16)
                        : ends_with(digits, "h")    ? parse_unsigned(digits.substr(0, digits.size() - 1), 16)
                        : starts_with(digits, "0b") ? parse_unsigned(digits.substr(2), 2)
                                                    : parse_unsigned(digits, decimal ? 10 : 8);
    if (!parsed)
        return {0, digits.find_first_not_of("0123456789.ef") == std::string::npos &&
                           digits.find_first_of(".e") != std::string::npos
                       ? plain_type(type::kind::floating)
                       : nullptr};
    const bool marked = contains(suffix, "u");
    const bool wide = contains(suffix, "ll") || *parsed > (decimal && !marked ? 0x7FFF'FFFFU : 0xFFFF'FFFFU);
    return {static_cast<std::int64_t>(*parsed),
            integer_type(wide ? 8 : 4, !marked && *parsed >> (wide ? 63 : 31) == 0)};
}

std::int64_t narrowed(std::int64_t bits, const type& to) {
    if (to.is == type::kind::boolean)
        return bits != 0 ? 1 : 0;
    if (to.size <= 0 || to.size >= 8)
        return bits;
    const std::int64_t range = std::int64_t{1} << 8 * to.size;
    const std::int64_t low = bits & (range - 1);
    return to.is_signed && low >= range / 2 ? low - range : low;
}

const type* common_type(const type& left, const type& right) {
    const type* const a = promoted(left);
    const type* const b = promoted(right);
    return a->size != b->size ? (a->size > b->size ? a : b) : a->is_signed ? b : a;
}

integer apply(operation op, integer operand) {
    if (op == operation::logical_not)
        return {operand.bits == 0 ? 1 : 0};
    const type* const of = promoted(*operand.of);
    const auto bits = static_cast<std::uint64_t>(operand.bits);
    const std::uint64_t result = op == operation::negate       ? 0 - bits
                                 : op == operation::complement ? ~bits
                                                               : bits;
    return {narrowed(static_cast<std::int64_t>(result), *of), of};
}

std::optional<integer> apply(operation op, integer left, integer right) {
    if (op == operation::shift_left || op == operation::shift_right)
        return shifted(op, left, right.bits);
    const type* const of = common_type(*left.of, *right.of);
    const std::int64_t signed_a = narrowed(left.bits, *of);
    const std::int64_t signed_b = narrowed(right.bits, *of);
    const auto a = static_cast<std::uint64_t>(signed_a);
    const auto b = static_cast<std::uint64_t>(signed_b);
    if (is_comparison(op))
        return integer{(of->is_signed ? compare(op, signed_a, signed_b) : compare(op, a, b)) ? 1 : 0};
    const auto result = [&](std::uint64_t bits) {
        return integer{narrowed(static_cast<std::int64_t>(bits), *of), of};
    };
    switch (op) {
    case operation::add: return result(a + b);
    case operation::subtract: return result(a - b);
    case operation::multiply: return result(a * b);
    case operation::bit_and: return result(a & b);
    case operation::bit_or: return result(a | b);
    case operation::bit_xor: return result(a ^ b);
    default: break;
    }
    if (b == 0)
        return std::nullopt;
    const std::uint64_t quotient = !of->is_signed   ? a / b
                                   : signed_b == -1 ? 0 - a
                                                    : static_cast<std::uint64_t>(signed_a / signed_b);
    return result(op == operation::divide ? quotient : a - quotient * b);
}

std::optional<std::int64_t> fold_constant(const node& expression) {
    const auto result = fold(expression, 0);
    return result ? std::optional{result->bits} : std::nullopt;
}

} // namespace oledsim::listing
