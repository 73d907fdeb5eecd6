#include "testbench/input/source/c/parser.h"

namespace oledsim::listing {

const token& parser::peek(std::size_t ahead) const {
    static const token nothing;
    return ahead < static_cast<std::size_t>(end_ - at_) ? at_[ahead] : nothing;
}

bool parser::accept(std::string_view text) {
    const bool found = is(text);
    at_ += found ? 1 : 0;
    return found;
}

void parser::expect(std::string_view text) {
    if (!accept(text))
        throw unreadable{};
}

const token& parser::take() {
    if (at_ == end_)
        throw unreadable{};
    return *at_++;
}

token_span parser::take_group() {
    const std::uint32_t reach = peek().reach;
    if (reach == 0 || reach >= end_ - at_)
        throw unreadable{};
    const token_span inside{at_ + 1, at_ + reach};
    at_ += reach + 1;
    return inside;
}

parser parser::within(token_span tokens) const {
    parser inner = *this;
    inner.at_ = tokens.begin();
    inner.end_ = tokens.end();
    return inner;
}

node& parser::make(node::kind what, const token& at, std::vector<const node*> parts) {
    if (unit_.nodes.size() > 4 * most_tokens)
        throw over_limit{at.where, "the listing is too involved to parse"};
    node& made = unit_.nodes.emplace_back();
    made.is = what;
    made.at = &at;
    made.parts = std::move(parts);
    return made;
}

const node* parser::broken(const token* from) {
    node& made = make(node::kind::broken, from < end_ ? *from : peek());
    made.tokens = {from, at_};
    return &made;
}

} // namespace oledsim::listing
