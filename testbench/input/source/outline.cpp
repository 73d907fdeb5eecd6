#include "testbench/input/source/outline.h"

#include "model/base/text.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace oledsim::listing {
namespace {

/// No real parameter list is longer. It keeps prose full of brackets from taking quadratic time.
constexpr std::size_t longest_header = 200;

/// The index of the opening brace, if a function's header begins with its name at `at`.
std::optional<std::size_t> header_at(token_span tokens, std::size_t at) {
    if (at == 0 || !tokens[at].is_word() || is_control_word(tokens[at]) || !tokens.is(at + 1, "("))
        return std::nullopt;
    const token& before = tokens[at - 1];
    if ((!before.is_word() || is_control_word(before)) && !before.is("*") && !before.is("::"))
        return std::nullopt;
    std::size_t brace = tokens.first(at + longest_header).closing(at + 1) + 1;
    while (tokens.is(brace, "const") || tokens.is(brace, "override") || tokens.is(brace, "noexcept"))
        ++brace;
    return tokens.is(brace, "{") ? std::optional{brace} : std::nullopt;
}

function read_function(token_span tokens, std::size_t at, std::size_t brace) {
    function found{tokens[at].text, tokens[at].line, {}, {}, true};
    for (const token_span parameter : tokens.inside(at + 1, tokens.closing(at + 1)).split(",")) {
        const token_span plain = parameter.first(std::min(parameter.find("="), parameter.find("[")));
        if (!plain.empty() && !plain.back().is("void"))
            found.parameters.push_back(plain.back().text);
    }
    std::size_t limit = brace + 1;
    while (limit < tokens.size() && !header_at(tokens, limit))
        ++limit;
    std::size_t end = tokens.first(limit).closing(brace);
    if (end == limit) {
        const token_span rest = tokens.inside(brace, limit);
        const auto* const last =
            std::find_if(rest.begin(), rest.end(), [](const token& t) { return t.brace_in_comment; });
        found.closed = last != rest.end();
        end = found.closed ? static_cast<std::size_t>(last - tokens.begin()) + 1 : limit;
    }
    found.body = tokens.inside(brace, end);
    return found;
}

void declare_enumerators(token_span list, scope& names) {
    std::optional<std::int64_t> next = 0;
    for (const token_span item : list.split(",")) {
        if (item.empty())
            continue;
        if (item.is(1, "="))
            next = try_evaluate(item.from(2), names);
        if (item[0].undecided_by != 0)
            next.reset();
        names.values[item[0].text] = next;
        if (next && *next < std::numeric_limits<std::int64_t>::max())
            ++*next;
    }
}

/// The array whose name is at `at`, if an initialiser follows.
std::optional<array_definition> array_at(token_span tokens, std::size_t at, const scope& names) {
    if (!tokens[at].is_word() || !tokens.is(at + 1, "["))
        return std::nullopt;
    const std::size_t close = tokens.first(at + longest_header).closing(at + 1);
    std::size_t brace = close + 1;
    while (brace < tokens.size() && brace < close + 4 && (tokens[brace].is_word() || tokens[brace].is("=")))
        ++brace;
    if (!tokens.is(brace, "{"))
        return std::nullopt;
    const std::size_t end = tokens.closing(brace);
    if (end == tokens.size())
        throw refusal{tokens[at].line, "the array " + in_quotes(tokens[at].text) +
                                           " is never closed; is the listing cut off?"};
    array_definition array{tokens[at].line, tokens.inside(brace, end).split(","), 0, 1};
    const std::int64_t declared = try_evaluate(tokens.inside(at + 1, close), names).value_or(0);
    array.length = std::max(array.elements.size(),
                            static_cast<std::size_t>(std::clamp<std::int64_t>(declared, 0, most_tokens)));
    for (std::size_t i = at; i > 0 && i + 3 > at; --i)
        array.element_size = std::max(
            array.element_size,
            tokens[i - 1].is("unsigned") ? 1 : size_of_type(tokens.first(i).from(i - 1)).value_or(1));
    return array;
}

void declare_one(token_span declarator, bool keeps_value, std::int64_t size, scope& names) {
    for (std::size_t i = 0; i < std::min(declarator.find("="), longest_header); ++i) {
        if (auto array = array_at(declarator, i, names)) {
            names.values.erase(declarator[i].text);
            names.arrays[declarator[i].text] = std::move(*array);
            return;
        }
    }
    const std::size_t end = std::min({declarator.find("="), declarator.find("["), declarator.find("{")});
    if (end == 0)
        return;
    const token_span initial =
        declarator.is(end, "{") ? declarator.inside(end, declarator.closing(end)) : declarator.from(end + 1);
    auto value = keeps_value && !declarator.is(end, "[") ? try_evaluate(initial, names) : std::nullopt;
    if (value && size == 1)
        *value &= 0xFF;
    names.values[declarator[end - 1].text] = value;
}

/// Whether a brace after these tokens opens an initialiser or an enumeration, and not a block.
bool opens_list(token_span before) {
    const token_span near = before.from(before.size() > 8 ? before.size() - 8 : 0);
    return !near.empty() && (near.back().is("=") || near.back().is("]") || near.find("enum") < near.size());
}

} // namespace

