#include "testbench/input/program/i2c_link.h"

#include <sys/socket.h>

#include <cerrno>

namespace oledsim {
namespace {

constexpr std::size_t header_bytes = 3;
/// The kernel's own limit on a message.
constexpr std::size_t most_bytes = 8192;

} // namespace

bool send_packet(int socket, const link_packet& packet) {
    std::vector<std::uint8_t> bytes{static_cast<std::uint8_t>(packet.what), packet.address,
                                    static_cast<std::uint8_t>(packet.last)};
    for (const std::uint8_t value : packet.bytes)
        bytes.push_back(value);
    ssize_t sent = 0;
    do
        sent = send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    while (sent < 0 && errno == EINTR);
    return sent > 0;
}

std::optional<link_packet> receive_packet(int socket) {
    std::vector<std::uint8_t> bytes(header_bytes + most_bytes);
    ssize_t received = 0;
    do
        received = recv(socket, bytes.data(), bytes.size(), 0);
    while (received < 0 && errno == EINTR);
    if (received < static_cast<ssize_t>(header_bytes))
        return std::nullopt;
    return link_packet{static_cast<link_packet::kind>(bytes[0]),
                       bytes[1],
                       bytes[2] != 0,
                       {bytes.begin() + header_bytes, bytes.begin() + received}};
}

} // namespace oledsim
