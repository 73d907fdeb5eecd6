// C's integers: literals, conversions and operators.
#pragma once

#include "testbench/input/source/c/syntax.h"

#include <optional>

namespace oledsim::listing {

struct integer {
    std::int64_t bits = 0;
    const type* of = integer_type();
};

/// The type is null if `text` is no number, and floating if it is no whole one.
std::pair<std::int64_t, const type*> read_number(std::string_view text);
/// What an object of a scalar type holds once `bits` are assigned to it.
std::int64_t narrowed(std::int64_t bits, const type& to);
/// The type in which an operator works on these two.
const type* common_type(const type& left, const type& right);

integer apply(operation op, integer operand);
/// Nothing for a division by zero. Overflow wraps, and a shift by the whole width or more shifts all out.
std::optional<integer> apply(operation op, integer left, integer right);

/// The value of an expression of nothing but numbers.
std::optional<std::int64_t> fold_constant(const node& expression);

} // namespace oledsim::listing
