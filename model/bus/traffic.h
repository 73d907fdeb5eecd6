// What a display was sent, as a list that can be edited and played again.
#pragma once

#include "model/checks/finding.h"

namespace oledsim {

enum class item_kind : std::uint8_t {
    command,
    data,
    /// An I2C control byte.
    control,
    /// The SPI bits that were left over as CS# rose.
    loose_bits,
    reset_falls,
    reset_rises,
    /// The rails go to the next of traffic::rails.
    rails,
    /// Traffic is left out here.
    gap,
    /// A command byte that the driver did not send. It puts the pointer where it was after a gap.
    restore,
};

constexpr item_kind item_of(byte_kind kind) {
    return kind == byte_kind::data ? item_kind::data : item_kind::command;
}

struct wire_item {
    origin where;
    item_kind what = item_kind::command;
    std::uint8_t value = 0;
    /// For an SPI byte, what SDIN held on the falling edges of its clocks. For loose bits, their number.
    std::uint8_t detail = 0;
    /// The first item after a START, or after CS# fell.
    bool opens = false;
    /// The slave complained: of a control byte, of loose bits, or of D/C# moving during a byte.
    bool flawed = false;

    bool is_payload() const { return what == item_kind::command || what == item_kind::data; }
    bool is_on_the_bus() const {
        return is_payload() || what == item_kind::control || what == item_kind::loose_bits;
    }
};

struct traffic {
    rail_levels starting_rails;
    /// Bytes that the chip did not hear are among them. Other devices' are not.
    std::vector<wire_item> items;
    std::vector<rail_levels> rails;
};

} // namespace oledsim
