#include "testbench/input/source/c/preprocessor.h"

#include "model/base/text.h"
#include "testbench/input/source/c/arithmetic.h"
#include "testbench/input/source/c/macros.h"
#include "testbench/input/source/c/parser.h"
#include "testbench/io/interrupt.h"
#include "testbench/io/limits.h"

#include <algorithm>
#include <set>

namespace oledsim::listing {
namespace {

struct conditional {
    bool active = true;
    /// A branch has been taken, or the whole lies in one that has not.
    bool settled = false;
};

void add_once(std::vector<std::string>& list, const std::string& item) {
    if (list.size() < 200 && std::find(list.begin(), list.end(), item) == list.end())
        list.push_back(item);
}

class preprocessor {
public:
    preprocessor(source_files& files, const preprocessor_options& options)
        : files_{files}, options_{options} {}

    preprocessed run() {
        for (std::size_t file = 0; file < files_.given(); ++file) {
            macros_.clear();
            once_.clear();
            read_defines();
            read(token_span{tokenize(options_.prelude)});
            read(token_span{files_.tokens(static_cast<std::uint16_t>(file))});
            for (const auto& [name, words] : values_) {
                token_list expanded;
                macros_.expand(token_span{words}, expanded);
                match_brackets(expanded);
                out_.values.emplace(name, std::move(expanded));
            }
        }
        for (token& each : out_.tokens)
            if (const label_set own = each.is_word() ? options_.labels_of(each.text) : 0;
                own != 0 && (each.labels == 0 || each.macro.empty()))
                each.labels = own;
        match_brackets(out_.tokens);
        for (const std::string& name : undefined_in_headers_)
            add_once(out_.undefined, name);
        return std::move(out_);
    }

private:
    void read_defines() {
        given_.insert(options_.kept.begin(), options_.kept.end());
        for (const std::string_view option : options_.defines) {
            const token_list name = tokenize(option.substr(0, option.find('=')));
            token_list words = tokenize(contains(option, "=") ? option.substr(option.find('=') + 1) : "1");
            if (name.empty() || !name[0].is_word())
                throw refusal{{}, "--define " + in_quotes(option) + ": expected NAME=VALUE"};
            given_.insert(name[0].text);
            if (words.empty())
                continue;
            if (name.size() == 1 && (!words[0].is_word() || name[0].text != upper(name[0].text))) {
                values_[name[0].text] = std::move(words);
                continue;
            }
            words[0].after_space = true;
            words.insert(words.begin(), name.begin(), name.end());
            macros_.define(token_span{words}, options_.labels_of(name[0].text));
        }
    }

    void read(token_span source) {
        const std::size_t outer = open_.size();
        while (!source.empty()) {
            const bool is_directive = source[0].is("#") && source[0].starts_line;
            const auto* const end = std::find_if(source.begin() + 1, source.end(), [&](const token& t) {
                return t.starts_line && (is_directive || t.is("#"));
            });
            const token_span piece{source.begin(), end};
            source = {end, source.end()};
            if ((work_ += piece.size()) > 10 * most_tokens)
                throw over_limit{piece[0].where, "the headers are included beyond the limit"};
            if (is_directive && piece.size() > 1 && !follow_condition(piece.from(1), source, outer) &&
                active())
                follow(piece.from(1));
            else if (!is_directive && active())
                waiting_.insert(waiting_.end(), piece.begin(), piece.end());
        }
        flush();
        open_.resize(outer);
    }

    /// Text waits until the macros change, since a macro's arguments can have an #if among them.
    void flush() {
        macros_.expand(token_span{waiting_}, out_.tokens);
        waiting_.clear();
    }

    bool active() const { return open_.empty() || open_.back().active; }

    bool follow_condition(token_span words, token_span following, std::size_t outer) {
        const bool opens = is_among(words[0].text, "if ifdef ifndef");
        if (!opens && !is_among(words[0].text, "elif else endif"))
            return false;
        if (opens)
            open_.push_back({false, !active()});
        if (open_.size() == outer)
            return true;
        if (words.is(0, "endif")) {
            open_.pop_back();
            return true;
        }
        // An include guard, or a default: the name is defined on the next line.
        const bool guard = words.size() > 1 && following.is(1, "define") && following.is(2, words[1].text);
        conditional& branch = open_.back();
        branch.active = !branch.settled && (words.is(0, "else") || holds(words, guard));
        branch.settled = branch.settled || branch.active;
        return true;
    }

