#include "testbench/input/program/bridge_link.h"

#include "model/base/input_error.h"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace oledsim {
namespace {

struct header {
    std::int64_t time;
    std::uint32_t number;
    std::uint32_t size;
    std::uint32_t what;
    std::uint32_t flag;
};

constexpr std::size_t block_size = std::size_t{1} << 16;
constexpr std::size_t longest_message = std::size_t{1} << 28;

} // namespace

std::string message::text_at(std::size_t index) const {
    std::size_t begin = 0;
    for (; index > 0 && begin < bytes.size(); --index)
        begin = std::min(bytes.find('\0', begin), bytes.size() - 1) + 1;
    return bytes.substr(begin, bytes.find('\0', begin) - begin);
}

std::string texts(std::initializer_list<std::string_view> all) {
    std::string joined;
    for (const std::string_view each : all)
        joined.append(each.substr(0, each.find('\0'))).push_back('\0');
    return joined;
}

std::optional<message> take_message(std::string_view& stream) {
    header head{};
    if (stream.size() < sizeof head)
        return std::nullopt;
    std::memcpy(&head, stream.data(), sizeof head);
    if (head.what > static_cast<std::uint32_t>(message_kind::end) || head.size > longest_message ||
        head.time < 0 || head.time > longest_time.count())
        throw input_error{"the helper program sent a malformed message"};
    if (stream.size() - sizeof head < head.size)
        return std::nullopt;
    message taken{static_cast<message_kind>(head.what), std::string{stream.substr(sizeof head, head.size)},
                  head.number, picoseconds{head.time}, head.flag != 0};
    stream.remove_prefix(sizeof head + head.size);
    return taken;
}

void bridge_link::send(const message& next) {
    const header head{next.time.count(), next.number, static_cast<std::uint32_t>(next.bytes.size()),
                      static_cast<std::uint32_t>(next.what), next.flag ? 1U : 0U};
    if (unsent_.empty() || unsent_.back().size() >= block_size)
        unsent_.emplace_back();
    unsent_.back().append(reinterpret_cast<const char*>(&head), sizeof head).append(next.bytes);
    if (unsent_.back().size() >= block_size)
        flush();
}

// If the other end has gone, the next receive() tells.
void bridge_link::flush() {
    while (!unsent_.empty()) {
        std::string& block = unsent_.front();
        const int patience = unsent_.size() <= backlog_ / block_size ? MSG_DONTWAIT : 0;
        const ssize_t sent = ::send(socket_, block.data(), block.size(), MSG_NOSIGNAL | patience);
        if (sent < 0 && errno == EAGAIN)
            return;
        if (sent < 0 && errno != EINTR)
            return unsent_.clear();
        if (block.erase(0, static_cast<std::size_t>(std::max<ssize_t>(sent, 0))).empty())
            unsent_.pop_front();
    }
}

bool bridge_link::read_more() {
    received_.erase(0, std::exchange(taken_, 0));
    std::array<char, block_size> block; // left as it is, since clearing it costs more than a short read
    const ssize_t count = recv(socket_, block.data(), block.size(), 0);
    closed_ = count == 0 || (count < 0 && errno != EINTR);
    received_.append(block.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    return count > 0;
}

bool bridge_link::wait(std::chrono::milliseconds patience) {
    flush();
    while (!next_ && !closed_) {
        std::string_view rest = std::string_view{received_}.substr(taken_);
        next_ = take_message(rest);
        taken_ = received_.size() - rest.size();
        pollfd ready{socket_, static_cast<short>(has_backlog() ? POLLIN | POLLOUT : POLLIN), 0};
        if (next_ || poll(&ready, 1, static_cast<int>(patience.count())) <= 0)
            break;
        if (ready.revents == POLLOUT)
            flush();
        else if (!read_more())
            break;
    }
    return next_ || closed_;
}

std::optional<message> bridge_link::receive() {
    while (!wait(1min)) {
    }
    return std::exchange(next_, std::nullopt);
}

} // namespace oledsim
