// What the parser makes: types, declarations, and trees of statements and expressions.
#pragma once

#include "testbench/input/source/c/tokens.h"

#include <deque>
#include <map>
#include <set>
#include <unordered_map>

namespace oledsim::listing {

struct node;
struct record;

/// Sizes are those of a 32-bit microcontroller, and a plain char is unsigned.
struct type {
    enum class kind : std::uint8_t {
        nothing,
        integer,
        boolean,
        floating,
        pointer,
        reference,
        array,
        record,
        function,
        /// Declared in a header that is not there. It holds any scalar, and has any member.
        opaque,
        automatic,
    };

    kind is = kind::integer;
    /// Of a scalar.
    int size = 4;
    bool is_signed = true;
    /// What it points to, holds or returns.
    const type* target = nullptr;
    /// An array's length as it is written, and as a number once that is known.
    const node* length = nullptr;
    std::int64_t count = -1;
    const record* members = nullptr;
    std::string_view name{};

    bool is_aggregate() const { return is == kind::array || is == kind::record; }
};

const type* integer_type(int size = 4, bool is_signed = true);
/// For the kinds that need nothing more said.
const type* plain_type(type::kind which);

struct variable {
    /// Absent for a base class, and for a member or a parameter without a name.
    const token* name = nullptr;
    const type* of = nullptr;
    const node* initial = nullptr;
    const node* bit_count = nullptr;
    /// The class or the enumeration that it belongs to.
    std::string_view scope{};
    bool is_static = false;
    bool is_extern = false;
    bool is_const = false;
};

struct record {
    std::string_view name;
    const type* as_type = nullptr;
    /// The base classes come first.
    std::vector<variable> fields;
    std::size_t bases = 0;
    bool is_union = false;
    bool is_defined = false;
    bool is_abstract = false;
};

struct function {
    const token* name = nullptr;
    const record* owner = nullptr;
    const type* returns = nullptr;
    std::vector<variable> parameters;
    bool is_variadic = false;
    bool is_virtual = false;
    bool has_body = false;
    bool is_cut_off = false;
    token_span body;
    /// A constructor's, each a list whose token is the member's name.
    std::vector<const node*> initialisers;
    std::uint32_t index = 0;
    /// The body is parsed only when it is first called.
    mutable const node* parsed = nullptr;

    bool is_constructor() const { return owner != nullptr && name->text == owner->name; }
};

/// Whether it is where a whole program begins.
inline bool is_program(const function& entry) {
    return entry.owner == nullptr &&
           (entry.name->is("main") || entry.name->is("app_main") || entry.name->is("setup"));
}

enum class operation : std::uint8_t {
    none,
    add,
    subtract,
    multiply,
    divide,
    remainder,
    shift_left,
    shift_right,
    bit_and,
    bit_or,
    bit_xor,
    equal,
    unequal,
    less,
    greater,
    at_most,
    at_least,
    both,
    either,
    negate,
    complement,
    logical_not,
    keep,
};

constexpr bool is_comparison(operation op) {
    return op >= operation::equal && op <= operation::at_least;
}

struct node {
    /// The comments give the parts. One that may be left out is then null.
    enum class kind : std::uint8_t {
        number,
        string,
        name,
        member,      ///< object
        index,       ///< array, index
        dereference, ///< pointer
        address,     ///< object
        unary,
        binary,
        logical,
        conditional,
        assignment, ///< target, value; with `op` for a compound one
        postfix,    ///< an assignment, whose target's old value is the result
        comma,
        call, ///< callee, arguments
        cast,
        size_of,    ///< an expression, or else `of`
        create,     ///< a list to initialise with
        list,       ///< in braces, or the arguments of a constructor
        designated, ///< value, index; without an index the token is the member

        block,
        declaration,
        branch,    ///< condition, then, else
        loop,      ///< condition, body, step
        do_loop,   ///< the same
        each_loop, ///< range, body
        choice,    ///< value, body, labels
        label,     ///< a case's first and last value; the token is `case`, `default` or a name
        leave_loop,
        next_turn,
        leave_function, ///< value
        jump,
        /// What could not be parsed.
        broken,
    };

    kind is = kind::number;
    operation op = operation::none;
    /// The name, the literal or the operator.
    const token* at = nullptr;
    /// For a statement, and for what is broken.
    token_span tokens;
    std::vector<const node*> parts;
    const type* of = nullptr;
    std::int64_t number = 0;
    /// A string's bytes, or the qualifier of a name.
    std::string text;
    const variable* declared = nullptr;

    const node* part(std::size_t index) const { return index < parts.size() ? parts[index] : nullptr; }
    bool contains(const node& other) const { return other.at >= tokens.begin() && other.at < tokens.end(); }
};

inline bool is_object(const node& expression) {
    return expression.is == node::kind::name || expression.is == node::kind::string ||
           expression.is == node::kind::member || expression.is == node::kind::index ||
           expression.is == node::kind::dereference;
}

/// Everything that the files declare, in one scope. It owns the types and the nodes.
struct unit {
    std::deque<type> types;
    std::deque<node> nodes;
    std::deque<record> records;
    std::deque<variable> variables;
    std::deque<function> functions;

    std::unordered_map<std::string_view, const type*> type_names;
    std::unordered_map<std::string_view, record*> tags;
    std::set<std::string_view> namespaces;
    std::unordered_map<std::string_view, std::vector<const variable*>> globals;
    std::unordered_map<std::string_view, std::vector<const function*>> overloads;
    /// The user's values for names, which replace them wherever they are read.
    const std::map<std::string, token_list, std::less<>>* given = nullptr;

    const type* pointer_to(const type* target);
    const type* array_of(const type* element, std::int64_t count, const node* length = nullptr);
    record& record_named(std::string_view name);

private:
    std::unordered_map<const type*, const type*> pointers_;
};

} // namespace oledsim::listing
