// Why code has not drawn, or has stopped, from where it is as the run ends.
#pragma once

#include "testbench/input/program/i2c_peers.h"
#include "testbench/stimulus/stimulus.h"

namespace oledsim {

struct standstill {
    /// "firmware".
    std::string_view noun = "firmware";
    activity what = activity::running;
    /// "wait_flag, called from main (main.c:40)"; empty if that is not known.
    std::string calls;
    /// See standstill_field.
    std::string awaited;
    std::string reason;
    /// See message_kind::unit_off and unit_lacking.
    std::vector<std::string> units_off;
    std::vector<std::string> units_lacking;
};

struct standstill_verdict {
    std::optional<outside_finding> fault;
    std::vector<std::string> remarks;
};

/// `lit` says whether the glass shows something that was drawn.
standstill_verdict judge(const standstill& end, const i2c_peers& peers, bool lit);

} // namespace oledsim
