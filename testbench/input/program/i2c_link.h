// The socket between oledsim and its helper oledsim-i2c-dev: the helper asks, one I2C message at a time.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace oledsim {

/// The descriptor that the socket has in the helper.
inline constexpr int i2c_link_descriptor = 63;

struct link_packet {
    enum class kind : std::uint8_t { write, read, acknowledged, not_acknowledged, ready };

    kind what = kind::write;
    std::uint8_t address = 0;
    /// A STOP follows; otherwise a repeated START does.
    bool last = true;
    /// What is written or was read. In a request to read, only its length counts.
    std::vector<std::uint8_t> bytes;
};

/// False if the other side has gone.
bool send_packet(int socket, const link_packet& packet);
std::optional<link_packet> receive_packet(int socket);

} // namespace oledsim
