#pragma once

#include "model/core/controller.h"
#include "testbench/stimulus/program.h"

namespace oledsim {

/// The writes that a driver for this module would send for `image`: to the columns that lie on
/// the glass under the present segment remap, and turned where the glass is. A wrong init still shows.
/// A smaller picture lies at the top left. Throws input_error, without a place, if it is larger.
std::vector<step::any> drawing_steps(const picture& image, const controller& state);

} // namespace oledsim
