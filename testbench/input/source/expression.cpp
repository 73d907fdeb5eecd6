#include "testbench/input/source/expression.h"

#include "model/base/text.h"
#include "testbench/io/limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

namespace oledsim::listing {
namespace {

using value = std::int64_t;

int precedence_of(const token& each) {
    static constexpr std::array<std::string_view, 10> levels{
        " || ", " && ", " | ", " ^ ", " & ", " == != ", " < > <= >= ", " << >> ", " + - ", " * / % "};
    for (std::size_t level = 0; each.type == token::kind::symbol && level < levels.size(); ++level)
        if (contains(levels[level], " " + each.text + " "))
            return static_cast<int>(level) + 1;
    return 0;
}

std::optional<value> compare(const std::string& op, value a, value b) {
    const std::array<std::pair<std::string_view, bool>, 8> results{{{"||", a != 0 || b != 0},
                                                                    {"&&", a != 0 && b != 0},
                                                                    {"==", a == b},
                                                                    {"!=", a != b},
                                                                    {"<", a < b},
                                                                    {">", a > b},
                                                                    {"<=", a <= b},
                                                                    {">=", a >= b}}};
    for (const auto& [name, result] : results)
        if (op == name)
            return result ? 1 : 0;
    return std::nullopt;
}

value apply(const token& op, value a, value b) {
    if (const auto result = compare(op.text, a, b))
        return *result;
    if (op.is("<<") || op.is(">>")) {
        if (b < 0 || b > 62)
            throw refusal{op.line, fmt::format("a shift by {} has no defined value", b)};
        return op.is("<<") ? static_cast<value>(static_cast<std::uint64_t>(a) << b) : a >> b;
    }
    if ((op.is("/") || op.is("%")) && (b == 0 || (b == -1 && a == std::numeric_limits<value>::min())))
        throw refusal{op.line, "a division by zero has no value"};
    const auto left = static_cast<std::uint64_t>(a);
    const auto right = static_cast<std::uint64_t>(b);
    switch (op.text[0]) {
    case '|': return a | b;
    case '^': return a ^ b;
    case '&': return a & b;
    case '+': return static_cast<value>(left + right);
    case '-': return static_cast<value>(left - right);
    case '*': return static_cast<value>(left * right);
    case '/': return a / b;
    default: return a % b;
    }
}

value read_number(const token& each) {
    std::string text = lower(each.text);
    text.erase(std::remove(text.begin(), text.end(), '\''), text.end());
    text.erase(text.find_last_not_of("ul") + 1);
    const auto parsed = starts_with(text, "0x")   ? parse_unsigned(text.substr(2), 16)
                        : starts_with(text, "0b") ? parse_unsigned(text.substr(2), 2)
                        : ends_with(text, "h")    ? parse_unsigned(text.substr(0, text.size() - 1), 16)
                                                  : parse_unsigned(text, text[0] == '0' ? 8 : 10);
    if (!parsed)
        throw refusal{each.line, in_quotes(each.text) + " is not a whole number"};
    return static_cast<value>(*parsed);
}

std::optional<value> well_known(const std::string& name) {
    for (const auto& [known, number] : {std::pair{"true", 1},
                                        {"false", 0},
                                        {"HIGH", 1},
                                        {"LOW", 0},
                                        {"I2C_MASTER_WRITE", 0},
                                        {"I2C_WRITE", 0},
                                        {"GPIO_PIN_SET", 1},
                                        {"GPIO_PIN_RESET", 0}})
        if (name == known)
            return number;
    // Arduino's B00101101.
    if (const auto binary =
            name[0] == 'B' && name.size() >= 5 ? parse_unsigned(name.substr(1), 2) : std::nullopt)
        return static_cast<value>(*binary);
    return std::nullopt;
}

class evaluator {
public:
    evaluator(token_span tokens, const scope& names, std::size_t depth)
        : rest_{tokens}, names_{names}, depth_{depth} {
        if (tokens.empty())
            throw refusal{0, "a value is missing"};
        line_ = tokens[0].line;
        deepen();
    }

    value whole() {
        require_decided(rest_);
        const std::size_t question = rest_.find("?");
        if (question < rest_.size()) {
            const token_span branches = rest_.from(question + 1);
            const std::size_t colon = branches.find(":");
            return part(part(rest_.first(question)) != 0 ? branches.first(colon) : branches.from(colon + 1));
        }
        const value result = binary(1);
        if (!rest_.empty())
            throw refusal{rest_[0].line, "cannot work out a value at " + rest_.text()};
        return result;
    }

private:
    void deepen() {
        if (++depth_ > limits::nesting)
            throw refusal{
                line_, fmt::format("the expression is nested deeper than the limit of {}", limits::nesting)};
    }

    value part(token_span tokens) const {
        if (tokens.empty())
            throw refusal{line_, "a value is missing"};
        return evaluator{tokens, names_, depth_}.whole();
    }

    const token& take() {
        if (rest_.empty())
            throw refusal{line_, "the expression ends too soon"};
        const token& next = rest_[0];
        rest_ = rest_.from(1);
        return next;
    }

    /// What the brackets at the front hold.
    token_span take_brackets() {
        const std::size_t close = rest_.closing(0);
        if (close == rest_.size())
            throw refusal{line_, "a bracket is never closed"};
        const token_span inside = rest_.inside(0, close);
        rest_ = rest_.from(close + 1);
        return inside;
    }

    value binary(int lowest) {
        value left = unary();
        while (!rest_.empty() && precedence_of(rest_[0]) >= lowest) {
            const token& op = take();
            left = apply(op, left, binary(precedence_of(op) + 1));
        }
        return left;
    }

    value operand() {
        deepen();
        const value result = unary();
        --depth_;
        return result;
    }

