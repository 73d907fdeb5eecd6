// Commands and registers in plain words, for listings, findings and the viewer.
#pragma once

#include "model/core/controller.h"

namespace oledsim {

/// What `cmd` did, given the state just after it: "multiplex 32 rows".
std::string describe(const command& cmd, const controller& after);

/// What a kind of command is for, without its values: "charge pump".
std::string_view purpose_of(op what);

struct register_line {
    std::string name;
    std::string value;
};

std::vector<register_line> describe_registers(const controller& state);

} // namespace oledsim
