#pragma once

#include "model/diagnosis/scene.h"

namespace oledsim {

/// Mends `sent` one repair at a time. Returns `noticed` with each repair that held as a cause, and the
/// findings that it took away as following from it.
std::vector<finding> investigate(traffic sent, const test_bed& bed, std::vector<finding> noticed);

} // namespace oledsim