bool is_control_word(const token& word) {
    return word.is_word() &&
           contains(" if else for while do switch case default return goto break continue sizeof ",
                    " " + word.text + " ");
}

bool declare(token_span statement, scope& names, bool local) {
    const token_span head = statement.first(
        std::min({statement.find("="), statement.find("{"), statement.find("["), statement.find(",")}));
    if (head.find("enum") < head.size()) {
        const std::size_t brace = statement.find("{");
        declare_enumerators(statement.inside(brace, statement.closing(brace)), names);
        return true;
    }
    const auto is_type_part = [](const token& t) {
        return (t.is_word() && !is_control_word(t)) || t.is("*") || t.is("::") || t.is("&");
    };
    if (head.size() < 2 || !head[0].is_word() || !head.back().is_word() || head[head.size() - 2].is("::") ||
        !std::all_of(head.begin(), head.end(), is_type_part))
        return false;
    const bool constant = head.find("const") < head.size() || head.find("constexpr") < head.size();
    const bool keeps_value =
        (constant || (local && head.find("static") == head.size())) && head.find("*") == head.size();
    for (const token_span declarator : statement.split(","))
        declare_one(declarator, keeps_value, size_of_type(head.first(head.size() - 1)).value_or(4), names);
    return true;
}

const function* outline::only(const std::string& name) const {
    const auto named = [&](const function& f) { return f.name == name; };
    return std::count_if(functions.begin(), functions.end(), named) == 1
               ? &*std::find_if(functions.begin(), functions.end(), named)
               : nullptr;
}

outline make_outline(token_span tokens) {
    constexpr std::size_t most_functions = 5000;
    outline found;
    std::size_t statement = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        if (const auto brace = header_at(tokens, i)) {
            if (found.functions.size() == most_functions)
                throw refusal{tokens[i].line,
                              "there are more functions than the limit of " + std::to_string(most_functions)};
            found.functions.push_back(read_function(tokens, i, *brace));
            statement = static_cast<std::size_t>(found.functions.back().body.end() - tokens.begin());
            i = statement - 1;
        } else if (tokens.is(i, "{") && opens_list(tokens.first(i).from(statement))) {
            i = std::min(tokens.closing(i), tokens.size() - 1);
            if (!tokens.is(i + 1, ";") && !tokens.is(i + 1, ","))
                declare(tokens.first(i + 1).from(std::exchange(statement, i + 1)), found.globals, false);
        } else if (tokens.is(i, ";") || tokens.is(i, "{") || tokens.is(i, "}")) {
            declare(tokens.first(i).from(std::exchange(statement, i + 1)), found.globals, false);
        } else if (tokens[i].starts_line && tokens.is(i - 1, ":")) {
            statement = i; // after "public:", or a line of prose
        }
    }
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        if (auto array = array_at(tokens, i, found.globals); array && !array->elements.empty()) {
            const std::string& name = tokens[i].text;
            i = static_cast<std::size_t>(array->elements.back().end() - tokens.begin());
            found.arrays.emplace_back(name, std::move(*array));
        }
    }
    return found;
}

} // namespace oledsim::listing
