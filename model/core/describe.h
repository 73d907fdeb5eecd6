// Commands and registers in plain words, for listings, findings and the viewer.
#pragma once

#include "model/core/controller.h"

namespace oledsim {

/// What `cmd` did, given the state just after it: "multiplex 32 rows".
std::string describe(const command& cmd, const controller& after);

/// What a kind of command is for, without its values: "charge pump".
std::string_view purpose_of(op what);

/// The command that gives a setting the value that it has in `regs`. `what` is mux, offset, clock or
/// pin_config. Where one command holds several settings, as A0 does on a graded chip, it has them all.
std::vector<std::uint8_t> command_for(op what, const chip& part, const registers& regs);
/// The same in hex: "A8 1F". For com_scan, it is the whole orientation: "A1 C8".
std::string command_text(op what, const chip& part, const registers& regs);
/// "page 2, column 17", or "row 2, column 17".
std::string pointer_text(const chip& part, int page, int column);

struct register_line {
    std::string name;
    std::string value;
};

std::vector<register_line> describe_registers(const controller& state);

} // namespace oledsim