    value unary() {
        if (rest_.is(0, "(")) {
            const token_span inside = take_brackets();
            const auto cast = size_of_type(inside);
            return cast ? narrowed(operand(), *cast) : part(inside);
        }
        const token& next = take();
        if (next.is("-") || next.is("+"))
            return apply(next, 0, operand());
        if (next.is("~"))
            return ~operand();
        if (next.is("!"))
            return operand() == 0 ? 1 : 0;
        if (next.type == token::kind::number)
            return read_number(next);
        if (next.type == token::kind::literal && next.text.size() == 3 && next.text[0] == '\'')
            return static_cast<unsigned char>(next.text[1]);
        if (!next.is_word())
            throw refusal{next.line, "cannot work out a value at " + in_quotes(next.text)};
        return named(next);
    }

    static value narrowed(value number, value size) {
        return size == 1 ? number & 0xFF : size == 2 ? number & 0xFFFF : number;
    }

    value named(const token& first) {
        const token* name = &first;
        while (rest_.is(0, "::")) {
            take();
            name = &take();
        }
        if (name->is("sizeof"))
            return size_of(rest_.is(0, "(") ? take_brackets() : std::exchange(rest_, rest_.from(1)).first(1));
        if (name->is("static_cast")) {
            const token_span type = rest_.inside(0, rest_.find(">"));
            rest_ = rest_.from(type.size() + 2);
            return narrowed(operand(), size_of_type(type).value_or(4));
        }
        if (rest_.is(0, "("))
            return called(*name, take_brackets());
        if (const array_definition* array = names_.array(name->text); array != nullptr && rest_.is(0, "[")) {
            const auto index = static_cast<std::size_t>(part(take_brackets()));
            if (index >= array->length)
                throw refusal{name->line,
                              fmt::format("{} has no element {}", name->text, static_cast<value>(index))};
            return index < array->elements.size() ? part(array->elements[index]) : 0;
        }
        if (const auto known = names_.value(name->text) ? names_.value(name->text) : well_known(name->text))
            return *known;
        if (const auto hex = ends_with(lower(name->text), "h") && name->text.size() == 3
                                 ? parse_hex_byte(name->text)
                                 : std::nullopt)
            return *hex;
        throw refusal{
            name->line,
            fmt::format("the value of {} is not known; paste its definition too, or pass --define {}=VALUE",
                        in_quotes(name->text), name->text)};
    }

    value called(const token& name, token_span argument) const {
        if (name.is("_BV") || name.is("BIT") || name.is("bit"))
            return value{1} << std::clamp<value>(part(argument), 0, 62);
        if (starts_with(name.text, "pgm_read_byte") && argument.is(0, "&"))
            return part(argument.from(1));
        if (name.is("pdMS_TO_TICKS") || name.is("_u") || name.is("UINT8_C"))
            return part(argument);
        if ((name.is("ARRAY_SIZE") || name.is("count_of")) && argument.size() == 1 &&
            names_.array(argument[0].text) != nullptr)
            return static_cast<value>(names_.array(argument[0].text)->length);
        if (const auto size = size_of_type({&name, &name + 1}))
            return narrowed(part(argument), *size);
        throw refusal{name.line, "what " + in_quotes(name.text + "()") + " returns is not known"};
    }

    value size_of(token_span what) const {
        if (const auto size = size_of_type(what))
            return *size;
        const bool pointed = what.is(0, "*");
        const array_definition* array =
            what.size() > (pointed ? 1 : 0) ? names_.array(what[pointed ? 1 : 0].text) : nullptr;
        if (array == nullptr)
            throw refusal{line_, "the size of " + what.text() + " is not known"};
        return array->element_size * (what.size() == 1 ? static_cast<value>(array->length) : 1);
    }

    token_span rest_;
    const scope& names_;
    std::size_t depth_;
    std::uint32_t line_ = 0;
};

} // namespace

std::optional<std::int64_t> scope::value(const std::string& name) const {
    for (const scope* level = this; level != nullptr; level = level->outer)
        if (const auto found = level->values.find(name); found != level->values.end())
            return found->second;
    return std::nullopt;
}

const array_definition* scope::array(const std::string& name) const {
    for (const scope* level = this; level != nullptr && level->values.count(name) == 0; level = level->outer)
        if (const auto found = level->arrays.find(name); found != level->arrays.end())
            return &found->second;
    return nullptr;
}

std::int64_t evaluate(token_span expression, const scope& names) {
    return evaluator{expression, names, 0}.whole();
}

std::optional<std::int64_t> try_evaluate(token_span expression, const scope& names) {
    try {
        return evaluate(expression, names);
    } catch (const refusal&) {
        return std::nullopt;
    }
}

std::optional<std::int64_t> size_of_type(token_span words) {
    std::optional<value> size;
    for (const token& word : words) {
        const auto among = [&](std::string_view names) { return contains(names, " " + word.text + " "); };
        if (among(" char uint8_t int8_t u8 byte BYTE uchar uint8 UINT8 bool "))
            size = 1;
        else if (among(" short uint16_t int16_t u16 "))
            size = 2;
        else if (among(" int long unsigned signed uint32_t int32_t u32 uint size_t "))
            size = size.value_or(4);
        else if (!among(" const static volatile constexpr code PROGMEM std :: "))
            return std::nullopt;
    }
    return size;
}

void require_decided(token_span tokens) {
    for (const token& each : tokens)
        if (each.undecided_by != 0)
            throw refusal{
                each.undecided_by,
                fmt::format(
                    "this condition decides what line {} sends, and depends on a name that the listing "
                    "does not define; pass --define NAME=VALUE, or --define NAME= to leave it undefined",
                    each.line)};
}

} // namespace oledsim::listing
