#include "testbench/io/helper_program.h"

#include <unistd.h>

#include <filesystem>

namespace oledsim {

std::optional<std::string> find_helper(const std::string& name) {
    std::error_code ignored;
    const std::filesystem::path folder =
        std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
    for (const auto& path : {folder / name, folder / ".." / "libexec" / "oledsim" / name})
        if (access(path.c_str(), X_OK) == 0)
            return path.string();
    return std::nullopt;
}

} // namespace oledsim