    void follow(token_span words) {
        flush();
        if (words.is(0, "error")) {
            token& mark = out_.tokens.emplace_back(words[0]);
            mark.type = token::kind::error;
            mark.text = words.from(1).text();
            out_.first_error = out_.first_error.value_or(mark.where);
        } else if (words.size() < 2) {
            return;
        } else if (words.is(0, "include")) {
            include(words.from(1));
        } else if (words.is(0, "pragma") && words.is(1, "once")) {
            once_.insert(words[0].where.file);
        } else if (words.is(0, "define") && given_.count(words[1].text) == 0) {
            macros_.define(words.from(1), options_.labels_of(words[1].text));
        } else if (words.is(0, "undef") && given_.count(words[1].text) == 0) {
            macros_.undefine(words[1].text);
        }
    }

    void include(token_span words) {
        throw_if_interrupted();
        const depth_guard nested{depth_, limits::nesting, words[0]};
        token_list expanded;
        if (words[0].is_word())
            macros_.expand(words, expanded);
        const token_span name = expanded.empty() ? words : token_span{expanded};
        const bool quoted = name[0].type == token::kind::literal;
        std::string path = quoted ? name[0].text.substr(1, name[0].text.size() - 2) : "";
        for (std::size_t i = 1; !quoted && i < name.size() && !name.is(i, ">"); ++i)
            path += name[i].text;
        work_ += 1000;
        const auto file = files_.open_header(path, words[0].where.file);
        const std::string_view stand_in = file ? "" : options_.stand_in(path);
        if (file && once_.count(*file) == 0)
            read(token_span{files_.tokens(*file)});
        else if (!stand_in.empty())
            read(token_span{tokenize(stand_in)});
        else if (!file && quoted)
            add_once(out_.missing_headers, path);
    }

    bool is_defined(const token& name, bool quietly) {
        if (macros_.has(name.text) || values_.count(name.text) > 0)
            return true;
        if (!quietly && given_.count(name.text) == 0 && !starts_with(name.text, "_"))
            add_once(name.where.file < files_.given() ? out_.undefined : undefined_in_headers_, name.text);
        return false;
    }

    bool holds(token_span words, bool guard) {
        if (!words.is(0, "if") && !words.is(0, "elif"))
            return words.size() > 1 && is_defined(words[1], guard) == words.is(0, "ifdef");
        token_list asked;
        for (std::size_t i = 1; i < words.size(); ++i) {
            asked.push_back(words[i]);
            const bool bracketed = words.is(i + 1, "(");
            if (const std::size_t name = i + (bracketed ? 2 : 1);
                words.is(i, "defined") && name < words.size()) {
                asked.back() = tokenize(is_defined(words[name], false) ? "1" : "0")[0];
                i = name + (bracketed ? 1 : 0);
            }
        }
        token_list expanded;
        macros_.expand(token_span{asked}, expanded);
        token_list plain;
        for (token_span rest{expanded}; !rest.empty(); rest = rest.from(1)) {
            const auto given = values_.find(rest[0].text);
            if (given != values_.end())
                macros_.expand(token_span{given->second}, plain);
            else
                plain.push_back(rest[0].is_word() ? value_of_word(rest[0]) : rest[0]);
            if (rest[0].is_word() && rest.is(1, "(")) // __has_include(...) and its like
                rest = rest.from(rest.closing(1));
        }
        match_brackets(plain);
        unit scratch;
        const auto value = fold_constant(*parser{scratch, token_span{plain}}.whole_expression());
        if (!value)
            add_once(undefined_in_headers_, words.from(1).text());
        return value.value_or(0) != 0;
    }

    token value_of_word(const token& word) {
        const auto guessed = word.is("true") ? 1 : word.is("false") ? 0 : options_.guess(word.text);
        if (!guessed)
            is_defined(word, false);
        return tokenize(std::to_string(guessed.value_or(0)))[0];
    }

    source_files& files_;
    const preprocessor_options& options_;
    preprocessed out_;
    macro_table macros_;
    std::map<std::string, token_list> values_;
    std::set<std::string> given_;
    std::set<std::uint16_t> once_;
    std::vector<std::string> undefined_in_headers_;
    std::vector<conditional> open_;
    token_list waiting_;
    std::size_t depth_ = 0;
    std::size_t work_ = 0;
};

} // namespace

preprocessed preprocess(source_files& files, const preprocessor_options& options) {
    return preprocessor{files, options}.run();
}

} // namespace oledsim::listing
