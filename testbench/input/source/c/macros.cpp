#include "testbench/input/source/c/macros.h"

#include "testbench/io/limits.h"

#include <algorithm>

namespace oledsim::listing {
namespace {

constexpr std::size_t longest_token = 4096;

std::string quoted(token_span words) {
    std::string text = "\"";
    for (const token& each : words)
        for (const char c : (each.after_space && text.size() > 1 ? " " : "") + each.text)
            text.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
    return text.substr(0, longest_token) + '"';
}

} // namespace

void macro_table::define(token_span words, label_set labels) {
    macro added;
    token_span body = words.from(1);
    if (body.is(0, "(") && !body[0].after_space) {
        added.parameters.emplace();
        for (const token_span parameter : body.inside(0, body.closing(0)).split(",")) {
            added.variadic = !parameter.empty() && parameter.back().is("...");
            added.parameters->push_back(parameter.empty()        ? ""
                                        : parameter[0].is("...") ? "__VA_ARGS__"
                                                                 : parameter[0].text);
        }
        body = body.from(body.closing(0) + 1);
    }
    added.body.assign(body.begin(), body.end());
    added.labels = labels;
    macros_[words[0].text] = std::move(added);
}

macro_table::macro* macro_table::called_by(token& word, token_span rest) {
    const auto found = word.is_word() && !word.frozen ? macros_.find(word.text) : macros_.end();
    if (found == macros_.end())
        return nullptr;
    word.frozen = found->second.expanding;
    return word.frozen || (found->second.parameters && !rest.is(0, "(")) ? nullptr : &found->second;
}

void macro_table::expand(token_span in, token_list& out) {
    while (!in.empty()) {
        const depth_guard nested{depth_, limits::nesting, in[0]};
        const std::size_t before = out.size();
        out.push_back(in[0]);
        in = in.from(1);
        // An expansion can end in the name of a macro whose arguments follow it.
        while (out.size() > before) {
            if (++work_ > 4 * most_tokens || out.size() > most_tokens)
                throw over_limit{out.back().where, "the macros expand beyond the limit"};
            macro* const definition = called_by(out.back(), in);
            if (definition == nullptr)
                break;
            const token use = std::move(out.back());
            out.pop_back();
            token_span arguments;
            if (definition->parameters) {
                arguments = in.inside(0, in.closing(0));
                in = in.from(arguments.size() + 2);
            }
            const token_list replaced = substitute(use, *definition, arguments);
            definition->expanding = true;
            expand(token_span{replaced}, out);
            definition->expanding = false;
        }
    }
}

token_list macro_table::substitute(const token& use, const macro& definition, token_span arguments) {
    const std::vector<token_span> parts = arguments.split(",");
    const auto argument_for = [&](const token& word) -> std::optional<token_span> {
        for (std::size_t i = 0; definition.parameters && i < definition.parameters->size(); ++i) {
            if (word.text != (*definition.parameters)[i])
                continue;
            const bool rest = definition.variadic && i + 1 == definition.parameters->size();
            return i >= parts.size() ? token_span{}
                   : rest            ? token_span{parts[i].begin(), arguments.end()}
                                     : parts[i];
        }
        return std::nullopt;
    };
    const token_span body{definition.body};
    token_list replaced;
    std::size_t operand = 0; // where the left side of a ## begins
    for (std::size_t i = 0; i < body.size(); ++i) {
        if (body.is(i, "##"))
            continue;
        const bool pasted = body.is(i - 1, "##");
        const bool stringified = body.is(i, "#") && i + 1 < body.size() && argument_for(body[i + 1]);
        const std::size_t start = replaced.size();
        const auto argument = argument_for(body[i]);
        if (!argument) {
            token& copy = replaced.emplace_back(body[i]);
            copy.where = use.where;
            copy.labels = definition.labels != 0 ? definition.labels : use.labels;
            copy.macro = definition.labels == 0 && use.labels != 0 ? use.macro : use.text;
            copy.type = stringified ? token::kind::literal : copy.type;
            copy.text = stringified ? quoted(argument_for(body[++i]).value_or(token_span{})) : copy.text;
        } else if (pasted || body.is(i + 1, "##")) {
            replaced.insert(replaced.end(), argument->begin(), argument->end());
        } else {
            expand(*argument, replaced);
        }
        work_ += replaced.size() - start + arguments.size() / 16;
        if (pasted && start > operand && replaced[start - 1].is(",")) {
            replaced.resize(replaced.size() == start ? start - 1
                                                     : replaced.size()); // GNU's ", ## __VA_ARGS__"
        } else if (pasted && start > operand && replaced.size() > start) {
            replaced[start - 1].text += replaced[start].text.substr(
                0, longest_token - std::min(longest_token, replaced[start - 1].text.size()));
            replaced.erase(replaced.begin() + static_cast<std::ptrdiff_t>(start));
        }
        operand = pasted ? operand : start;
        if (work_ > 4 * most_tokens)
            throw over_limit{use.where, "the macros expand beyond the limit"};
    }
    return replaced;
}

} // namespace oledsim::listing
