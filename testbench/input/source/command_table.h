#pragma once

#include "model/chip/chip.h"
#include "testbench/input/source/transcript.h"

namespace oledsim::listing {

/// Whether a table is commands and their arguments, with no counts, tags or control bytes among them.
bool is_plainly_commands(const placed_bytes& table, const chip& part);

/// What the commands of an init do, as far as that tells one init from another.
struct init_summary {
    std::size_t commands = 0;
    bool switches_on = false;
    /// It sets the pump or the number of rows.
    bool sets_up = false;
    std::optional<int> rows;
};

init_summary summarise(std::string_view commands, const chip& part);

} // namespace oledsim::listing
