#pragma once

#include "model/chip/module.h"

namespace oledsim {

/// Whether `name` stands for a module file and not for a built-in module.
bool is_module_file(std::string_view name);
/// Either kind. Throws input_error.
module_spec load_module(const std::string& name);

} // namespace oledsim
