// Runs straight-line C. Whatever would need a guess about the bytes is refused with its line.
#pragma once

#include "testbench/input/source/outline.h"
#include "testbench/input/source/transcript.h"

namespace oledsim::listing {

class interpreter {
public:
    /// `meanings` are the user's, by the call's name.
    interpreter(const outline& parts, std::map<std::string, call_meaning> meanings, transcript& out)
        : parts_{parts}, meanings_{std::move(meanings)}, out_{out} {}

    void run(const function& entry);
    /// Whether these tokens call anything that is known to send to the display, or to reset it.
    bool sends(token_span tokens) const;
    std::optional<call_meaning> meaning_of(const std::string& name, std::size_t arguments) const;

private:
    struct activation {
        scope names;
        /// In a helper with parameters, findings point at its caller, where the values stand.
        std::uint32_t callers_line = 0;
        bool returned = false;

        std::uint32_t line_for(std::uint32_t own) const { return callers_line != 0 ? callers_line : own; }
    };

    void run_block(token_span tokens, activation& frame);
    void run_statement(token_span tokens, activation& frame);
    void run_if(token_span tokens, activation& frame);
    bool run_array_loop(token_span tokens, activation& frame);
    void pass_over(token_span tokens, activation& frame);
    void run_simple(token_span tokens, activation& frame);
    void run_assignment(token_span target, const token& op, token_span value, activation& frame);
    void run_call(const call& made, activation& frame);
    /// Nothing if the definition could be followed; otherwise why not.
    std::optional<std::string> try_definition(const function& callee, const call& made, activation& frame,
                                              bool must_be_whole);
    bool sends(token_span tokens, std::set<const function*>& visited) const;
    void count_work(const token& at);

    const outline& parts_;
    std::map<std::string, call_meaning> meanings_;
    transcript& out_;
    std::size_t depth_ = 0;
    std::size_t work_ = 0;
};

} // namespace oledsim::listing
