#pragma once

#include "model/checks/catalogue.h"
#include "model/core/registers.h"

namespace oledsim {

struct argument_fault {
    /// cmd_bad_argument or cmd_grey_table, or cmd_off_datasheet for what is known to work.
    finding_code code;
    /// Goes after the command's bytes in a message.
    std::string problem;
    std::string fix;
};

/// Judges a complete command by the state just after it.
std::optional<argument_fault> judge_arguments(const chip& part, const command& cmd, const registers& after);

} // namespace oledsim
