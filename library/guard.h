#pragma once

#include "library/handle.h"

namespace oledsim {

/// Runs `action`, which returns an oledsim_status. No exception may reach C code.
template <class Action>
oledsim_status guarded(oledsim_display* display, const Action& action) noexcept {
    if (display == nullptr)
        return OLEDSIM_ERROR;
    try {
        return action();
    } catch (const std::exception& error) {
        display->error = error.what();
        return OLEDSIM_ERROR;
    }
}

} // namespace oledsim
