// The files that make the machine look like a Raspberry Pi 4, and those of the real one that are kept away.
#pragma once

#include "bridges/linux/hardware.h"

#include <sys/stat.h>

#include <filesystem>

namespace oledsim::pi {

/// Holds the stand-in for RPi.GPIO.
inline constexpr std::string_view python_folder = "/proc/oledsim/python";

struct node {
    mode_t mode = S_IFDIR | 0755;
    dev_t device = 0;
    /// A plain file's content, or a link's target.
    std::string text{};
    /// Empty for a plain file, a link or a folder.
    std::function<std::unique_ptr<open_file>()> open{};
};

class file_tree {
public:
    /// Throws input_error.
    file_tree(hardware& pi, std::optional<unsigned> only_adapter);

    /// `path` is absolute and normal. Whether only find() says what is there, and not the real machine.
    static bool covers(const std::string& path);
    std::optional<node> find(const std::string& path) const;
    /// The names that a folder has from us.
    std::vector<std::string> list(const std::string& folder) const;

    /// Throws call_fails for a file of the real machine that leads to its buses or pins.
    void guard(const std::filesystem::path& real, bool for_writing) const;

private:
    void add(const std::filesystem::path& path, node content);
    std::optional<node> find_device(std::string_view name) const;
    std::optional<node> find_in_sysfs_gpio(std::string_view rest) const;

    hardware& pi_;
    std::optional<unsigned> only_adapter_;
    std::map<std::string, node> fixed_;
};

} // namespace oledsim::pi
