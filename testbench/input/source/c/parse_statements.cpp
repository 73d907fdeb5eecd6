#include "model/base/text.h"
#include "testbench/input/source/c/parser.h"
#include "testbench/io/limits.h"

namespace oledsim::listing {

using kind = node::kind;

const node* parser::statements() {
    node& block = make(kind::block, peek());
    block.tokens = {at_, end_};
    while (at_ != end_)
        block.parts.push_back(statement());
    return &block;
}

const node* parser::statement() {
    const depth_guard nested{depth_, limits::nesting, peek()};
    const token* const start = at_;
    if (peek().type == token::kind::error) {
        take();
        return broken(start);
    }
    try {
        if (is("{"))
            return within(take_group()).statements();
        node& made = plain_statement();
        made.tokens = {start, at_};
        return &made;
    } catch (const unreadable&) {
        for (at_ = start; at_ != end_;) {
            const token& next = peek();
            at_ += next.reach < end_ - at_ ? next.reach + 1 : 1;
            if (next.is(";") || (next.is("{") && !is(";") && !is("else")))
                break;
        }
        return broken(start);
    }
}

node& parser::plain_statement() {
    const token& first = peek();
    const auto ended = [&](node& made) -> node& {
        if (at_ != end_ || !at_[-1].is(")")) // the last call of a paste may lack it
            expect(";");
        return made;
    };
    if (accept("if")) {
        accept("constexpr");
        const node* const test = condition();
        const node* const then = statement();
        return make(kind::branch, first, {test, then, accept("else") ? statement() : nullptr});
    }
    if (accept("while"))
        return make(kind::loop, first, {condition(), statement()});
    if (accept("do")) {
        const node* const body = statement();
        expect("while");
        node& made = make(kind::do_loop, first, {condition(), body});
        accept(";");
        return made;
    }
    if (is("for"))
        return for_loop();
    if (accept("switch")) {
        std::vector<const node*> parts{condition(), nullptr};
        parser inner = *this;
        inner.labels_ = &parts;
        const node* const body = inner.statement();
        parts[1] = body;
        at_ = inner.at_;
        return make(kind::choice, first, parts);
    }
    if (is("case") || (first.is_word() && is(":", 1)))
        return label();
    if (accept("break") || accept("continue"))
        return ended(make(first.is("break") ? kind::leave_loop : kind::next_turn, first));
    if (accept("return"))
        return ended(make(kind::leave_function, first, {is(";") ? nullptr : expression()}));
    if (accept("goto"))
        return ended(make(kind::jump, take()));
    if (is_among(first.text, "asm __asm __asm__ __ASM using")) {
        while (!take().is(";")) {
        }
        return make(kind::comma, first);
    }
    if (accept(";"))
        return make(kind::comma, first);
    if (begins_declaration())
        return make(kind::comma, first, declaration(nullptr, true));
    return ended(make(kind::comma, first, {expression()}));
}

bool parser::begins_declaration() const {
    if (!peek().is_word() || is_among(peek().text, "delete new throw else"))
        return false;
    const std::size_t after = measure_name().first;
    if (begins_type())
        return !is_among(peek(after).text, "( . -> = [ ++ -- += -= *= /= |= &= ^= <<= >>=") ||
               is("*", after + 1);
    // A macro that is not known may stand before a call without a semicolon.
    if (peek(after).is_word())
        return !is("(", after + 1) || unit_.overloads.count(peek(after).text) == 0;
    std::size_t name = after;
    while (name < after + 4 && (is("*", name) || is("&", name)))
        ++name;
    return name > after && peek(name).is_word() && is_among(peek(name + 1).text, "= ; , [ :");
}

const node* parser::condition() {
    if (!is("("))
        throw unreadable{};
    return within(take_group()).whole_expression();
}

node& parser::for_loop() {
    const token* const start = at_;
    const token& word = take();
    if (!is("("))
        throw unreadable{};
    const token_span header = take_group();
    const std::vector<token_span> parts = header.split(";");
    parser inside = within(header);
    if (parts.size() == 1) {
        const specifiers given = inside.read_specifiers(false);
        const variable each =
            inside.read_declarator(given, given.base != nullptr ? given.base : integer_type()).declared;
        inside.expect(":");
        if (each.name == nullptr)
            throw unreadable{};
        node& made = make(kind::each_loop, word,
                          {inside.is("{") ? inside.read_initialiser() : inside.expression(), statement()});
        made.declared = &unit_.variables.emplace_back(each);
        return made;
    }
    if (parts.size() != 3)
        throw unreadable{};
    const auto optional = [&](token_span tokens) {
        return tokens.empty() ? nullptr : within(tokens).whole_expression();
    };
    const node* const opening = inside.statement();
    node& loop = make(kind::loop, word, {optional(parts[1]), statement(), optional(parts[2])});
    loop.tokens = {start, at_};
    return make(kind::block, word, {opening, &loop});
}

node& parser::label() {
    node& made = make(kind::label, take());
    if (made.at->is("case")) {
        made.parts.push_back(binary(1));
        made.parts.push_back(accept("...") ? binary(1) : made.parts[0]);
    }
    expect(":");
    if (labels_ != nullptr && (made.at->is("case") || made.at->is("default")))
        labels_->push_back(&made);
    return made;
}

} // namespace oledsim::listing
