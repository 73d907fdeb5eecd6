#include "model/base/text.h"
#include "testbench/input/source/c/arithmetic.h"
#include "testbench/input/source/c/machine.h"

#include <algorithm>
#include <utility>

namespace oledsim::listing {
namespace {

using kind = node::kind;

/// A loop that has only counted for this many steps is there to pass time.
constexpr std::int64_t longest_spin = 100'000;

/// Whether `test` holds for a node under `top`. It does not look under those that fail `enters`.
template <class Test, class Enters>
bool any_node(const node& top, const Test& test, const Enters& enters) {
    std::vector<const node*> open{&top};
    while (!open.empty()) {
        const node& next = *open.back();
        open.pop_back();
        if (test(next))
            return true;
        if (enters(next))
            std::copy_if(next.parts.begin(), next.parts.end(), std::back_inserter(open),
                         [](const node* part) { return part != nullptr; });
    }
    return false;
}

template <class Test>
bool any_node(const node& top, const Test& test) {
    return any_node(top, test, [](const node& /*each*/) { return true; });
}

bool can_be_left(const node& loop, bool by_return) {
    const auto leaves = [&](const node& each) {
        return each.is == kind::jump || (by_return && each.is == kind::leave_function);
    };
    const auto takes_no_break = [](const node& each) {
        return each.is != kind::loop && each.is != kind::do_loop && each.is != kind::each_loop &&
               each.is != kind::choice;
    };
    return any_node(*loop.parts[1], leaves) ||
           any_node(
               *loop.parts[1], [](const node& each) { return each.is == kind::leave_loop; }, takes_no_break);
}

bool only_counts(const node& loop) {
    return !any_node(loop, [](const node& each) {
        return each.is == kind::index || each.is == kind::member || each.is == kind::dereference ||
               (each.is == kind::call && !contains(lower(each.at->text), "nop"));
    });
}

} // namespace

void machine::run(const node& statements) {
    execute(statements);
}

machine::flow machine::execute(const node& statement) {
    const token& at = *statement.at;
    const depth_guard nested{depth_, deepest_run, at};
    spend(at);
    switch (statement.is) {
    case kind::block: return run_block(statement);
    case kind::loop:
    case kind::do_loop: return run_loop(statement);
    case kind::each_loop: return run_each(statement);
    case kind::choice: return run_choice(statement);
    case kind::leave_loop: return flow::leave_loop;
    case kind::next_turn: return flow::next_turn;
    case kind::label: seeking_ = nullptr; break;
    case kind::branch: {
        const value condition = seeking_ != nullptr
                                    ? number(statement.parts[1]->contains(*seeking_) ? 1 : 0, at.where)
                                    : evaluate(*statement.parts[0]);
        if (condition.is_unknown())
            return undecided_branch(statement, condition);
        const node* const side = statement.parts[truth(condition) == true ? 1 : 2];
        return side != nullptr ? execute(*side) : flow::onward;
    }
    case kind::leave_function:
        if (statement.parts[0] != nullptr) {
            const value result = evaluate(*statement.parts[0]);
            frame_->result = result;
            if (result.is_address() && result.of->is == type::kind::record) {
                const location kept = create({nullptr, result.of}, memory::lifetime::run, at);
                store(kept, result, at);
                frame_->result = load(kept, at);
            }
        }
        return flow::leave_function;
    case kind::jump: {
        const auto is_target = [&](const node& each) {
            return each.is == kind::label && each.at->text == at.text && (seeking_ = &each) != nullptr;
        };
        spend(at,
              frame_->running != nullptr ? static_cast<std::int64_t>(frame_->running->body.size()) / 8 : 0);
        if (frame_->running == nullptr || !any_node(*frame_->running->parsed, is_target))
            throw refusal{at.where, "there is no label " + in_quotes(at.text)};
        if (seeking_->at < &at && is_program(*frame_->running))
            throw endless_loop{std::exchange(seeking_, nullptr)->at->where};
        return flow::jump;
    }
    case kind::comma:
        for (const node* each : statement.parts)
            each->is == kind::declaration ? declare(*each->declared) : run_expression(*each);
        break;
    default: world_.on_broken(statement);
    }
    return flow::onward;
}

void machine::run_expression(const node& expression) {
    // A macro that is not defined here, such as OLED_CS_LOW, is a call without brackets.
    if (expression.is == kind::name && !find_name(expression))
        world_.on_call(*this, {expression.at->text, {}, expression.at, {}, nullptr, {}, false});
    else
        evaluate(expression);
}

machine::flow machine::run_block(const node& block) {
    const scope inner{*this};
    for (std::size_t i = 0; i < block.parts.size();) {
        const node& statement = *block.parts[i++];
        if (seeking_ != nullptr && !statement.contains(*seeking_)) {
            spend(*statement.at);
            continue;
        }
        const flow next = execute(statement);
        if (next == flow::jump && block.contains(*seeking_))
            i = 0;
        else if (next != flow::onward)
            return next;
    }
    return flow::onward;
}

machine::flow machine::run_loop(const node& loop) {
    const node* const test = loop.parts[0];
    const bool for_ever = test == nullptr || (test->is == kind::number && test->number != 0) ||
                          (test->is == kind::name && test->at->is("true"));
    if (for_ever)
        spend(*loop.at, static_cast<std::int64_t>(loop.tokens.size()) / 8);
    if (for_ever && seeking_ == nullptr &&
        !can_be_left(loop, frame_->running == nullptr || !is_program(*frame_->running)))
        throw endless_loop{loop.at->where};
    std::optional<std::int64_t> began = steps_left_;
    for (std::int64_t turn = 1;; ++turn) {
        const std::uint64_t time = memory_.clock();
        const std::uint64_t sent = world_.sent();
        if (seeking_ == nullptr && test != nullptr && (turn > 1 || loop.is == kind::loop)) {
            const value condition = evaluate(*test);
            if (condition.is_unknown())
                undecided_loop(loop, condition.ref,
                               !loop.at->is("for") && cause_of(condition).is == unknown::kind::call &&
                                   hunch(condition) != true &&
                                   (test->op < operation::less || test->op > operation::at_least));
            if (truth(condition) != true)
                return flow::onward;
        }
        frame_->in_loop = true;
        const flow next = execute(*loop.parts[1]);
        if (next == flow::leave_loop)
            return flow::onward;
        if (next == flow::leave_function || next == flow::jump)
            return next;
        if (loop.part(2) != nullptr)
            evaluate(*loop.parts[2]);
        if (turn % 128 == 0 && sent == world_.sent() && !memory_.changed_since(time, memory_.height())) {
            if (for_ever)
                throw endless_loop{loop.at->where};
            world_.assume(loop.at->where, "the wait ends");
            return flow::onward;
        }
        if (began && *began - steps_left_ > longest_spin && std::exchange(began, std::nullopt) &&
            only_counts(loop)) {
            undecided_loop(loop, inexplicable("a long count is not followed to its end", *loop.at).ref,
                           false);
            return flow::onward;
        }
    }
}

machine::flow machine::run_each(const node& loop) {
    const token& at = *loop.at;
    const scope outer{*this};
    const node& written = *loop.parts[0];
    std::optional<location> range;
    if (written.is == kind::list) {
        range = create({nullptr, unit_.array_of(integer_type(), -1), &written}, memory::lifetime::scope, at);
        spend(at, 100);
        initialise(*range, written);
    } else {
        range = argument_of(written).at;
    }
    if (!range || range->of->is != type::kind::array) {
        undecided_loop(loop, inexplicable("only an array can be gone through", at).ref, false);
        return flow::onward;
    }
    const type* const element = range->of->target;
    for (std::int64_t i = 0; i < count_of(*range->of, at); ++i) {
        const scope inner{*this};
        const location each = range->at(i * size_of(*element, at), element);
        bind(*loop.declared, {load(each, at), &written, each}, at);
        const flow next = execute(*loop.parts[1]);
        if (next == flow::leave_loop)
            break;
        if (next == flow::leave_function || next == flow::jump)
            return next;
    }
    return flow::onward;
}

machine::flow machine::run_choice(const node& choice) {
    if (seeking_ == nullptr) {
        const value chosen = evaluate(*choice.parts[0]);
        const node* target = nullptr;
        unknown_id lost = chosen.is_unknown() ? chosen.ref : 0;
        for (std::size_t i = 2; i < choice.parts.size() && !chosen.is_unknown(); ++i) {
            const node& label = *choice.parts[i];
            if (label.parts.empty()) {
                target = &label;
                continue;
            }
            const value first =
                convert(evaluate(*label.parts[0]), common_type(*chosen.of, *chosen.of), *label.at);
            lost = first.is_unknown() ? first.ref : lost;
            if (first.is_number() &&
                (chosen.bits == first.bits ||
                 (chosen.bits > first.bits && chosen.bits <= evaluate(*label.parts[1]).bits))) {
                target = &label;
                lost = 0;
                break;
            }
        }
        if (lost != 0)
            undecided_choice(choice, lost);
        if (lost != 0 || target == nullptr)
            return flow::onward;
        seeking_ = target;
    }
    const flow next = execute(*choice.parts[1]);
    if (next != flow::jump)
        seeking_ = nullptr;
    return next == flow::leave_loop ? flow::onward : next;
}

} // namespace oledsim::listing
