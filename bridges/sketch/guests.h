// The two kinds of code, each made ready to be started.
#pragma once

#include "bridges/sketch/boards.h"
#include "bridges/sketch/build_cache.h"
#include "model/base/units.h"

namespace oledsim::sketch {

struct guest_program {
    std::string_view kind;
    std::vector<std::string> command;
    /// The user's files that it is made of.
    path_list files;
    /// How much of the host's processor it may take between two requests before time passes without it.
    picoseconds patience{};
    /// Whether the command is a program with symbols.
    bool is_compiled = false;
    std::vector<std::string> remarks{};
};

/// Throws input_error with `complaint`, unless the PATH has it.
void require_program(const std::string& name, const std::string& complaint);

/// Each throws input_error. A compiler's complaints go to standard error.
guest_program compile_sketch(const std::filesystem::path& main_file, const path_list& libraries,
                             const board& target, const build_cache& cache,
                             const std::function<void()>& meanwhile);
guest_program prepare_script(const std::filesystem::path& main_file, const path_list& libraries);

} // namespace oledsim::sketch
