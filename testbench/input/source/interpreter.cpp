#include "testbench/input/source/interpreter.h"

#include "model/base/text.h"
#include "testbench/io/interrupt.h"
#include "testbench/io/limits.h"

#include <fmt/format.h>

namespace oledsim::listing {
namespace {

/// Ends the whole reading, where a refusal in a helper would only skip that helper.
class over_limit : public refusal {
    using refusal::refusal;
};

class depth_guard {
public:
    depth_guard(std::size_t& depth, const token& at) : depth_{depth} {
        if (depth == limits::nesting)
            throw over_limit{at.line, fmt::format("calls and blocks are nested deeper than the limit of {}",
                                                  limits::nesting)};
        ++depth;
    }
    depth_guard(const depth_guard&) = delete;
    depth_guard& operator=(const depth_guard&) = delete;
    ~depth_guard() { --depth_; }

private:
    std::size_t& depth_;
};

bool is_assignment(const token& op) {
    return op.type == token::kind::symbol &&
           contains(" = += -= *= /= |= &= ^= <<= >>= ++ -- ", " " + op.text + " ");
}

/// The number of tokens in the statement that opens `tokens`.
std::size_t statement_length(token_span tokens, std::size_t depth = 0) {
    if (tokens.empty())
        return 0;
    const depth_guard nested{depth, tokens[0]};
    std::size_t length = tokens.find(";") + 1;
    if (tokens.is(0, "{")) {
        length = tokens.closing(0) + 1;
    } else if (tokens.is(0, "do")) {
        length = 1 + statement_length(tokens.from(1), depth);
        length += tokens.from(length).find(";") + 1;
    } else if (is_control_word(tokens[0]) && tokens.is(1, "(") && !tokens.is(0, "return")) {
        length = tokens.closing(1) + 1;
        length += statement_length(tokens.from(length), depth);
        if (tokens.is(0, "if") && tokens.is(length, "else"))
            length += 1 + statement_length(tokens.from(length + 1), depth);
    }
    return std::min(length, tokens.size());
}

/// Calls `visit` with each call among `tokens`, nested ones too.
template <class Visit>
void each_call(token_span tokens, const Visit& visit) {
    constexpr std::size_t longest_arguments = 400;
    for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
        if (!tokens[i].is_word() || is_control_word(tokens[i]) || !tokens.is(i + 1, "("))
            continue;
        const std::size_t first = i >= 2 && (tokens.is(i - 1, ".") || tokens.is(i - 1, "->")) ? i - 2 : i;
        const token_span near = tokens.first(i + longest_arguments);
        if (const auto made = as_call(near.first(near.closing(i + 1) + 1).from(first)))
            visit(*made);
        else
            visit(call{tokens[i].text, {tokens}, tokens[i].line});
    }
}

bool is_sending(call_meaning meaning) {
    return meaning <= call_meaning::res || meaning == call_meaning::flagged ||
           meaning == call_meaning::bus_byte || meaning == call_meaning::wire_begin ||
           meaning >= call_meaning::hal_transmit;
}

std::string own_name(const call& made) {
    return made.name.substr(made.name.rfind('.') + 1);
}

} // namespace

std::optional<call_meaning> interpreter::meaning_of(const std::string& name, std::size_t arguments) const {
    for (const std::string& form : {name, name.substr(name.rfind('.') + 1)})
        if (const auto given = meanings_.find(form); given != meanings_.end())
            return given->second;
    return meaning_by_name(name, arguments);
}

bool interpreter::sends(token_span tokens) const {
    std::set<const function*> visited;
    return sends(tokens, visited);
}

bool interpreter::sends(token_span tokens, std::set<const function*>& visited) const {
    bool found = false;
    each_call(tokens, [&](const call& made) {
        if (found)
            return;
        const function* callee = parts_.only(own_name(made));
        if (const auto meaning = meaning_of(made.name, made.arguments.size()))
            found = is_sending(*meaning);
        else if (callee != nullptr && visited.size() < limits::nesting && visited.insert(callee).second)
            found = sends(callee->body, visited);
    });
    return found;
}

