#include "bridges/sketch/guest_process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstring>
#include <ctime>

namespace oledsim::sketch {

guest_process::guest_process(const std::vector<std::string>& command)
    : nothing_{open("/dev/null", O_RDWR | O_CLOEXEC), "/dev/null"},
      child_{command,
             {{nothing_.descriptor(), STDIN_FILENO},
              {nothing_.descriptor(), STDOUT_FILENO},
              {ends_[1].descriptor(), guest::link_descriptor}}} {
    ends_[1] = {};
}

std::optional<guest_request> guest_process::take() {
    constexpr std::uint32_t longest = 1 << 24;
    const std::string_view rest = std::string_view{received_}.substr(taken_);
    guest::request head;
    if (rest.size() < sizeof head)
        return std::nullopt;
    std::memcpy(&head, rest.data(), sizeof head);
    if (head.what > guest::request_kind::failed || head.depth > guest::deepest_stack || head.size > longest ||
        head.nanoseconds < 0)
        throw input_error{"it has written over the stand-in core's memory, or sent over 16 MB at once"};
    const std::size_t calls_size = head.depth * sizeof(std::uint32_t);
    if (rest.size() < sizeof head + calls_size + head.size)
        return std::nullopt;
    guest_request whole{head, std::vector<std::uint32_t>(head.depth),
                        std::string{rest.substr(sizeof head + calls_size, head.size)}};
    rest.copy(reinterpret_cast<char*>(whole.calls.data()), calls_size, sizeof head);
    taken_ += sizeof head + calls_size + head.size;
    return whole;
}

std::optional<guest_request> guest_process::receive(std::chrono::milliseconds patience) {
    constexpr std::size_t block_size = 1 << 15;
    std::optional<guest_request> next;
    pollfd readable{ends_[0].descriptor(), POLLIN, 0};
    while (!(next = take()) && !hung_up_ && poll(&readable, 1, static_cast<int>(patience.count())) > 0) {
        std::array<char, block_size> block;
        const ssize_t count = recv(readable.fd, block.data(), block.size(), 0);
        hung_up_ = count <= 0;
        received_.erase(0, std::exchange(taken_, 0))
            .append(block.data(), hung_up_ ? 0 : static_cast<std::size_t>(count));
    }
    return next;
}

void guest_process::answer(picoseconds now, std::uint32_t value, std::string_view bytes) const {
    const guest::reply head{std::chrono::ceil<std::chrono::nanoseconds>(now).count(), value,
                            static_cast<std::uint32_t>(bytes.size())};
    const std::string whole = std::string{reinterpret_cast<const char*>(&head), sizeof head}.append(bytes);
    ::send(ends_[0].descriptor(), whole.data(), whole.size(), MSG_NOSIGNAL);
}

picoseconds guest_process::processor_time() const {
    clockid_t clock{};
    timespec used{};
    if (clock_getcpuclockid(child_.id(), &clock) == 0)
        clock_gettime(clock, &used);
    return std::chrono::seconds{used.tv_sec} + std::chrono::nanoseconds{used.tv_nsec};
}

} // namespace oledsim::sketch
