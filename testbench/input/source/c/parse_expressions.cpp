#include "model/base/text.h"
#include "testbench/input/source/c/arithmetic.h"
#include "testbench/input/source/c/parser.h"
#include "testbench/io/limits.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace oledsim::listing {
namespace {

using kind = node::kind;

struct binary_operator {
    std::string_view text;
    operation op;
    int precedence;
};

constexpr std::array<binary_operator, 18> binary_operators{{
    {"||", operation::either, 1},
    {"&&", operation::both, 2},
    {"|", operation::bit_or, 3},
    {"^", operation::bit_xor, 4},
    {"&", operation::bit_and, 5},
    {"==", operation::equal, 6},
    {"!=", operation::unequal, 6},
    {"<", operation::less, 7},
    {">", operation::greater, 7},
    {"<=", operation::at_most, 7},
    {">=", operation::at_least, 7},
    {"<<", operation::shift_left, 8},
    {">>", operation::shift_right, 8},
    {"+", operation::add, 9},
    {"-", operation::subtract, 9},
    {"*", operation::multiply, 10},
    {"/", operation::divide, 10},
    {"%", operation::remainder, 10},
}};

binary_operator operator_for(std::string_view text) {
    for (const binary_operator& each : binary_operators)
        if (each.text == text)
            return each;
    return {text, operation::none, 0};
}

bool is_assignment(const token& each) {
    return each.type == token::kind::symbol && is_among(each.text, "= += -= *= /= %= |= &= ^= <<= >>=");
}

/// The bytes between the quotes.
std::string unescaped(std::string_view literal) {
    std::string bytes;
    for (std::string_view rest = literal.substr(1, literal.size() - 2); !rest.empty();) {
        std::size_t length = rest[0] == '\\' && rest.size() > 1 ? 2 : 1;
        char byte = rest[length - 1];
        if (length == 2 && (byte == 'x' || (byte >= '0' && byte <= '7'))) {
            const bool hex = byte == 'x';
            const std::size_t first = hex ? 2 : 1;
            length = std::min({rest.find_first_not_of(hex ? "0123456789abcdefABCDEF" : "01234567", first),
                               rest.size(), std::size_t{4}});
            byte = static_cast<char>(
                parse_unsigned(rest.substr(first, length - first), hex ? 16 : 8).value_or(0));
        } else if (const auto known = std::string_view{"abfnrtv"}.find(byte);
                   length == 2 && known != std::string_view::npos) {
            byte = "\a\b\f\n\r\t\v"[known];
        }
        bytes += byte;
        rest.remove_prefix(length);
    }
    return bytes;
}

} // namespace

const node* parser::whole_expression() {
    const token* const start = at_;
    try {
        const node* const made = expression();
        if (at_ == end_)
            return made;
    } catch (const unreadable&) {
        at_ = start;
    }
    at_ = end_;
    return broken(start);
}

const node* parser::whole_list() {
    return list(peek(), {at_, end_});
}

const node* parser::expression() {
    const node* const first = assignment();
    if (!is(","))
        return first;
    node& all = make(kind::comma, peek(), {first});
    while (accept(","))
        all.parts.push_back(assignment());
    return &all;
}

const node* parser::assignment() {
    const depth_guard nested{depth_, limits::nesting, peek()};
    const node* const left = binary(1);
    const token& sign = peek();
    if (accept("?")) {
        const node* const then = expression();
        expect(":");
        return &make(kind::conditional, sign, {left, then, assignment()});
    }
    if (!is_assignment(sign))
        return left;
    take();
    node& made = make(kind::assignment, sign, {left, is("{") ? read_initialiser() : assignment()});
    made.op = operator_for(std::string_view{sign.text}.substr(0, sign.text.size() - 1)).op;
    return &made;
}

const node* parser::binary(int least) {
    const node* left = unary();
    for (binary_operator next = operator_for(peek().text); next.precedence >= least;
         next = operator_for(peek().text)) {
        const token& sign = take();
        node& made = make(next.precedence <= 2 ? kind::logical : kind::binary, sign,
                          {left, binary(next.precedence + 1)});
        made.op = next.op;
        left = &made;
    }
    return left;
}

