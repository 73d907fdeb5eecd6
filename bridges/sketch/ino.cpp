#include "bridges/sketch/ino.h"

#include "model/base/text.h"

#include <algorithm>
#include <set>
#include <utility>

namespace oledsim::sketch {
namespace {

constexpr auto npos = std::string_view::npos;

bool is_word_letter(char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

bool is_name(std::string_view token) {
    return is_word_letter(token[0]) && std::isdigit(static_cast<unsigned char>(token[0])) == 0;
}

/// Just past the line that `at` is in, and those that backslashes join to it.
std::size_t end_of_line(std::string_view text, std::size_t at) {
    do
        at = std::min(text.find('\n', at), text.size() - 1) + 1;
    while (at < text.size() &&
           (ends_with(text.substr(0, at), "\\\n") || ends_with(text.substr(0, at), "\\\r\n")));
    return at;
}

std::size_t past(std::string_view text, std::string_view mark, std::size_t from) {
    const std::size_t at = text.find(mark, from);
    return at == npos ? text.size() : at + mark.size();
}

/// The end of the comment, literal, word or single sign that begins at `at`.
std::size_t end_of_token(std::string_view text, std::size_t at) {
    const std::string_view rest = text.substr(at);
    if (starts_with(rest, "//"))
        return end_of_line(text, at);
    if (starts_with(rest, "/*"))
        return past(text, "*/", at + 2);
    if (starts_with(rest, "R\""))
        return past(
            text, ")" + std::string{rest.substr(2, std::min<std::size_t>(rest.find('(') - 2, 16))} + '"', at);
    std::size_t end = at + 1;
    if (rest[0] == '"' || rest[0] == '\'') {
        for (; end < text.size() && text[end] != rest[0] && text[end] != '\n'; ++end)
            end += text[end] == '\\' ? 1 : 0;
        return std::min(end + 1, text.size());
    }
    while (is_word_letter(rest[0]) && end < text.size() &&
           (is_word_letter(text[end]) || (text[end] == '\'' && !is_name(rest))))
        ++end;
    return end;
}

/// A declaration or definition outside all braces. Its tokens point into the text.
struct item {
    std::vector<std::string_view> tokens;
    /// Of a function, the places among them of its name and of its body's brace.
    std::size_t name = npos;
    std::size_t body = npos;

    bool mentions(std::string_view word) const { return std::count(tokens.begin(), tokens.end(), word) > 0; }
};

class outline {
public:
    explicit outline(std::string_view text) {
        std::size_t directive_end = 0;
        for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
            end = end_of_token(text, at);
            const std::string_view token = text.substr(at, end - at);
            if (token == "#" && at >= directive_end) {
                directive_end = end_of_line(text, at);
                follow_branch(trim(text.substr(end, directive_end - end)));
            }
            if (trim(token).empty() || starts_with(token, "//") || starts_with(token, "/*"))
                continue;
            if (at < directive_end)
                in_macros.insert(token);
            else
                add(token);
        }
    }

    std::vector<item> items;
    std::set<std::string_view> in_macros;

private:
    /// Each branch of an #if may open the same brace.
    void follow_branch(std::string_view directive) {
        if (starts_with(directive, "if"))
            depths_at_if_.push_back(depth_);
        else if (!depths_at_if_.empty() && starts_with(directive, "el"))
            depth_ = depths_at_if_.back();
        else if (!depths_at_if_.empty() && starts_with(directive, "endif"))
            depths_at_if_.pop_back();
    }

    void add(std::string_view token) {
        if (token == "{" && depth_++ == 0 && !open_.tokens.empty() && open_.tokens.back() == ")")
            find_name();
        open_.tokens.push_back(token);
        depth_ -= token == "}" && depth_ > 0 ? 1 : 0;
        const bool is_scope = open_.tokens[0] == "namespace" || open_.tokens[0] == "extern";
        if (depth_ == 0 && (token == ";" || (token == "}" && (open_.body != npos || is_scope))))
            items.push_back(std::exchange(open_, {}));
    }

    void find_name() {
        const std::vector<std::string_view>& head = open_.tokens;
        if (head.size() > 1 && std::find(head.begin(), std::find(head.begin(), head.end(), "("), "=") !=
                                   std::find(head.begin(), head.end(), "("))
            return;
        open_.body = head.size();
        std::size_t at = head.size() - 1;
        for (int depth = 1; depth > 0 && at > 0;) {
            --at;
            depth += head[at] == ")" ? 1 : head[at] == "(" ? -1 : 0;
        }
        // Not a member, an operator, a constructor, or a macro such as ISR().
        if (at >= 2 && is_name(head[at - 1]) &&
            (is_name(head[at - 2]) || is_among(head[at - 2], "* & > )")) && !open_.mentions("operator") &&
            head[0] != "extern" && head[0] != "auto")
            open_.name = at - 1;
    }

    item open_;
    int depth_ = 0;
    std::vector<int> depths_at_if_;
};

/// On one line, and without default arguments, which may be given only once.
std::string prototype_of(const item& function) {
    std::string text;
    int depth = 0;
    bool in_default = false;
    for (std::size_t i = 0; i < function.body; ++i) {
        const std::string_view token = function.tokens[i];
        depth += token == "(" || token == "{" ? 1 : token == ")" || token == "}" ? -1 : 0;
        in_default = depth > 1 ? in_default : depth == 1 && token != "," && (in_default || token == "=");
        const bool is_joined = i > 0 && function.tokens[i - 1].end() == token.begin();
        if (!in_default)
            text.append(is_joined ? "" : " ").append(token);
    }
    return text + "; ";
}

std::string line_mark(const std::string& path) {
    std::string mark = "\n#line 1 \"";
    for (const char letter : path)
        mark += letter == '\n'                    ? "\\n"
                : letter == '"' || letter == '\\' ? std::string{'\\', letter}
                                                  : std::string{letter};
    return mark + "\"\n";
}

} // namespace

// The IDE puts all prototypes before the first function. Here each goes just before what uses it, so that it
// neither comes before a type that it needs nor escapes the #if around both.
std::string join_tabs(const std::vector<ino_file>& tabs) {
    std::string text = "#include <Arduino.h>";
    for (const ino_file& tab : tabs)
        text += line_mark(tab.path) + tab.text.substr(starts_with(tab.text, "\xEF\xBB\xBF") ? 3 : 0) + "\n";
    const outline sketch{text};
    std::string joined;
    std::size_t copied = 0;
    for (auto user = sketch.items.begin(); user != sketch.items.end(); ++user) {
        const auto begin = static_cast<std::size_t>(user->tokens[0].data() - text.data());
        joined.append(text, copied, begin - copied);
        copied = begin;
        for (auto later = user + 1; later != sketch.items.end(); ++later) {
            const std::string_view name = later->name != npos ? later->tokens[later->name] : "";
            if (name.empty() ||
                (user->name != npos && user->tokens[user->name] == name && user->body == later->body))
                continue;
            if (user->mentions(name) || (user->body != npos && sketch.in_macros.count(name) > 0))
                joined += prototype_of(*later);
        }
    }
    return joined.append(text, copied);
}

bool is_whole_program(std::string_view text) {
    const outline file{text};
    return std::any_of(file.items.begin(), file.items.end(), [](const item& each) {
        return each.name != npos && is_among(each.tokens[each.name], "setup main");
    });
}

std::vector<std::string> included_headers(std::string_view text) {
    std::vector<std::string> headers;
    for (std::string_view line : split(text.substr(starts_with(text, "\xEF\xBB\xBF") ? 3 : 0), "\r\n")) {
        line = trim(line);
        if (!starts_with(line, "#") || !starts_with(trim(line.substr(1)), "include"))
            continue;
        if (const auto parts = split(line, "<>\""); parts.size() > 1)
            headers.emplace_back(parts[1]);
    }
    return headers;
}

} // namespace oledsim::sketch
