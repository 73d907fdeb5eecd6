#include "testbench/input/source/c/tokens.h"

#include "model/base/text.h"

#include <algorithm>
#include <array>
#include <utility>

namespace oledsim::listing {
namespace {

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool is_word_character(char c) {
    return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

int bracket_step(const token& each) {
    if (each.type != token::kind::symbol || each.text.size() != 1)
        return 0;
    return contains("([{", each.text) ? 1 : contains(")]}", each.text) ? -1 : 0;
}

class lexer {
public:
    lexer(std::string_view text, std::uint16_t file) : rest_{text}, file_{file} {}

    token_list run() {
        while (!rest_.empty()) {
            if (!skip_blank() && !skip_comment())
                read_token();
        }
        return std::move(tokens_);
    }

private:
    std::string_view take(std::size_t count) {
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(taken.size());
        line_ += static_cast<std::uint32_t>(std::count(taken.begin(), taken.end(), '\n'));
        return taken;
    }

    bool skip_blank() {
        if (rest_[0] == '\\' && rest_.find_first_not_of(" \t", 1) == rest_.find('\n')) {
            take(std::min(rest_.find('\n'), rest_.size()) + 1);
        } else if (static_cast<unsigned char>(rest_[0]) <= ' ') {
            starts_line_ = take(1) == "\n" || starts_line_;
        } else if (starts_line_ && (starts_with(rest_, "```") || starts_with(rest_, "~~~"))) {
            take(rest_.find('\n'));
        } else {
            return false;
        }
        after_space_ = true;
        return true;
    }

    bool skip_comment() {
        if (starts_with(rest_, "//")) {
            const std::string_view comment = trim(take(rest_.find('\n')));
            if (ends_with(comment, "}") && !contains(comment, "{") && !tokens_.empty())
                tokens_.back().brace_in_comment = true;
        } else if (starts_with(rest_, "/*")) {
            const auto end = rest_.find("*/", 2);
            if (end == std::string_view::npos)
                throw refusal{{file_, line_}, "this comment is never closed"};
            take(end + 2);
        } else {
            return false;
        }
        after_space_ = true;
        return true;
    }

    std::size_t literal_length() const {
        for (std::size_t i = 1; i < rest_.size() && rest_[i] != '\n'; i += rest_[i] == '\\' ? 2 : 1)
            if (rest_[i] == rest_[0])
                return i + 1;
        return 0; // an apostrophe in prose
    }

    void read_token() {
        static constexpr std::array<std::string_view, 24> long_symbols{
            "<<=", ">>=", "...", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "++",
            "--",  "->",  "::",  "+=", "-=", "*=", "/=", "%=", "|=", "&=", "^=", "##"};
        token next;
        std::size_t length = 1;
        if (is_word_character(rest_[0])) {
            next.type = is_digit(rest_[0]) ? token::kind::number : token::kind::word;
            const auto goes_on = [&](char c) {
                return is_word_character(c) || (is_digit(rest_[0]) && (c == '.' || c == '\''));
            };
            length = static_cast<std::size_t>(std::find_if_not(rest_.begin(), rest_.end(), goes_on) -
                                              rest_.begin());
        } else if ((rest_[0] == '"' || rest_[0] == '\'') && literal_length() > 0) {
            next.type = token::kind::literal;
            length = literal_length();
        } else {
            const auto* const found = std::find_if(long_symbols.begin(), long_symbols.end(),
                                                   [&](std::string_view s) { return starts_with(rest_, s); });
            length =
                found != long_symbols.end() ? found->size() : std::max<std::size_t>(utf8_length(rest_), 1);
        }
        next.where = {file_, line_};
        next.starts_line = std::exchange(starts_line_, false);
        next.after_space = std::exchange(after_space_, false);
        next.text = take(length);
        if (tokens_.size() == most_tokens)
            throw over_limit{{file_, line_},
                             "the listing is longer than the limit of " + std::to_string(most_tokens) +
                                 " tokens"};
        tokens_.push_back(std::move(next));
    }

    std::string_view rest_;
    std::uint16_t file_;
    token_list tokens_;
    std::uint32_t line_ = 1;
    bool starts_line_ = true;
    bool after_space_ = false;
};

} // namespace

std::size_t token_span::closing(std::size_t open) const {
    int depth = 0;
    for (std::size_t i = open; i < size(); ++i) {
        depth += bracket_step(begin_[i]);
        if (depth == 0)
            return i;
    }
    return size();
}

std::vector<token_span> token_span::split(std::string_view separator) const {
    std::vector<token_span> parts;
    std::size_t begin = 0;
    int depth = 0;
    for (std::size_t i = 0; i < size(); ++i) {
        depth += bracket_step(begin_[i]);
        if (depth <= 0 && begin_[i].is(separator))
            parts.push_back(first(i).from(std::exchange(begin, i + 1)));
    }
    if (!empty())
        parts.push_back(from(begin));
    return parts;
}

std::string token_span::text() const {
    std::string joined;
    for (const token& each : first(40))
        joined.append(each.after_space && !joined.empty() ? " " : "").append(each.text);
    return in_quotes(joined);
}

void depth_guard::too_deep(std::size_t most, const token& at) {
    throw over_limit{at.where, "this is nested deeper than the limit of " + std::to_string(most)};
}

token_list tokenize(std::string_view text, std::uint16_t file) {
    return lexer{text, file}.run();
}

void match_brackets(token_list& tokens) {
    // Each kind by itself, so that a stray bracket in prose spoils no other.
    std::array<std::vector<std::size_t>, 3> open;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const int step = bracket_step(tokens[i]);
        if (step == 0)
            continue;
        std::vector<std::size_t>& waiting = open[std::string_view{"()[]{}"}.find(tokens[i].text[0]) / 2];
        if (step > 0) {
            waiting.push_back(i);
        } else if (!waiting.empty()) {
            tokens[waiting.back()].reach = static_cast<std::uint32_t>(i - waiting.back());
            waiting.pop_back();
        }
    }
}

} // namespace oledsim::listing
