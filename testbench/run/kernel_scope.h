#pragma once

#include "model/base/units.h"

#include <systemc>

namespace oledsim {

/// A fresh SystemC kernel for as long as this object lives. A kernel elaborates only once, and the viewer
/// simulates again whenever its input is saved. Declare it before the modules, so that it outlives them.
class kernel_scope {
public:
    kernel_scope() : outer_{sc_core::sc_curr_simcontext}, outer_default_{sc_core::sc_default_global_context} {
        sc_core::sc_curr_simcontext = nullptr;
        own_ = sc_core::sc_get_curr_simcontext();
    }
    kernel_scope(const kernel_scope&) = delete;
    kernel_scope& operator=(const kernel_scope&) = delete;
    ~kernel_scope() {
        delete own_;
        sc_core::sc_curr_simcontext = outer_;
        sc_core::sc_default_global_context = outer_default_;
    }

private:
    sc_core::sc_simcontext* outer_;
    sc_core::sc_simcontext* outer_default_;
    sc_core::sc_simcontext* own_ = nullptr;
};

/// For such a kernel only, whose tick is a picosecond. to_sc_time() suits any, but is too slow for every
/// edge.
inline sc_core::sc_time ticks(picoseconds time) {
    return sc_core::sc_time::from_value(static_cast<sc_core::sc_time::value_type>(time.count()));
}

} // namespace oledsim
