#include "testbench/input/source/c/preprocessor.h"

#include "model/base/text.h"
#include "testbench/input/source/call_names.h"
#include "testbench/input/source/expression.h"
#include "testbench/io/limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace oledsim::listing {
namespace {

struct macro {
    std::optional<std::vector<std::string>> parameters;
    token_list body;
    std::uint32_t undecided_by = 0;
};

struct conditional {
    std::uint32_t line = 0;
    bool active = true;
    /// Some branch has been taken for certain.
    bool settled = false;
    bool undecided = false;
};

class preprocessor {
public:
    explicit preprocessor(const std::vector<std::string>& defines) {
        for (const std::string_view option : defines) {
            const std::string name{trim(option.substr(0, option.find('=')))};
            const std::string_view value = contains(option, "=") ? option.substr(option.find('=') + 1) : "1";
            given_.insert(name);
            undefined_.insert(name);
            if (!value.empty())
                macros_[name].body = tokenize(value);
        }
    }

    token_list run(token_span source) {
        token_list out;
        while (!source.empty()) {
            const bool is_directive = source[0].is("#") && source[0].starts_line;
            const auto* const end = std::find_if(source.begin() + 1, source.end(), [&](const token& t) {
                return t.starts_line && (is_directive || t.is("#"));
            });
            const token_span piece{source.begin(), end};
            source = {end, source.end()};
            if (is_directive) {
                follow(piece.from(1), source);
            } else if (active()) {
                const std::size_t from = out.size();
                expand(piece, out, 0);
                for (std::size_t i = from; i < out.size(); ++i)
                    out[i].undecided_by = std::max(out[i].undecided_by, undecided_by());
            }
        }
        return out;
    }

private:
    bool active() const {
        return std::all_of(open_.begin(), open_.end(), [](const conditional& c) { return c.active; });
    }

    std::uint32_t undecided_by() const {
        const auto found =
            std::find_if(open_.begin(), open_.end(), [](const conditional& c) { return c.undecided; });
        return found != open_.end() ? found->line : 0;
    }

    void follow(token_span words, token_span following) {
        if (words.is(0, "if") || words.is(0, "ifdef") || words.is(0, "ifndef")) {
            if (open_.size() == limits::nesting)
                throw refusal{words[0].line,
                              fmt::format("#if is nested deeper than the limit of {}", limits::nesting)};
            // An include guard, or a default: the name is defined on the next line.
            if (words.is(0, "ifndef") && words.size() > 1 && following.is(1, "define") &&
                following.is(2, words[1].text))
                undefined_.insert(words[1].text);
            open_.push_back({words[0].line});
            choose(condition(words));
        } else if ((words.is(0, "elif") || words.is(0, "else")) && !open_.empty()) {
            choose(words.is(0, "else") ? true : condition(words));
        } else if (words.is(0, "endif") && !open_.empty()) {
            open_.pop_back();
        } else if (words.size() > 1 && active() && given_.count(words[1].text) == 0) {
            if (words.is(0, "define")) {
                define(words.from(1));
            } else if (words.is(0, "undef")) {
                macros_.erase(words[1].text);
                undefined_.insert(words[1].text);
            }
        }
    }

    void choose(std::optional<bool> holds) {
        conditional& branch = open_.back();
        branch.active = !branch.settled && holds.value_or(true);
        branch.undecided = branch.undecided || (!branch.settled && !holds);
        branch.settled = branch.settled || holds.value_or(false);
    }

    std::optional<bool> is_defined(const std::string& name) const {
        if (const auto found = macros_.find(name); found != macros_.end())
            return found->second.undecided_by == 0 ? std::optional{true} : std::nullopt;
        return undefined_.count(name) > 0 ? std::optional{false} : std::nullopt;
    }

