#pragma once

#include "model/bus/pin_port.h"

#include <memory>

namespace oledsim {

/// The display under test and how it is wired, whether a command line or a library call asked for it.
struct display_setup {
    /// A built-in name or a module file; the default module without one. Throws input_error.
    void use_module(const std::optional<std::string>& name);

    std::shared_ptr<const module_spec> module;
    /// As --module would take it.
    std::string module_argument;
    bool module_defaulted = false;
    display_settings settings;
    /// Absent if the rails start off, and the input switches them.
    std::optional<supply_kind> supply;
    rail_levels starting_rails;
};

} // namespace oledsim
