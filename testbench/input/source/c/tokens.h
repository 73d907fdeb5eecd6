#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace oledsim::listing {

struct place {
    /// An index into source_files.
    std::uint16_t file = 0;
    /// 0 if it concerns the whole file.
    std::uint32_t line = 0;

    bool operator==(const place& other) const { return file == other.file && line == other.line; }
};

/// Marks that the surroundings give to certain names. Values carry them from there, one bit each.
using label_set = std::uint8_t;

struct token {
    enum class kind : std::uint8_t {
        word,
        number,
        /// A string or character literal, with its quotes.
        literal,
        symbol,
        /// Stands where an #error was, and has its message.
        error,
    };

    kind type = kind::symbol;
    std::string text;
    place where;
    bool starts_line = false;
    bool after_space = false;
    /// A line comment after it ends in a closing brace, as where a datasheet's layout has joined two lines.
    bool brace_in_comment = false;
    /// It names a macro, but within that macro's own expansion.
    bool frozen = false;
    /// Of its own name, or else of the macro that it came from.
    label_set labels = 0;
    /// For an opening bracket, how far on its partner is; 0 if it has none.
    std::uint32_t reach = 0;
    /// The innermost macro that it came from, or the innermost with a label.
    std::string macro;

    /// As the user wrote it.
    const std::string& written() const { return macro.empty() ? text : macro; }
    bool is(std::string_view other) const { return text == other; }
    bool is_word() const { return type == kind::word; }
};

using token_list = std::vector<token>;
/// Before and after macros are expanded.
inline constexpr std::size_t most_tokens = 1'000'000;

/// A part of a token list.
class token_span {
public:
    token_span() = default;
    token_span(const token* first, const token* last) : begin_{first}, end_{last} {}
    explicit token_span(const token_list& all) : begin_{all.data()}, end_{all.data() + all.size()} {}

    const token* begin() const { return begin_; }
    const token* end() const { return end_; }
    std::size_t size() const { return static_cast<std::size_t>(end_ - begin_); }
    bool empty() const { return begin_ == end_; }
    const token& operator[](std::size_t index) const { return begin_[index]; }
    const token& back() const { return end_[-1]; }
    /// False beyond the end.
    bool is(std::size_t index, std::string_view text) const {
        return index < size() && begin_[index].is(text);
    }

    token_span from(std::size_t index) const { return {begin_ + std::min(index, size()), end_}; }
    token_span first(std::size_t count) const { return {begin_, begin_ + std::min(count, size())}; }
    /// Strictly between two indices.
    token_span inside(std::size_t open, std::size_t close) const { return first(close).from(open + 1); }

    /// The index of the bracket that closes the one at `open`; size() if none does.
    std::size_t closing(std::size_t open) const;
    /// The parts between the separators that are outside all brackets. Empty if this is.
    std::vector<token_span> split(std::string_view separator) const;
    /// For messages.
    std::string text() const;

private:
    const token* begin_ = nullptr;
    const token* end_ = nullptr;
};

/// Something in the listing that cannot be read without guessing.
class refusal : public std::runtime_error {
public:
    refusal(place at, const std::string& cause) : std::runtime_error{cause}, where{at} {}

    place where;
};

/// Ends the whole reading, where another refusal might only skip a function.
class over_limit : public refusal {
    using refusal::refusal;
};

/// Counts one level of nesting for as long as it lives.
class depth_guard {
public:
    depth_guard(std::size_t& depth, std::size_t most, const token& at) : depth_{depth} {
        if (depth >= most)
            too_deep(most, at);
        ++depth;
    }
    depth_guard(const depth_guard&) = delete;
    depth_guard& operator=(const depth_guard&) = delete;
    ~depth_guard() { --depth_; }

private:
    [[noreturn]] static void too_deep(std::size_t most, const token& at);

    std::size_t& depth_;
};

/// Leaves out comments and Markdown fences. Prose becomes tokens that nothing will use.
token_list tokenize(std::string_view text, std::uint16_t file = 0);
/// Sets each token's `reach`.
void match_brackets(token_list& tokens);

} // namespace oledsim::listing
