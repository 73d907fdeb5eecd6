#pragma once

#include "model/chip/chip.h"

namespace oledsim {

/// An opcode with the arguments that have arrived so far.
struct command {
    op what = op::unknown;
    std::uint8_t opcode = 0;
    std::uint8_t expected = 0;
    std::uint8_t received = 0;
    std::array<std::uint8_t, 63> arguments{};

    bool complete() const { return received == expected; }
    int operator[](int index) const { return arguments[index]; }
};

/// The bytes in hex: "D5 80".
std::string to_text(const command& cmd);

/// The number of bits in a counter that reaches `size` - 1, as a mask. The chip ignores higher bits.
constexpr int field_mask(int size) {
    int mask = 0;
    while (mask < size - 1)
        mask = mask * 2 + 1;
    return mask;
}

/// The fields of a scroll command.
struct scroll_setup {
    /// Towards higher column addresses if positive.
    int columns_per_step = 0;
    int rows_per_step = 0;
    /// 0 if the chip has no such interval code.
    int frames_per_step = 0;
    /// On a graded chip, rows.
    int first_page = 0;
    int last_page = 0;
    int first_column = 0;
    int last_column = 0;
    /// The incoming column is dark, and not the one that left.
    bool blanks = false;
    /// It moves by single SEGs, and towards the last if positive, whatever the remap is.
    bool counts_segs = false;
};

scroll_setup decode_scroll(const chip& part, const command& cmd);

} // namespace oledsim