void interpreter::count_work(const token& at) {
    if (++work_ > most_tokens)
        throw over_limit{at.line,
                         fmt::format("the listing runs more than the limit of {} statements", most_tokens)};
    throw_if_interrupted();
}

void interpreter::run(const function& entry) {
    if (!entry.closed)
        throw refusal{entry.line, entry.name + "() has no closing brace; is the listing cut off?"};
    activation frame;
    frame.names.outer = &parts_.globals;
    for (const std::string& parameter : entry.parameters)
        frame.names.values[parameter];
    run_block(entry.body, frame);
}

void interpreter::run_block(token_span tokens, activation& frame) {
    while (!tokens.empty() && !frame.returned) {
        const std::size_t length = statement_length(tokens);
        run_statement(tokens.first(length), frame);
        tokens = tokens.from(length);
    }
}

void interpreter::run_statement(token_span tokens, activation& frame) {
    if (tokens.empty())
        return;
    const depth_guard nested{depth_, tokens[0]};
    count_work(tokens[0]);
    const std::size_t size = tokens.size();
    if (tokens.is(0, "{")) {
        run_block(tokens.inside(0, tokens.closing(0)), frame);
    } else if (tokens.is(0, "if") && tokens.is(1, "(")) {
        run_if(tokens, frame);
    } else if (tokens.is(0, "do") && size > 5 && tokens.is(size - 5, "while") &&
               try_evaluate(tokens.inside(size - 4, size - 2), {}) == 0) {
        run_statement(tokens.inside(0, size - 5), frame); // the usual wrapping of a macro
    } else if (tokens.is(0, "return")) {
        require_decided(tokens);
        if (const token_span value = tokens.inside(0, tokens.find(";")); sends(value))
            run_simple(value, frame);
        frame.returned = true;
    } else if (!is_control_word(tokens[0])) {
        run_simple(tokens.first(tokens.find(";")), frame);
    } else if (!run_array_loop(tokens, frame)) {
        pass_over(tokens, frame);
    }
}

void interpreter::run_if(token_span tokens, activation& frame) {
    const std::size_t close = tokens.closing(1);
    const auto holds = try_evaluate(tokens.inside(1, close), frame.names);
    if (!holds) {
        pass_over(tokens, frame);
        return;
    }
    const token_span branches = tokens.from(close + 1);
    const std::size_t length = statement_length(branches);
    if (frame.callers_line == 0)
        out_.remark(fmt::format("line {}: the condition is constant, and {}", tokens[0].line,
                                *holds != 0 ? "true" : "false"));
    run_statement(*holds != 0 ? branches.first(length) : branches.from(length + 1), frame);
}

// for (i = 0; i < N; i++) send(table[i]); is how a listing sends an array.
bool interpreter::run_array_loop(token_span tokens, activation& frame) {
    if (!tokens.is(0, "for") || !tokens.is(1, "("))
        return false;
    const std::size_t close = tokens.closing(1);
    const std::vector<token_span> header = tokens.inside(1, close).split(";");
    token_span body = tokens.from(close + 1);
    if (body.is(0, "{"))
        body = body.inside(0, body.closing(0));
    if (header.size() != 3 || header[0].size() < 3 || !header[1].is(1, "<") || header[2].size() != 2 ||
        body.find(";") + 1 != body.size())
        return false;
    const std::string& counter = header[1][0].text;
    const token_span start = header[0].from(header[0].size() - 3);
    const auto count = try_evaluate(header[1].from(2), frame.names);
    const auto made = as_call(body.first(body.size() - 1));
    const array_definition* table = nullptr;
    for (std::size_t i = 0; i < body.size(); ++i)
        if (body.is(i + 1, "[") && body.is(i + 2, counter) && body.is(i + 3, "]"))
            table = frame.names.array(body[i].text);
    if (!start.is(0, counter) || !start.is(1, "=") || !start.is(2, "0") || header[2].find("++") > 1 ||
        header[2].find(counter) > 1 || !count || !made || table == nullptr || !sends(body))
        return false;
    const std::uint32_t callers_line = frame.callers_line;
    for (std::int64_t index = 0; index < *count; ++index) {
        count_work(tokens[0]);
        frame.names.values[counter] = index;
        const auto element = static_cast<std::size_t>(index);
        frame.callers_line = element < table->elements.size() && !table->elements[element].empty()
                                 ? table->elements[element][0].line
                                 : table->line;
        run_call(*made, frame);
    }
    frame.callers_line = callers_line;
    frame.names.values[counter] = std::max<std::int64_t>(*count, 0);
    return true;
}

