// For loops over long inputs that take eight bytes at once.
#pragma once

#include <endian.h>

#include <cstdint>
#include <cstring>

namespace oledsim {

/// The first is the lowest.
inline std::uint64_t eight_bytes(const char* first) {
    std::uint64_t word = 0;
    std::memcpy(&word, first, sizeof word);
    return le64toh(word);
}

constexpr std::uint64_t eight_times(std::uint8_t byte) {
    return byte * std::uint64_t{0x0101010101010101};
}

/// How many bytes come before the first that is less than `limit`, which is 128 at most. 8 if none is.
inline int bytes_before_less(std::uint64_t word, std::uint8_t limit) {
    const std::uint64_t borrows = (word - eight_times(limit)) & ~word & eight_times(0x80);
    return borrows == 0 ? 8 : __builtin_ctzll(borrows) / 8;
}

} // namespace oledsim
