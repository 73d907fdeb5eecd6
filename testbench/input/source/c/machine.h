// Runs parsed C. A value that depends on something that is missing stays unknown, and is refused only where
// it decides what is sent. docs/listings.md has the rules.
#pragma once

#include "testbench/input/source/c/memory.h"
#include "testbench/input/source/c/surroundings.h"

#include <tuple>
#include <utility>

namespace oledsim::listing {

class machine {
public:
    /// Each step of the run is taken from `steps_left`.
    machine(unit& program, surroundings& world, std::int64_t& steps_left)
        : unit_{program}, world_{world}, steps_left_{steps_left} {}

    // These throw refusal and endless_loop.
    /// With its default arguments, and unknown ones for the rest. A method gets an object.
    void run(const function& entry);
    void run(const node& statements);
    value run_body(const call& made);
    /// The address of the first element.
    value address_of(const variable& array);

    /// The functions whose bodies have been entered.
    const std::set<const function*>& entered() const { return entered_; }
    memory& objects() { return memory_; }
    /// The element `index` of what `pointer` points to.
    value element(const value& pointer, std::int64_t index, const type* of, const token& at);
    value member(const value& pointer, const std::string& name, const token& at);
    value make_unknown(const unknown& cause, place from = {});
    const unknown& cause_of(const value& lost) const { return unknowns_[lost.ref]; }
    /// "'h' is not known; give it with --define h=VALUE".
    std::string explain(unknown_id cause) const;
    /// For an object that a function without a body may have written to.
    void forget(const value& pointer, unknown_id cause);

private:
    enum class flow : std::uint8_t { onward, leave_loop, next_turn, leave_function, jump };

    struct field {
        const variable* declared;
        const type* of;
        std::int64_t offset;
        std::uint8_t first_bit = 0;
        std::uint8_t bit_count = 0;

        location in(const location& object) const {
            return {of, object.block, object.offset + offset, object.lost, false, first_bit, bit_count};
        }
    };
    struct layout {
        std::int64_t size = 0;
        std::int64_t alignment = 1;
        std::vector<field> fields;
    };
    struct repeat {
        std::uint64_t sent = 0;
        int count = 0;
    };
    struct frame {
        const function* running = nullptr;
        std::optional<location> self{};
        std::size_t first_local = 0;
        value result{};
        /// A way out with another result was passed on an assumption.
        unknown_id doubt = 0;
        bool in_loop = false;
        std::vector<value> extra_arguments{};
        /// How often each guard has been met with nothing sent in between.
        std::map<const node*, repeat> guards{};
    };
    struct outcome {
        side_effects effects;
        memory::changes changes;
        flow ends = flow::onward;
        bool never_ends = false;
        unknown_id doubt = 0;
        std::optional<refusal> refused;

        bool exits() const { return ends != flow::onward || never_ends; }
    };
    /// Frees the variables that were declared during its life.
    class scope {
    public:
        explicit scope(machine& owner)
            : owner_{owner}, locals_{owner.locals_.size()}, height_{owner.memory_.height()} {}
        scope(const scope&) = delete;
        scope& operator=(const scope&) = delete;
        ~scope();

    private:
        machine& owner_;
        std::size_t locals_;
        std::size_t height_;
    };

    /// Makes another frame the present one during its life.
    class frame_change {
    public:
        frame_change(machine& owner, frame& next)
            : owner_{owner}, outer_{std::exchange(owner.frame_, &next)} {}
        frame_change(const frame_change&) = delete;
        frame_change& operator=(const frame_change&) = delete;
        ~frame_change() { owner_.frame_ = outer_; }

    private:
        machine& owner_;
        frame* outer_;
    };

    // machine.cpp
    void spend(const token& at, std::int64_t steps = 1);
    value unknown_name(const std::string& path, const token& at, const type* of);
    value inexplicable(const std::string& what, const token& at);

    // layouts.cpp
    std::int64_t size_of(const type& of, const token& at);
    std::int64_t count_of(const type& array, const token& at);
    const layout& layout_of(const record& members, const token& at);
    std::optional<location> find_field(const location& object, std::string_view name, const token& at);
    const record* class_of(const type& of) const;
    bool derives(const record* from, std::string_view base, const token& at);

