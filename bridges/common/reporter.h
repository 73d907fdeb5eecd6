// The bridge's side of the link. It gathers edges and serial text, and keeps all that it sends in order.
#pragma once

#include "model/checks/catalogue.h"
#include "testbench/input/program/bridge_link.h"

#include <functional>
#include <set>

namespace oledsim::bridge {

/// Where in the code, as a `place` message has defined it; 0 is nowhere.
enum class place_id : std::uint32_t {};

class reporter {
public:
    /// Without a link, nothing is sent and nothing answers.
    explicit reporter(bridge_link* link) : link_{link} {}

    /// For the edges and findings that follow.
    void set_place(place_id place) {
        if (place != place_)
            send_edges();
        place_ = place;
    }
    void add(const pin_change& edge) {
        edges_.push_back(edge);
        if (edges_.size() == most_gathered)
            send_edges();
    }
    void add(const pin_move& move);
    void print(char letter);

    void send(const message& next);
    /// For remarks and the like. A text that was sent before is left out.
    void note(message_kind what, const std::string& text);
    void report(finding_code code, picoseconds time, place_id place, const std::string& text);
    /// Waits for the answer.
    message ask(const message& question);
    /// The next message that is no answer. Nothing once oledsim has gone.
    std::optional<message> receive();
    /// Whether receive() would return at once.
    bool has_news() { return !postponed_.empty() || link_->wait(0ms); }
    /// Sends what it has gathered.
    bridge_link& flushed_link();

    /// Takes a `wire` message that comes in place of an answer.
    std::function<void(const message&)> on_wire;

private:
    static constexpr std::size_t most_gathered = 4096;

    void send_edges();
    void send_gathered();

    bridge_link* link_;
    std::deque<message> postponed_;
    place_id place_{};
    std::vector<pin_change> edges_;
    std::vector<pin_move> moves_;
    std::string printed_;
    std::set<std::string> noted_;
};

} // namespace oledsim::bridge
