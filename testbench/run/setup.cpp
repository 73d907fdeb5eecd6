#include "testbench/run/setup.h"

#include "testbench/io/module_source.h"

namespace oledsim {

void display_setup::use_module(const std::optional<std::string>& name) {
    module_defaulted = !name;
    module_argument = name.value_or(std::string{default_module_name});
    module = std::make_shared<module_spec>(load_module(module_argument));
    if (!is_module_file(module_argument))
        module_argument = module->name;
}

} // namespace oledsim