bool parser::begins_cast() const {
    if (!is("(") || !peek(1).is_word())
        return false;
    const std::size_t close = peek().reach;
    const std::size_t after = 1 + measure_name(1).first;
    const token& next = peek(close + 1);
    if (after != close)
        return peek(after).is_word()
                   ? !is_among(peek(1).text, "sizeof new")
                   : is("*", close - 1) ||
                         (begins_type(1) && (is("[", after) || is("&", close - 1) || is("*", after + 1)));
    // A lone unknown word is a type only if an operand follows that cannot be an operator.
    if (next.type != token::kind::symbol || is_among(next.text, "~ ! {"))
        return true;
    const bool is_object = unit_.globals.count(peek(1).text) + unit_.overloads.count(peek(1).text) > 0;
    const bool may_be_a_local = is_among(peek(1).text, "byte word");
    return !is_object &&
           (next.is("(") || (begins_type(1) && !may_be_a_local && is_among(next.text, "- + * & ++ --")));
}

const node* parser::count(kind what, const token& sign, const node* operand) {
    node& one = make(kind::number, sign);
    one.number = 1;
    one.of = integer_type();
    node& made = make(what, sign, {operand, &one});
    made.op = sign.is("++") ? operation::add : operation::subtract;
    return &made;
}

const node* parser::unary() {
    const depth_guard nested{depth_, limits::nesting, peek()};
    const token& sign = peek();
    if (accept("++") || accept("--"))
        return count(kind::assignment, sign, unary());
    if (accept("*") || accept("&"))
        return &make(sign.is("*") ? kind::dereference : kind::address, sign, {unary()});
    if (accept("-") || accept("+") || accept("~") || accept("!")) {
        node& made = make(kind::unary, sign, {unary()});
        made.op = sign.is("-")   ? operation::negate
                  : sign.is("~") ? operation::complement
                  : sign.is("!") ? operation::logical_not
                                 : operation::keep;
        return &made;
    }
    if (accept("sizeof")) {
        node& made = make(kind::size_of, sign);
        if (is("(") &&
            ((begins_type(1) && unit_.globals.count(peek(1).text) == 0) || is("*", peek().reach - 1)))
            made.of = within(take_group()).read_type_name();
        else
            made.parts = {unary()};
        return &made;
    }
    if (accept("new")) {
        node& made = make(kind::create, sign);
        const type* const base = read_specifiers(true).base;
        if (base == nullptr)
            throw unreadable{};
        made.of = is("[") ? read_suffixes(base, nullptr) : base;
        made.parts = {read_initialiser()};
        return &made;
    }
    if (accept("delete")) {
        if (is("["))
            take_group();
        return unary();
    }
    if (!begins_cast())
        return postfix(primary());
    const type* const target = within(take_group()).read_type_name();
    node& made = make(kind::cast, sign, {is("{") ? read_initialiser() : unary()});
    made.of = target;
    return &made;
}

const node* parser::postfix(const node* operand) {
    for (;;) {
        const token& sign = peek();
        if (is("[")) {
            operand = &make(kind::index, sign, {operand, within(take_group()).whole_expression()});
        } else if (is("(")) {
            node& made = make(kind::call, *operand->at, list(sign, take_group())->parts);
            made.parts.insert(made.parts.begin(), operand);
            const node* const given = given_value(*operand->at);
            if (given != nullptr && given->is == kind::name)
                made.parts[0] = given;
            operand = given != nullptr && given->is != kind::name ? given : &made;
        } else if (accept(".") || accept("->")) {
            const node* const object = sign.is("->") ? &make(kind::dereference, sign, {operand}) : operand;
            if (!peek().is_word())
                throw unreadable{};
            operand = &make(kind::member, take(), {object});
            if (const node* const given = is("(") ? nullptr : given_value(*operand->at))
                operand = given;
        } else if (accept("++") || accept("--")) {
            operand = count(kind::postfix, sign, operand);
        } else {
            return operand;
        }
    }
}

