// Branches and loops on unknown values. Each way is tried and taken back. If none sends, what they would
// change becomes unknown. If one does, the run goes on only where it is plain which way success lies.
#include "testbench/input/source/c/machine.h"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <utility>

namespace oledsim::listing {
namespace {

/// How often a loop meets a guard that would return, with nothing sent, before that is the end of a wait.
constexpr int longest_poll = 100;

} // namespace

machine::outcome machine::try_out(const std::function<flow()>& action) {
    outcome found;
    const value result = frame_->result;
    const unknown_id doubt = frame_->doubt;
    std::exception_ptr fatal;
    const auto guarded = [&] {
        try {
            const scope inner{*this};
            found.ends = action();
        } catch (const over_limit&) {
            fatal = std::current_exception();
        } catch (const refusal& reason) {
            found.refused = reason;
        } catch (const endless_loop&) {
            found.never_ends = true;
        } catch (...) {
            fatal = std::current_exception();
        }
    };
    found.effects = world_.try_out([&] { found.changes = memory_.try_out(guarded); });
    if (fatal)
        std::rethrow_exception(fatal);
    steps_left_ -= 10 + static_cast<std::int64_t>(found.changes.size());
    found.effects.sent = found.effects.sent || found.refused;
    found.doubt = std::exchange(frame_->doubt, doubt);
    frame_->result = result;
    seeking_ = nullptr;
    return found;
}

std::optional<bool> machine::hunch(const value& condition) const {
    const unknown& cause = cause_of(condition);
    return cause.firm ? std::optional{cause.expected != 0} : std::nullopt;
}

void machine::refuse_undecided(const token& at, std::string_view what, unknown_id cause) const {
    throw refusal{at.where,
                  fmt::format("this {} decides which bytes are sent, and {}", what, explain(cause))};
}

void machine::join(const outcome& one, const outcome& other, unknown_id cause, const token& at) {
    if (one.effects.sent || other.effects.sent || (one.effects.clocked && other.effects.clocked))
        refuse_undecided(at, "branch", cause);
    const unknown& why = unknowns_[cause];
    const memory::cell lost = unknown_cell(make_unknown({why.is, why.text}).ref);
    for (const auto& [own, opposite] : {std::pair{&one, &other}, {&other, &one}}) {
        for (const auto& [key, stored] : own->changes) {
            const auto twin = opposite->changes.find(key);
            memory_.fill({nullptr, key.first, key.second}, 1,
                         twin != opposite->changes.end() && twin->second == stored ? stored : lost);
        }
        if (own->ends == flow::leave_function || own->doubt != 0)
            frame_->doubt = cause;
    }
    world_.either(one.effects, other.effects, explain(cause), at.where);
}

std::optional<bool> machine::likely_side(const node& branch, const value& condition, const outcome& yes,
                                         const outcome& no) {
    const place where = branch.at->where;
    const bool is_call = cause_of(condition).is == unknown::kind::call;
    const outcome& exit = yes.exits() ? yes : no;
    if (yes.exits() != no.exits() && !exit.effects.sent) {
        repeat& met = frame_->guards[&branch];
        met = {world_.sent(), met.sent == world_.sent() ? met.count + 1 : 1};
        const bool ends_a_wait =
            frame_->in_loop && hunch(condition) != no.exits() &&
            (exit.ends == flow::leave_loop ? met.count >= 2
                                           : exit.ends == flow::leave_function && met.count >= longest_poll);
        world_.assume(where, ends_a_wait ? "the wait ends" : "the guard is not taken");
        return yes.exits() == ends_a_wait;
    }
    const bool matters = yes.effects.sent || no.effects.sent || yes.exits() || no.exits();
    const auto likely = hunch(condition) ? hunch(condition)
                        : is_call && cause_of(condition).expected && yes.exits() != no.exits()
                            ? std::optional{no.exits()}
                            : std::nullopt;
    if (matters && likely)
        world_.assume(where, is_call ? cause_of(condition).text + "() succeeds" : "the call succeeds");
    return matters ? likely : std::nullopt;
}

machine::flow machine::undecided_branch(const node& branch, const value& condition) {
    const auto run_side = [&](bool holds) {
        const node* const side = branch.parts[holds ? 1 : 2];
        return side != nullptr ? execute(*side) : flow::onward;
    };
    const outcome yes = try_out([&] { return run_side(true); });
    const outcome no = try_out([&] { return run_side(false); });
    if (const auto side = likely_side(branch, condition, yes, no)) {
        if (yes.ends == flow::leave_function || no.ends == flow::leave_function || yes.ends == flow::jump)
            frame_->doubt = condition.ref;
        return run_side(*side);
    }
    join(yes, no, condition.ref, *branch.at);
    if (!yes.exits() || !no.exits())
        return flow::onward;
    frame_->result = condition;
    return yes.ends == flow::jump || yes.never_ends ? run_side(false) : yes.ends;
}

value machine::undecided_value(const node& conditional, const value& condition) {
    std::array<value, 2> results{condition, condition};
    const auto side = [&](std::size_t which) {
        return try_out([&] {
            results[which] = evaluate(*conditional.parts[1 + which]);
            return flow::onward;
        });
    };
    const outcome yes = side(0);
    join(yes, side(1), condition.ref, *conditional.at);
    if (results[0].is_number() && results[1].is_number() && results[0].bits == results[1].bits)
        return results[0];
    // `ret == OK ? 0 : -1` is still the call's result.
    const unknown& cause = cause_of(condition);
    const value& likely = results[hunch(condition) == true ? 0 : 1];
    const bool firm = cause.firm && likely.is_number();
    return make_unknown({cause.is, cause.text, firm ? std::optional{likely.bits} : std::nullopt, firm},
                        conditional.at->where);
}

void machine::undecided_loop(const node& loop, unknown_id cause, bool is_wait) {
    outcome turn = try_out([&] {
        const flow next = execute(*loop.parts[1]);
        if (loop.part(2) != nullptr)
            evaluate(*loop.parts[2]);
        if (loop.is != node::kind::each_loop && loop.parts[0] != nullptr && !is_wait &&
            unknowns_[cause].is == unknown::kind::other)
            evaluate(*loop.parts[0]);
        return next;
    });
    if ((turn.effects.sent || (turn.effects.clocked && loop.at->is("for"))) && !is_wait)
        refuse_undecided(*loop.at, "loop", cause);
    if (!loop.at->is("for") && unknowns_[cause].is != unknown::kind::other)
        world_.assume(loop.at->where, "the wait ends");
    if (turn.effects.sent)
        return; // a retry, which is not needed
    turn.effects.high = turn.effects.low = 0;
    join(turn, {}, cause, *loop.at);
    // Further turns would reach further into the same arrays.
    block_id last = 0;
    for (const auto& [key, stored] : turn.changes) {
        const type* const of = memory_.find(key.first)->of;
        const location all{nullptr, key.first};
        if (std::exchange(last, key.first) != key.first && (of == nullptr || of->is != type::kind::record)) {
            spend(*loop.at, memory_.room(all) / 4);
            memory_.fill(all, memory_.room(all), unknown_cell(cause));
        }
    }
}

void machine::undecided_choice(const node& choice, unknown_id cause) {
    std::vector<outcome> ways;
    for (std::size_t i = 2; i < choice.parts.size(); ++i)
        ways.push_back(try_out([&] {
            seeking_ = choice.parts[i];
            return execute(*choice.parts[1]);
        }));
    for (const outcome& way : ways)
        join(way, {}, cause, *choice.at);
}

} // namespace oledsim::listing
