#pragma once

#include "testbench/input/program/bridge_link.h"
#include "testbench/io/child_process.h"
#include "testbench/io/file_handle.h"

namespace oledsim {

/// A running bridge, and the link to it.
class bridge_process {
public:
    /// `subject` is what errors are about: the user's file or program.
    /// What the bridge prints goes to the descriptor `output`.
    bridge_process(const std::string& helper, std::string subject, int output);
    bridge_process(const bridge_process&) = delete;
    bridge_process& operator=(const bridge_process&) = delete;
    /// Closes the link, and gives the bridge a moment to clean up.
    ~bridge_process();

    bridge_link& link() { return link_; }
    /// Throws input_error for a refusal, on Ctrl-C, and if the bridge has died or stays silent.
    message receive();
    /// Waits for `ready`.
    message receive_ready();

private:
    std::string subject_;
    std::array<file_handle, 2> ends_;
    bridge_link link_;
    child_process child_;
};

} // namespace oledsim
