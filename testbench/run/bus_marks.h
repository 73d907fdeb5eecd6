// What the edges of a run mean, for showing beside them.
#pragma once

#include "testbench/run/timeline.h"

namespace oledsim {

enum class mark_kind : std::uint8_t { start, stop, address, byte, command, data, ack, nack };

struct bus_mark {
    mark_kind what{};
    picoseconds from{};
    picoseconds to{};
    std::uint8_t value = 0;
};

/// "START", "3C write", "AE", "AE cmd".
std::string to_text(const bus_mark& mark);

/// The marks that end between `from` and `to`, and perhaps a few beside. None if there are too many to read.
/// On I2C they are all that is on the wires; on the other buses, what the display took.
std::vector<bus_mark> marks_between(const timeline& run, bus_kind bus, picoseconds from, picoseconds to);

} // namespace oledsim
