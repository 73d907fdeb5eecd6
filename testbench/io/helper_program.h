#pragma once

#include <optional>
#include <string>
#include <vector>

namespace oledsim {

/// The path of a program that belongs to this one: beside it in a build, or under libexec/oledsim once
/// installed. The parts that need large or differently licensed libraries are programs of their own.
std::optional<std::string> find_helper(const std::string& name);

/// The example scripts, in order; none if they are not installed.
std::vector<std::string> example_scripts();

/// One of the files that are installed with the helpers. Throws input_error if it is missing.
std::string data_path(const std::string& name);

} // namespace oledsim
