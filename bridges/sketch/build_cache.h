// Runs compilers, unless what they would make is still there from an earlier run.
#pragma once

#include "bridges/sketch/sources.h"

#include <functional>

namespace oledsim::sketch {

struct build_step {
    /// Without its output, and without the option that lists what it has read.
    std::vector<std::string> command;
    /// Empty for a compilation, which finds them out.
    path_list inputs{};

    /// Empty if it has failed.
    std::filesystem::path product{};
    /// What the command printed, if it failed.
    std::string complaints{};
};

class build_cache {
public:
    /// In the user's cache folder, or else in a temporary one that goes with this object.
    build_cache();
    build_cache(const build_cache&) = delete;
    build_cache& operator=(const build_cache&) = delete;
    ~build_cache();

    const std::filesystem::path& folder() const { return folder_; }
    /// Leaves a file that has this text already as it is.
    std::filesystem::path keep(const std::string& name, const std::string& text) const;
    /// Side by side. `meanwhile` is called often, and may throw. Throws input_error.
    void run(std::vector<build_step>& steps, const std::function<void()>& meanwhile) const;

private:
    void forget_the_unused() const;

    std::filesystem::path folder_;
    bool is_temporary_ = false;
};

/// For the names of files.
std::string digest_of(const std::string& text);

} // namespace oledsim::sketch
