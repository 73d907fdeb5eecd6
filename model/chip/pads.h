// How command DA lays the chip's lines onto its output pads.
#pragma once

#include "model/chip/chip.h"

namespace oledsim {

/// The two fields of DA's argument.
struct pin_config {
    /// Bit 4: even lines go to one bank of pads and odd lines to the other.
    bool alternate = true;
    /// Bit 5: the banks change places.
    bool swapped = false;

    static constexpr pin_config from_byte(unsigned value) {
        return {(value & 0x10) != 0, (value & 0x20) != 0};
    }
    constexpr unsigned to_byte() const { return 0x02U | (alternate ? 0x10U : 0U) | (swapped ? 0x20U : 0U); }
    constexpr bool operator==(pin_config other) const { return to_byte() == other.to_byte(); }
    constexpr bool operator!=(pin_config other) const { return to_byte() != other.to_byte(); }

    /// SSD1306 Table 10-3, SSD1316 Table 8-2.
    constexpr int pad(int line, int pads) const {
        const int bank = pads / 2;
        const int straight = alternate ? line / 2 + (line % 2) * bank : line;
        return swapped ? (straight + bank) % pads : straight;
    }
};

inline int com_pad(const chip& part, pin_config pins, int line) {
    return part.reorders == reordered_pads::com ? pins.pad(line, part.coms) : line;
}

inline int seg_pad(const chip& part, pin_config pins, int seg) {
    return part.reorders == reordered_pads::seg ? pins.pad(seg, part.segs) : seg;
}

} // namespace oledsim
