// The functions, constants and arrays of a listing, found among whatever prose was pasted with them.
#pragma once

#include "testbench/input/source/expression.h"

namespace oledsim::listing {

struct function {
    std::string name;
    std::uint32_t line = 0;
    std::vector<std::string> parameters;
    token_span body;
    /// False if its braces do not match.
    bool closed = true;
};

struct outline {
    std::vector<function> functions;
    scope globals;
    /// Every array with an initialiser, the functions' own too, in order.
    std::vector<std::pair<std::string, array_definition>> arrays;

    /// Null unless exactly one function has that name.
    const function* only(const std::string& name) const;
};

/// `tokens` must outlive the result.
outline make_outline(token_span tokens);

/// If `statement` (without its semicolon) declares constants, variables or arrays, enters them in `names`.
/// A variable gets its value only if it is constant or `local`.
bool declare(token_span statement, scope& names, bool local);

bool is_control_word(const token& word);

} // namespace oledsim::listing