void interpreter::pass_over(token_span tokens, activation& frame) {
    const auto decides = [](const token& t) {
        return t.is("return") || t.is("goto") || (t.is_word() && pin_by_name(t.text) == pin::res_n);
    };
    const bool is_loop = tokens.is(0, "for") || tokens.is(0, "while") || tokens.is(0, "do");
    if (sends(tokens) || std::any_of(tokens.begin(), tokens.end(), decides))
        throw refusal{
            tokens[0].line,
            is_loop
                ? "this loop decides which bytes are sent. Write them out, or name a function without loops "
                  "with --function, or an array with --array"
                : "this branch decides which bytes are sent. Keep only the side that runs, or give the "
                  "names in its condition with --define NAME=VALUE"};
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const std::size_t after =
            tokens.is(i + 1, "[") ? tokens.first(i + limits::nesting).closing(i + 1) + 1 : i + 1;
        if (tokens[i].is_word() && ((after < tokens.size() && is_assignment(tokens[after])) ||
                                    tokens.is(i - 1, "++") || tokens.is(i - 1, "--")))
            run_assignment(tokens.from(i).first(1), tokens[i], {}, frame);
    }
    each_call(tokens, [&](const call& made) {
        if (meaning_of(made.name, made.arguments.size()) != call_meaning::harmless)
            out_.skip(fmt::format("{}() at line {}", made.name, made.line));
    });
}

void interpreter::run_simple(token_span tokens, activation& frame) {
    if (tokens.empty())
        return;
    if (std::any_of(tokens.begin(), tokens.end(), [](const token& t) { return t.undecided_by != 0; }) &&
        sends(tokens))
        require_decided(tokens);
    if (const auto made = as_call(tokens)) {
        run_call(*made, frame);
        return;
    }
    if (const auto action = tokens.size() == 1 ? pin_action_by_name(tokens[0].text) : std::nullopt) {
        out_.set_pin(action->first, action->second ? 1 : 0, frame.line_for(tokens[0].line));
        return;
    }
    const auto* const op = std::find_if(tokens.begin(), tokens.end(), is_assignment);
    const token_span value{op == tokens.end() ? op : op + 1, tokens.end()};
    const auto inner = as_call(value);
    if (sends(tokens) && !inner)
        throw refusal{tokens[0].line, "cannot follow " + tokens.text() + "; is a semicolon missing?"};
    if (inner && !try_evaluate(value, frame.names))
        run_call(*inner, frame);
    if (declare(tokens, frame.names, true))
        return;
    if (op != tokens.end())
        run_assignment(op == tokens.begin() ? value : token_span{tokens.begin(), op}, *op, value, frame);
    else
        out_.skip(fmt::format("{} at line {}", tokens.text(), tokens[0].line));
}