    // objects.cpp
    location create(const variable& declared, memory::lifetime lasts, const token& at);
    const type* with_length(const variable& declared, unknown_id& open_length, const token& at);
    void set_up(const location& object, const node* initial, const token& at);
    void initialise(const location& object, const node& initial);
    void fill_from(const location& object, const node& list, std::size_t& next, bool braced);
    void declare(const variable& declared);
    location lasting(const variable& declared);
    const variable* find_global(const node& name);
    location undeclared(const std::string& path, const token& at);

    // expressions.cpp
    value evaluate(const node& expression);
    value compute(const node& expression);
    argument argument_of(const node& written);
    std::optional<location> find_name(const node& name);
    location locate(const node& expression);
    location locate_member(const location& object, const std::string& name, const token& at);
    location target_of(const value& pointer, const token& at);
    location through(const location& object, const token& at);
    value load(const location& from, const token& at);
    void store(const location& to, const value& stored, const token& at);
    value address(const location& of, const token& at);
    value assign(const node& assignment);
    value measure(const node& expression);

    // operators.cpp
    value convert(value given, const type* to, const token& at);
    value either_value(const node& conditional, bool holds);
    value unary(const node& expression, const value& operand);
    value binary(const node& expression, const value& left, const value& right);
    value on_addresses(const node& expression, value left, value right);
    value compare_unknown(const node& expression, const value& lost, const value& other, bool lost_first);
    value logical(const node& expression);
    static std::optional<bool> truth(const value& given);

    // statements.cpp
    flow execute(const node& statement);
    void run_expression(const node& expression);
    flow run_block(const node& block);
    flow run_loop(const node& loop);
    flow run_each(const node& loop);
    flow run_choice(const node& choice);

    // undecided.cpp
    outcome try_out(const std::function<flow()>& action);
    std::optional<bool> hunch(const value& condition) const;
    flow undecided_branch(const node& branch, const value& condition);
    std::optional<bool> likely_side(const node& branch, const value& condition, const outcome& yes,
                                    const outcome& no);
    value undecided_value(const node& conditional, const value& condition);
    void undecided_loop(const node& loop, unknown_id cause, bool is_wait);
    void undecided_choice(const node& choice, unknown_id cause);
    void join(const outcome& one, const outcome& other, unknown_id cause, const token& at);
    [[noreturn]] void refuse_undecided(const token& at, std::string_view what, unknown_id cause) const;

    // calls.cpp
    value perform(const node& expression);
    std::vector<argument> arguments_of(const node& list, std::size_t first);
    void resolve(const node& callee, call& made);
    void resolve_method(const record* from, call& made);
    const function* best_overload(const call& made, const record* owner) const;
    const node* default_for(const function& callee, std::size_t index) const;
    void bind(const variable& parameter, const argument& given, const token& at);
    value next_extra_argument(const token& at);
    bool construct(const location& object, const record& members, std::vector<argument> arguments,
                   const token& at);
    void set_up_members(const location& object, const record& members, const function* constructor,
                        const token& at);
    call entry_call(const function& entry);

    // builtins.cpp
    std::optional<value> builtin(const call& made);
    value move_bytes(const call& made);

    unit& unit_;
    surroundings& world_;
    std::int64_t& steps_left_;
    memory memory_;
    std::size_t depth_ = 0;

    frame outermost_;
    frame* frame_ = &outermost_;
    std::vector<std::pair<std::string_view, location>> locals_;
    /// The label that a jump or a switch is on its way to.
    const node* seeking_ = nullptr;
    std::set<const function*> entered_;
    std::set<const node*> not_built_in_;

    std::unordered_map<const variable*, location> lasting_;
    std::unordered_map<const node*, location> strings_;
    std::map<std::string, location> undeclared_;
    std::map<block_id, std::string> paths_;
    std::map<const record*, layout> layouts_;
    std::map<std::pair<const type*, std::int64_t>, const type*> arrays_;
    std::deque<unknown> unknowns_{unknown{}};
    std::map<std::tuple<unknown::kind, std::string, std::optional<std::int64_t>, bool>, unknown_id>
        unknown_ids_;
};

/// A pin or a register that is declared like a variable, as on the 8051 and in mbed.
bool is_port(const type& of);

/// How deep expressions, statements and calls may lie within each other.
inline constexpr std::size_t deepest_run = 500;

} // namespace oledsim::listing
