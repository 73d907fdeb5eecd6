// Declarations of variables, types and functions, at any scope.
#include "model/base/text.h"
#include "testbench/input/source/c/parser.h"
#include "testbench/io/interrupt.h"

#include <algorithm>

namespace oledsim::listing {
namespace {

/// Whether the header of a function that has a body begins at `at`.
bool begins_function(token_span tokens, std::size_t at) {
    return tokens.is(at + 2, "(") && tokens[at].is_word() && tokens[at + 1].is_word() &&
           !tokens.is(at, "else") && tokens.is(at + 3 + tokens[at + 2].reach, "{");
}

} // namespace

void parser::declarations(record* owner) {
    while (at_ != end_) {
        throw_if_interrupted();
        const token* const start = at_;
        try {
            if (!skip_framing())
                declaration(owner, false);
        } catch (const unreadable&) {
            at_ = start + 1;
            // What is in an argument list, or in the body that follows one, declares nothing.
            if (start->is("(") && start->reach < std::min<std::ptrdiff_t>(end_ - start, 60)) {
                at_ += start->reach;
                accept("const");
                at_ += is("{") && peek().reach < end_ - at_ ? peek().reach : 0;
            }
        }
    }
}

bool parser::skip_framing() {
    if (is("extern") && !peek(1).is_word()) {
        at_ += std::min<std::ptrdiff_t>(2, end_ - at_);
    } else if (accept("namespace")) {
        while (peek().is_word() || is("::"))
            unit_.namespaces.insert(take().text);
    } else if (accept("template")) {
        at_ += template_length(0);
    } else if (is("using") && is("=", 2)) {
        const std::string_view alias = peek(1).text;
        at_ += 3;
        unit_.type_names[alias] = read_type_name();
    } else if (is("using") || is("friend")) {
        for (int count = 0; count < 60 && !is("{") && !take().is(";"); ++count) {
        }
    } else if (is("~") && is("(", 2)) {
        at_ += 2; // destructors are not run
    } else if (is_among(peek().text, "public protected private ; { }")) {
        take();
    } else {
        return false;
    }
    return true;
}

std::vector<const node*> parser::declaration(record* owner, bool in_block) {
    const specifiers given = read_specifiers(false);
    std::vector<const node*> made;
    if (given.base != nullptr && accept(";")) {
        if (owner != nullptr && given.base->is == type::kind::record && given.base->name.empty())
            owner->fields.push_back({nullptr, given.base});
        return made;
    }
    do {
        declarator found = read_declarator(given, given.base != nullptr ? given.base : integer_type());
        variable& declared = found.declared;
        if ((declared.name == nullptr && (found.signature || !is(":"))) ||
            (given.base == nullptr && !found.signature))
            throw unreadable{};
        if (found.signature && !given.is_typedef) {
            if (read_function(found, given, owner))
                return made;
            continue;
        }
        if (owner != nullptr && accept(":"))
            declared.bit_count = binary(1);
        else if (declared.name == nullptr)
            throw unreadable{};
        declared.initial = read_initialiser();
        // A table that is cut from a page may lack its semicolon.
        if (!is(",") && !is(";") && (in_block || !at_[-1].is("}")))
            throw unreadable{};
        if (given.is_typedef && declared.name != nullptr) {
            unit_.type_names[declared.name->text] = declared.of;
        } else if (in_block && !declared.is_extern) {
            node& statement = make(node::kind::declaration, *declared.name);
            statement.declared = &unit_.variables.emplace_back(declared);
            statement.tokens = {declared.name, at_};
            made.push_back(&statement);
        } else if (owner != nullptr && !declared.is_static) {
            owner->fields.push_back(declared);
        } else if (declared.name != nullptr) {
            declared.scope = owner != nullptr ? owner->name : declared.scope;
            add_global(declared);
        }
    } while (accept(","));
    accept(";");
    return made;
}

const node* parser::read_initialiser() {
    const bool equals = accept("=");
    if (is("{") && peek().reach == 0)
        throw refusal{peek().where, "this list is never closed; is the listing cut off?"};
    if (is("{") || (!equals && is("("))) {
        const token& open = peek();
        return list(open, take_group());
    }
    return equals ? assignment() : nullptr;
}

void parser::add_global(const variable& declared) {
    unit_.globals[declared.name->text].push_back(&unit_.variables.emplace_back(declared));
}

/// True if it had a body.
bool parser::read_function(declarator& found, const specifiers& given, record* owner) {
    function& defined = *found.signature;
    const std::string_view scope = found.declared.scope;
    defined.name = found.declared.name;
    defined.owner = !scope.empty() && unit_.namespaces.count(scope) == 0 ? &unit_.record_named(scope) : owner;
    defined.is_virtual = given.is_virtual;
    // const, override, and the 8051's `interrupt 1 using 2`.
    for (int count = 0; count < 8; ++count)
        if (!skip_attribute() &&
            (is_among(peek().text, "const override final noexcept interrupt __interrupt using reentrant") ||
             peek().type == token::kind::number))
            defined.is_virtual = take().is("override") || defined.is_virtual;
    if (accept("=") && take().is("0") && owner != nullptr)
        owner->is_abstract = true;
    while (defined.is_constructor() && (accept(":") || (!defined.initialisers.empty() && accept(",")))) {
        const auto [length, last] = measure_name();
        const token& member = peek(last);
        if (!member.is_word())
            throw unreadable{};
        at_ += length;
        defined.initialisers.push_back(list(member, take_group()));
    }
    if (is("{"))
        read_body(defined);
    else if ((!is(";") && !is(",")) || (given.base == nullptr && !defined.is_constructor()))
        throw unreadable{};
    defined.index = static_cast<std::uint32_t>(unit_.functions.size());
    std::vector<const function*>& namesakes = unit_.overloads[defined.name->text];
    const bool repeated = std::any_of(namesakes.begin(), namesakes.end(), [&](const function* other) {
        return other->name->where == defined.name->where && other->has_body == defined.has_body &&
               other->owner == defined.owner && other->parameters.size() == defined.parameters.size();
    });
    if (!repeated && namesakes.size() < 100)
        namesakes.push_back(&unit_.functions.emplace_back(defined));
    return defined.has_body;
}

void parser::read_body(function& defined) {
    defined.has_body = true;
    if (peek().reach != 0) {
        defined.body = take_group();
        return;
    }
    // A page's layout can have put the closing brace into a comment.
    const token_span rest{at_ + 1, end_};
    std::size_t length = 0;
    while (length < rest.size() && !rest[length].brace_in_comment && !begins_function(rest, length))
        ++length;
    defined.is_cut_off = length == rest.size() || !rest[length].brace_in_comment;
    defined.body = rest.first(length + (defined.is_cut_off ? 0 : 1));
    at_ = defined.body.end();
}

} // namespace oledsim::listing