    std::optional<bool> condition(token_span words) {
        if (!words.is(0, "if") && !words.is(0, "elif")) {
            const auto defined = words.size() > 1 ? is_defined(words[1].text) : std::nullopt;
            return defined ? std::optional{*defined == words.is(0, "ifdef")} : std::nullopt;
        }
        token_list plain;
        for (std::size_t i = 1; i < words.size(); ++i) {
            plain.push_back(words[i]);
            const bool asks = words.is(i, "defined");
            const std::size_t name = i + (!asks ? 0 : words.is(i + 1, "(") ? 2 : 1);
            const auto defined = name < words.size() ? is_defined(words[name].text) : std::nullopt;
            if (asks && !defined)
                return std::nullopt;
            if (asks || defined == false) {
                plain.back().type = token::kind::number;
                plain.back().text = *defined ? "1" : "0";
                i = name + (name == i + 2 ? 1 : 0);
            }
        }
        token_list expanded;
        expand(token_span{plain}, expanded, 0);
        const auto value = try_evaluate(token_span{expanded}, {});
        return value ? std::optional{*value != 0} : std::nullopt;
    }

    void define(token_span words) {
        macro added;
        token_span body = words.from(1);
        if (body.is(0, "(") && !body[0].after_space) {
            added.parameters.emplace();
            for (const token_span parameter : body.inside(0, body.closing(0)).split(","))
                added.parameters->push_back(parameter.empty()        ? ""
                                            : parameter[0].is("...") ? "__VA_ARGS__"
                                                                     : parameter[0].text);
            body = body.from(body.closing(0) + 1);
        }
        added.body.assign(body.begin(), body.end());
        added.undecided_by = undecided_by();
        macros_[words[0].text] = std::move(added);
    }

    void expand(token_span in, token_list& out, std::size_t depth) {
        for (std::size_t i = 0; i < in.size(); ++i) {
            const token& word = in[i];
            if (++work_ > 4 * most_tokens || out.size() >= most_tokens || depth > limits::nesting)
                throw refusal{word.line, "the macros expand beyond the limit"};
            const auto found =
                word.is_word() && expanding_.count(word.text) == 0 ? macros_.find(word.text) : macros_.end();
            // The name of a macro that sets a pin says more than the register write behind it.
            if (found == macros_.end() || (found->second.parameters && !in.is(i + 1, "(")) ||
                names_a_pin_action(word.text, in.is(i + 1, "(") || in.is(i + 1, ";"))) {
                out.push_back(word);
                continue;
            }
            token_span arguments;
            if (found->second.parameters) {
                const std::size_t close = in.closing(i + 1);
                arguments = in.inside(i + 1, close);
                i = close;
            }
            const token_list replaced = substitute(word, found->second, arguments, depth);
            expanding_.insert(word.text);
            expand(token_span{replaced}, out, depth + 1);
            expanding_.erase(word.text);
        }
    }

    token_list substitute(const token& use, const macro& definition, token_span arguments,
                          std::size_t depth) {
        const std::vector<token_span> parts = arguments.split(",");
        const std::vector<std::string> parameters =
            definition.parameters.value_or(std::vector<std::string>{});
        token_list replaced;
        for (const token& each : definition.body) {
            const auto index = static_cast<std::size_t>(
                std::find(parameters.begin(), parameters.end(), each.text) - parameters.begin());
            if (index == parameters.size()) {
                token& copy = replaced.emplace_back(each);
                copy.line = use.line;
                copy.macro = use.macro.empty() ? use.text : use.macro;
                copy.undecided_by = std::max(use.undecided_by, definition.undecided_by);
            } else if (index < parts.size()) {
                expand(each.is("__VA_ARGS__") ? token_span{parts[index].begin(), arguments.end()}
                                              : parts[index],
                       replaced, depth + 1);
            }
        }
        return replaced;
    }

    std::map<std::string, macro> macros_;
    std::set<std::string> given_;
    std::set<std::string> undefined_;
    std::set<std::string> expanding_;
    std::vector<conditional> open_;
    std::size_t work_ = 0;
};

} // namespace

token_list preprocess(const token_list& source, const std::vector<std::string>& defines) {
    return preprocessor{defines}.run(token_span{source});
}

} // namespace oledsim::listing