void interpreter::run_assignment(token_span target, const token& op, token_span value, activation& frame) {
    if (target.empty())
        return;
    const std::string& name = target[0].macro.empty() ? target[0].text : target[0].macro;
    auto result = op.is("=") && op.undecided_by == 0 ? try_evaluate(value, frame.names) : std::nullopt;
    const bool is_variable = frame.names.values.count(name) > 0;
    if (const auto which = is_variable ? std::nullopt : pin_by_name(name)) {
        if (*which != pin::dc || result)
            out_.set_pin(*which, result, frame.line_for(op.line));
        else
            out_.forget_dc();
        return;
    }
    if (target.size() > 1 && !target[0].is_word())
        return;
    // After anything but a plain assignment, a variable or an array is no longer known.
    frame.names.values[target[0].text] = target.size() == 1 ? result : std::nullopt;
}

void interpreter::run_call(const call& made, activation& frame) {
    const std::uint32_t line = frame.line_for(made.line);
    const bool given = meanings_.count(made.name) + meanings_.count(own_name(made)) > 0;
    const auto meaning = meaning_of(made.name, made.arguments.size());
    if (const auto action = !given && made.arguments.empty() ? pin_action_by_name(made.name) : std::nullopt) {
        out_.set_pin(action->first, action->second ? 1 : 0, line);
        return;
    }
    // A function's own definition says more than its name, if it can be followed to the end.
    const function* callee =
        given || (meaning && !is_sending(*meaning)) ? nullptr : parts_.only(own_name(made));
    const auto obstacle =
        callee != nullptr ? try_definition(*callee, made, frame, meaning.has_value()) : std::string{};
    if (!obstacle)
        return;
    if (meaning) {
        if (!given && (meaning == call_meaning::cmd || meaning == call_meaning::data))
            require_only_bytes(made, meaning == call_meaning::cmd ? byte_kind::command : byte_kind::data,
                               frame.names);
        out_.perform(made, *meaning, frame.names, line);
    } else if (made.arguments.size() == 1 && as_call(made.arguments[0]) && sends(made.arguments[0])) {
        run_statement(made.arguments[0], frame); // a wrapper that checks the result
    } else {
        if (std::any_of(made.arguments.begin(), made.arguments.end(), [&](token_span a) { return sends(a); }))
            throw refusal{made.line, "cannot follow the calls in the arguments of " + made.name + "()"};
        out_.skip(fmt::format("{}() at line {}{}", made.name, made.line, *obstacle));
    }
}

std::optional<std::string> interpreter::try_definition(const function& callee, const call& made,
                                                       activation& frame, bool must_be_whole) {
    if (!callee.closed || callee.parameters.size() != made.arguments.size())
        return "";
    activation inner;
    inner.names.outer = &parts_.globals;
    inner.callers_line = made.arguments.empty() ? frame.callers_line : frame.line_for(made.line);
    for (std::size_t i = 0; i < made.arguments.size(); ++i) {
        const token_span argument = made.arguments[i];
        if (const array_definition* array =
                argument.size() == 1 ? frame.names.array(argument[0].text) : nullptr)
            inner.names.arrays[callee.parameters[i]] = *array;
        else
            inner.names.values[callee.parameters[i]] = try_evaluate(argument, frame.names);
    }
    const transcript::mark before = out_.here();
    try {
        run_block(callee.body, inner);
    } catch (const over_limit&) {
        throw;
    } catch (const refusal& reason) {
        // Only what fills the screen may be left out. Any other helper that sends is part of the init.
        if (!must_be_whole && !names_a_drawing(callee.name) && sends(callee.body))
            throw refusal{reason.line, contains(reason.what(), "=skip")
                                           ? reason.what()
                                           : fmt::format("{}; or leave {}() out with --call {}=skip",
                                                         reason.what(), callee.name, callee.name)};
        out_.go_back(before);
        return fmt::format(" (line {} is not straight-line code)", reason.line);
    }
    const transcript::mark after = out_.here();
    if (must_be_whole && (after.skips != before.skips || after.bytes == before.bytes)) {
        out_.go_back(before);
        return "";
    }
    return std::nullopt;
}

} // namespace oledsim::listing