const node* parser::primary() {
    const token& first = peek();
    if (is("("))
        return within(take_group()).whole_expression();
    if (first.is_word() || is("::"))
        return name();
    if (first.type == token::kind::number) {
        node& made = make(kind::number, take());
        std::tie(made.number, made.of) = read_number(first.text);
        if (made.of == nullptr)
            throw unreadable{};
        return &made;
    }
    if (first.type != token::kind::literal)
        throw unreadable{};
    node& made = make(first.text[0] == '"' ? kind::string : kind::number, first);
    while (peek().type == token::kind::literal)
        made.text += unescaped(take().text);
    made.number = made.text.empty() ? 0 : static_cast<unsigned char>(made.text.back());
    made.of = made.is == kind::string
                  ? unit_.array_of(integer_type(1, false), static_cast<std::int64_t>(made.text.size()) + 1)
                  : integer_type();
    return &made;
}

const node* parser::name() {
    accept("::");
    const token& first = peek();
    const type* target = nullptr;
    if (ends_with(first.text, "_cast") && template_length(1) > 1) {
        target = within({at_ + 2, at_ + template_length(1)}).read_type_name();
        at_ += 1 + template_length(1);
    } else if (begins_type() && is("(", measure_name().first) && unit_.overloads.count(first.text) == 0) {
        target = read_specifiers(true).base;
    }
    if (target != nullptr) {
        const token& open = peek();
        node& made = make(kind::cast, first, {list(open, take_group())});
        made.of = target;
        return &made;
    }
    node& made = make(kind::name, take());
    while (is("::") && peek(1).is_word()) {
        made.text = made.at->text;
        take();
        made.at = &take();
    }
    if (!made.at->is_word() || is_among(made.at->text, "if else for while do switch return case"))
        throw unreadable{};
    const node* const given = is("(") ? nullptr : given_value(*made.at);
    return given != nullptr ? given : &made;
}

const node* parser::given_value(const token& word) {
    if (unit_.given == nullptr || in_given_value_ || is_assignment(peek()) || is("++") || is("--"))
        return nullptr;
    const auto found = unit_.given->find(word.text);
    if (found == unit_.given->end())
        return nullptr;
    parser inner = within(token_span{found->second});
    inner.in_given_value_ = true;
    const node* const given = inner.whole_expression();
    if (given->is == kind::name)
        return given;
    node& here = make(kind::unary, word, {given});
    here.op = operation::keep;
    return &here;
}

const node* parser::list(const token& at, token_span items) {
    const depth_guard nested{depth_, limits::nesting, at};
    node& made = make(kind::list, at);
    for (parser rest = within(items); rest.at_ != rest.end_; rest.accept(",")) {
        const token* const start = rest.at_;
        while (rest.at_ != rest.end_ && !rest.is(","))
            rest.at_ += rest.peek().reach < rest.end_ - rest.at_ ? rest.peek().reach + 1 : 1;
        parser item = within({start, rest.at_});
        try {
            made.parts.push_back(item.list_item());
        } catch (const unreadable&) {
            made.parts.push_back(rest.broken(start));
        }
    }
    return &made;
}

const node* parser::list_item() {
    const depth_guard nested{depth_, limits::nesting, peek()};
    const token& first = peek();
    const node* made = nullptr;
    if (is("[") && is("=", first.reach + 1)) {
        const node* const index = within(take_group()).whole_expression();
        take();
        made = &make(kind::designated, first, {list_item(), index});
    } else if ((accept(".") && peek().is_word()) || (first.is_word() && is(":", 1))) {
        const token& member = take();
        const bool inner = !accept("=") && !accept(":");
        const node* const content = list_item();
        made = &make(kind::designated, member, {inner ? &make(kind::list, member, {content}) : content});
    } else {
        made = is("{") ? read_initialiser() : assignment();
    }
    if (at_ != end_)
        throw unreadable{};
    return made;
}

} // namespace oledsim::listing
