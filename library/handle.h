// What stands behind the C API's opaque pointer.
#pragma once

#include "model/bus/byte_master.h"
#include "testbench/run/result.h"

#include <oledsim/oledsim.h>

namespace oledsim {

/// oledsim_options, checked and in the model's terms.
struct library_setup : display_setup {
    /// Throws input_error.
    explicit library_setup(const oledsim_options* given);

    hertz clock;
    picoseconds pin_write = 1us;
    verdict_policy policy;
    bool record = false;
};

/// The state of a display that the library drives itself.
struct own_display {
    explicit own_display(const library_setup& setup);

    display core;
    pin_port port;
    byte_master master;
    pin_levels driven;
    /// The bits of a 3-wire word so far, under a leading one.
    unsigned word = 1;
    /// The calls so far, as a script.
    std::string script;
};

} // namespace oledsim

struct oledsim_display {
    explicit oledsim_display(oledsim::library_setup given) : setup{std::move(given)} {}

    /// How things would stand if the input ended now.
    const oledsim::run_result& result();
    /// The picture of result(), without the cost of a diagnosis.
    const oledsim::picture& final_glass();
    const oledsim::picture& last_frame();
    /// Forgets the results.
    void changed() {
        result_.reset();
        final_glass_.reset();
        last_frame_.reset();
    }

    oledsim::library_setup setup;
    /// Absent for a display that belongs to a SystemC module.
    std::optional<oledsim::own_display> own;
    oledsim::display* core = nullptr;
    oledsim::pin_port* port = nullptr;
    oledsim::picoseconds now{};
    /// For a display that something else drives: brings `now` up to date, and calls changed() if need be.
    std::function<void()> catch_up;

    std::vector<oledsim_finding> findings;
    std::string error;
    std::string text;

private:
    std::optional<oledsim::run_result> result_;
    std::optional<oledsim::picture> final_glass_;
    std::optional<oledsim::picture> last_frame_;
};
