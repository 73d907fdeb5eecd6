// An error-tolerant parser for C and plain C++. Most headers are missing, so an unknown word may be a type,
// and what cannot be parsed is passed over or kept as a broken node.
#pragma once

#include "testbench/input/source/c/syntax.h"

#include <optional>

namespace oledsim::listing {

class parser {
public:
    parser(unit& into, token_span tokens) : unit_{into}, at_{tokens.begin()}, end_{tokens.end()} {}

    /// Adds all that the tokens declare to the unit, without looking into functions' bodies.
    void declarations(record* owner = nullptr);
    /// The tokens as one block.
    const node* statements();
    /// The tokens as one expression, or as the content of a list.
    const node* whole_expression();
    const node* whole_list();

private:
    struct unreadable {};
    struct specifiers {
        const type* base = nullptr;
        variable flags;
        bool is_typedef = false;
        bool is_virtual = false;
    };
    struct declarator {
        variable declared;
        /// Present if it declares a function.
        std::optional<function> signature;
    };

    // Tokens.
    const token& peek(std::size_t ahead = 0) const;
    bool is(std::string_view text, std::size_t ahead = 0) const { return peek(ahead).is(text); }
    bool accept(std::string_view text);
    void expect(std::string_view text);
    const token& take();
    /// The tokens within the bracket that comes next.
    token_span take_group();
    /// A parser for part of the tokens, as deep as this one.
    parser within(token_span tokens) const;
    node& make(node::kind what, const token& at, std::vector<const node*> parts = {});
    const node* broken(const token* from);

    // parse_types.cpp
    const type* type_named(const token& word) const;
    /// The tokens in a name such as a::b<c>, and the place of its last word among them.
    std::pair<std::size_t, std::size_t> measure_name(std::size_t ahead = 0) const;
    std::size_t template_length(std::size_t ahead) const;
    bool skip_attribute();
    bool begins_type(std::size_t ahead = 0) const;
    specifiers read_specifiers(bool name_optional);
    const type* read_record();
    const type* read_enumeration();
    declarator read_declarator(const specifiers& given, const type* of);
    const type* read_suffixes(const type* of, std::optional<function>* signature);
    bool are_parameters() const;
    function read_parameters();
    const type* read_type_name();

    // parse_declarations.cpp
    bool skip_framing();
    /// In a block, the result has a node for each variable.
    std::vector<const node*> declaration(record* owner, bool in_block);
    bool read_function(declarator& found, const specifiers& given, record* owner);
    void read_body(function& defined);
    const node* read_initialiser();
    void add_global(const variable& declared);

    // parse_statements.cpp
    const node* statement();
    node& plain_statement();
    bool begins_declaration() const;
    node& for_loop();
    node& label();
    const node* condition();

    // parse_expressions.cpp
    const node* expression();
    const node* assignment();
    const node* binary(int least);
    const node* unary();
    /// ++ or --.
    const node* count(node::kind what, const token& sign, const node* operand);
    bool begins_cast() const;
    const node* postfix(const node* operand);
    const node* primary();
    const node* name();
    const node* list(const token& at, token_span items);
    const node* list_item();
    /// What the user gave for this name, if that is to replace it here.
    const node* given_value(const token& word);

    unit& unit_;
    const token* at_;
    const token* end_;
    std::size_t depth_ = 0;
    /// Of the innermost switch.
    std::vector<const node*>* labels_ = nullptr;
    bool in_given_value_ = false;
};

} // namespace oledsim::listing
