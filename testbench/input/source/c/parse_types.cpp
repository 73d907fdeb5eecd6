// Specifiers and declarators.
#include "model/base/text.h"
#include "testbench/input/source/c/parser.h"
#include "testbench/io/limits.h"

#include <utility>

namespace oledsim::listing {
namespace {

constexpr std::string_view qualifiers =
    "const constexpr volatile static extern typedef inline virtual explicit register "
    "mutable typename restrict __restrict __inline __IO PROGMEM __flash";
constexpr std::string_view basic_words =
    "void char short int long signed unsigned float double bool _Bool auto";
constexpr std::string_view attribute_words =
    "__attribute__ __attribute __declspec alignas __asm__ __asm asm __aligned";

struct basic_type {
    int size = 4;
    int longs = 0;
    std::optional<bool> is_signed;
    std::optional<type::kind> other;
    bool any = false;

    void add(std::string_view word) {
        any = true;
        size = word == "char" ? 1 : word == "short" ? 2 : word == "long" && ++longs == 2 ? 8 : size;
        if (ends_with(word, "signed"))
            is_signed = word == "signed";
        else if (!is_among(word, "char short int long"))
            other = word == "void"                   ? type::kind::nothing
                    : word == "auto"                 ? type::kind::automatic
                    : is_among(word, "float double") ? type::kind::floating
                                                     : type::kind::boolean;
    }
    const type* result() const {
        return other ? plain_type(*other) : integer_type(size, is_signed.value_or(size > 1));
    }
};

/// uint8_t, u16, INT8U, uchar and the other names that vendors' headers give to integers.
const type* customary_type(const std::string& name) {
    if (name.size() > 16)
        return nullptr;
    if (is_among(name, "uchar byte BYTE UCHAR u_char"))
        return integer_type(1, false);
    if (is_among(name, "ushort word WORD"))
        return integer_type(2, false);
    if (is_among(name, "uint ulong size_t uintptr_t DWORD UINT"))
        return integer_type(4, false);
    if (is_among(name, "ssize_t intptr_t ptrdiff_t"))
        return integer_type();
    if (is_among(name, "boolean BOOL"))
        return plain_type(type::kind::boolean);
    const std::string text = lower(name);
    const std::size_t digits = std::min(text.find_first_of("0123456789"), text.size());
    const std::size_t end = std::min(text.find_first_not_of("0123456789", digits), text.size());
    const std::string before = text.substr(0, digits);
    const std::string width = text.substr(digits, end - digits);
    const std::string after = text.substr(end);
    if (!is_among(width, "8 16 32 64") || !(after.empty() || is_among(after, "_t u s")) ||
        !is_among(before, "u s vu uc __u uint int sint uint_fast int_fast uint_least rt_uint prog_uint"))
        return nullptr;
    return integer_type(std::stoi(width) / 8, !contains(before, "u") && after != "u");
}

} // namespace

const type* parser::type_named(const token& word) const {
    if (const auto known = unit_.type_names.find(word.text); known != unit_.type_names.end())
        return known->second;
    return word.is_word() ? customary_type(word.text) : nullptr;
}

std::size_t parser::template_length(std::size_t ahead) const {
    int depth = 0;
    for (std::size_t i = 0; i < 60 && is("<", ahead); ++i) {
        const token& each = peek(ahead + i);
        depth += each.is("<") ? 1 : each.is(">") ? -1 : each.is(">>") ? -2 : 0;
        if (depth <= 0)
            return depth == 0 ? i + 1 : 0;
        if (each.type == token::kind::symbol && !is_among(each.text, "< > >> , * & :: = ..."))
            break;
    }
    return 0;
}

std::pair<std::size_t, std::size_t> parser::measure_name(std::size_t ahead) const {
    std::size_t last = 0;
    while (true) {
        const std::size_t length = last + 1 + template_length(ahead + last + 1);
        if (!is("::", ahead + length) || !peek(ahead + length + 1).is_word() || length > 60)
            return {length, last};
        last = length + 1;
    }
}

bool parser::skip_attribute() {
    if (peek().is_word() && is("(", 1) && is_among(peek().text, attribute_words))
        take();
    else if (!is("[") || !is("[", 1))
        return false;
    take_group();
    return true;
}

bool parser::begins_type(std::size_t ahead) const {
    const token& word = peek(ahead);
    return word.is_word() && (is_among(word.text, qualifiers) || is_among(word.text, basic_words) ||
                              is_among(word.text, "struct class union enum") ||
                              type_named(peek(ahead + measure_name(ahead).second)) != nullptr);
}

parser::specifiers parser::read_specifiers(bool name_optional) {
    specifiers found;
    basic_type basic;
    bool guessed = false;
    for (int count = 0; count < 16; ++count) {
        if (skip_attribute())
            continue;
        if (!peek().is_word())
            break;
        const std::string& word = peek().text;
        if (is_among(word, qualifiers)) {
            found.flags.is_const = found.flags.is_const || starts_with(word, "const");
            found.flags.is_static = found.flags.is_static || word == "static";
            found.flags.is_extern = found.flags.is_extern || word == "extern";
            found.is_typedef = found.is_typedef || word == "typedef";
            found.is_virtual = found.is_virtual || word == "virtual";
            take();
        } else if (is_among(word, basic_words)) {
            basic.add(take().text);
        } else if (is_among(word, "struct class union enum")) {
            found.base = word == "enum" ? read_enumeration() : read_record();
            guessed = false;
        } else {
            // Before the declared name, an unknown word is the type, or else an attribute such as `code`.
            const auto [length, last] = measure_name();
            const token& after = peek(length);
            const bool has_type = basic.any || (found.base != nullptr && !guessed);
            const bool first = !basic.any && found.base == nullptr;
            const bool trails =
                after.is("PROGMEM") || (after.is_word() && is_among(after.text, attribute_words));
            if (!(after.is_word() && (first || !trails)) && !is_among(after.text, "* & &&") &&
                !(first && (name_optional || (after.is("(") && is("*", length + 1)))))
                break;
            if (const type* known = type_named(peek(last)); !has_type && (known != nullptr || first)) {
                guessed = known == nullptr;
                found.base = known != nullptr
                                 ? known
                                 : &unit_.types.emplace_back(type{type::kind::opaque, 4, true, nullptr,
                                                                  nullptr, -1, nullptr, peek(last).text});
            }
            at_ += length;
        }
    }
    found.base = basic.any ? basic.result() : found.base;
    return found;
}

const type* parser::read_record() {
    const depth_guard nested{depth_, limits::nesting, peek()};
    const bool is_union = take().is("union");
    while (skip_attribute()) {
    }
    record& found = unit_.record_named(peek().is_word() ? std::string_view{take().text} : "");
    accept("final");
    if (!is("{") && !is(":"))
        return found.as_type;
    std::vector<variable> bases;
    while (accept(":") || (!bases.empty() && accept(","))) {
        while (is_among(peek().text, "public protected private virtual"))
            take();
        if (!peek().is_word())
            throw unreadable{};
        const auto [length, last] = measure_name();
        bases.push_back({nullptr, unit_.record_named(peek(last).text).as_type});
        at_ += length;
    }
    if (!is("{"))
        throw unreadable{};
    const token_span body = take_group();
    // Each file that includes a header brings its classes again.
    if (!std::exchange(found.is_defined, true)) {
        found.is_union = is_union;
        found.bases = bases.size();
        found.fields = std::move(bases);
        within(body).declarations(&found);
    }
    return found.as_type;
}

const type* parser::read_enumeration() {
    const depth_guard nested{depth_, limits::nesting, peek()};
    take();
    if (!accept("class"))
        accept("struct");
    while (skip_attribute()) {
    }
    const std::string_view tag = peek().is_word() ? std::string_view{take().text} : "";
    const type* of = accept(":") ? read_specifiers(true).base : nullptr;
    of = of != nullptr && of->is == type::kind::integer ? of : integer_type();
    if (!tag.empty())
        of = unit_.type_names.emplace(tag, of).first->second;
    if (!is("{"))
        return of;
    const node* last_given = nullptr;
    std::int64_t since = 0;
    for (const token_span item : take_group().split(",")) {
        if (item.empty() || !item[0].is_word())
            continue;
        if (item.is(1, "=")) {
            last_given = within(item.from(2)).whole_expression();
            since = 0;
        }
        node& step = make(node::kind::number, item[0]);
        step.number = since++;
        step.of = integer_type();
        node& sum = last_given != nullptr ? make(node::kind::binary, item[0], {last_given, &step}) : step;
        sum.op = operation::add;
        add_global({&item[0], of, &sum, nullptr, tag, false, false, true});
    }
    return of;
}

parser::declarator parser::read_declarator(const specifiers& given, const type* of) {
    const depth_guard nested{depth_, limits::nesting, peek()};
    declarator found{given.flags, {}};
    for (std::size_t count = 0; count < limits::nesting; ++count) {
        if (peek().is_word() && is("::", 1) && is("*", 2))
            at_ += 2; // a pointer to a member
        const bool more_follows =
            (peek(1).is_word() && !is("PROGMEM", 1) && !is_among(peek(1).text, attribute_words)) ||
            is("*", 1);
        if (accept("*")) {
            of = unit_.pointer_to(of);
            found.declared.is_const = false;
        } else if (accept("&") || accept("&&")) {
            of = &unit_.types.emplace_back(type{type::kind::reference, 4, false, of});
        } else if (peek().is_word() && (more_follows || is_among(peek().text, qualifiers))) {
            take();
        } else if (!skip_attribute()) {
            break;
        }
    }
    if (is("(") && (is("*", 1) || is("&", 1) || (is("::", 2) && is("*", 3)))) {
        const token_span inner = take_group();
        return within(inner).read_declarator(given, read_suffixes(of, nullptr));
    }
    if (peek().is_word()) {
        const auto [length, last] = measure_name();
        found.declared.name = &peek(last);
        for (std::size_t i = 0; i < last; i += 2 + template_length(i + 1))
            found.declared.scope = peek(i).text;
        at_ += length;
    }
    found.declared.of = read_suffixes(of, &found.signature);
    while (skip_attribute() || accept("PROGMEM")) {
    }
    return found;
}

const type* parser::read_suffixes(const type* of, std::optional<function>* signature) {
    const depth_guard nested{depth_, limits::nesting, peek()};
    if (is("[") && !is("[", 1)) {
        const token_span length = take_group();
        return unit_.array_of(read_suffixes(of, nullptr), -1,
                              length.empty() ? nullptr : within(length).whole_expression());
    }
    if (!is("(") || (signature != nullptr && !are_parameters()))
        return of;
    if (const token_span parameters = take_group(); signature != nullptr) {
        *signature = within(parameters).read_parameters();
        (*signature)->returns = of;
    }
    return &unit_.types.emplace_back(type{type::kind::function, 1, false, of});
}

// The other thing that can follow a name in brackets is the arguments of its constructor.
bool parser::are_parameters() const {
    if (is(")", 1) || is("...", 1) || begins_type(1) || is("{", peek().reach + 1))
        return true;
    const std::size_t after = 1 + measure_name(1).first;
    return peek(1).is_word() && (peek(after).is_word() || is("*", after) || is("&", after));
}

function parser::read_parameters() {
    function found;
    while (at_ != end_ && !(is("void") && at_ + 1 == end_)) {
        if (accept("...")) {
            found.is_variadic = true;
            break;
        }
        const specifiers given = read_specifiers(true);
        if (given.base == nullptr)
            throw unreadable{};
        variable& added = found.parameters.emplace_back(read_declarator(given, given.base).declared);
        if (added.of->is == type::kind::array || added.of->is == type::kind::function)
            added.of = unit_.pointer_to(added.of->is == type::kind::array ? added.of->target : added.of);
        if (accept("="))
            added.initial = assignment();
        if (at_ != end_)
            expect(",");
    }
    return found;
}

const type* parser::read_type_name() {
    const specifiers given = read_specifiers(true);
    if (given.base == nullptr)
        throw unreadable{};
    return read_declarator(given, given.base).declared.of;
}

} // namespace oledsim::listing
