// The processes that a bridge has started, and all that those have.
#pragma once

#include <vector>

namespace oledsim::bridge {

/// From now on, a descendant whose parent dies becomes a child of this process.
void adopt_orphans();
std::vector<int> children();
/// Returns once none is left.
void kill_descendants();

} // namespace oledsim::bridge
