#include "testbench/io/helper_program.h"

#include "model/base/input_error.h"

#include <unistd.h>

#include <algorithm>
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

std::vector<std::string> example_scripts() {
    std::vector<std::string> paths;
    std::error_code ignored;
    for (const auto& entry :
         std::filesystem::directory_iterator{find_helper("oledsim-traces").value_or(""), ignored})
        if (entry.path().extension() == ".oled")
            paths.push_back(std::filesystem::weakly_canonical(entry.path(), ignored).string());
    std::sort(paths.begin(), paths.end());
    return paths;
}

std::string data_path(const std::string& name) {
    std::string path = find_helper("oledsim-data").value_or("oledsim-data") + "/" + name;
    if (path[0] != '/' || access(path.c_str(), R_OK) != 0)
        throw input_error{"oledsim's own file " + path + " is missing; build or install it again"};
    return path;
}

} // namespace oledsim
