#include "bridges/common/reporter.h"

#include <utility>

namespace oledsim::bridge {

void reporter::add(const pin_move& move) {
    moves_.push_back(move);
    if (moves_.size() == most_gathered)
        send_gathered();
}

void reporter::print(char letter) {
    printed_ += letter;
    if (printed_.size() == most_gathered)
        send_gathered();
}

void reporter::send_edges() {
    if (link_ != nullptr && !edges_.empty())
        link_->send({message_kind::edges, bytes_of(edges_.data(), edges_.size()),
                     static_cast<std::uint32_t>(place_)});
    edges_.clear();
}

void reporter::send_gathered() {
    send_edges();
    if (link_ != nullptr && !moves_.empty())
        link_->send({message_kind::moves, bytes_of(moves_.data(), moves_.size())});
    if (link_ != nullptr && !printed_.empty())
        link_->send({message_kind::serial, printed_});
    moves_.clear();
    printed_.clear();
}

void reporter::send(const message& next) {
    send_gathered();
    if (link_ != nullptr)
        link_->send(next);
}

void reporter::note(message_kind what, const std::string& text) {
    if (noted_.insert(text).second)
        send({what, text});
}

void reporter::report(finding_code code, picoseconds time, place_id place, const std::string& text) {
    send({message_kind::edges, {}, static_cast<std::uint32_t>(place)});
    send({message_kind::finding, text, static_cast<std::uint32_t>(code), time});
}

message reporter::ask(const message& question) {
    send(question);
    while (std::optional<message> next = link_ != nullptr ? link_->receive() : std::nullopt) {
        if (next->what == message_kind::answer)
            return std::move(*next);
        if (next->what == message_kind::wire) {
            on_wire(*next);
            send(question);
        } else {
            postponed_.push_back(std::move(*next));
        }
    }
    return {};
}

std::optional<message> reporter::receive() {
    if (postponed_.empty())
        return link_->receive();
    message next = std::move(postponed_.front());
    postponed_.pop_front();
    return next;
}

bridge_link& reporter::flushed_link() {
    send_gathered();
    link_->flush();
    return *link_;
}

} // namespace oledsim::bridge
