#pragma once

#include <string>
#include <utility>
#include <vector>

namespace oledsim::test {

/// The bytes of a ZIP archive with these names and contents.
std::string zip_of(const std::vector<std::pair<std::string, std::string>>& members);

} // namespace oledsim::test
