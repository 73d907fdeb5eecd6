#pragma once

#include "testbench/image/rgb_image.h"

namespace oledsim {

/// Pixels as a file has them.
struct raster {
    rgb_image image;
    /// The value of full brightness.
    int maximum = 255;
};

/// P1 to P6. A 1 in a PBM is bright. Throws input_error.
raster parse_netpbm(std::string_view bytes, const std::string& name);

/// Throws input_error for a picture that is empty or too large.
void check_picture_size(std::uint64_t width, std::uint64_t height, const std::string& name);

} // namespace oledsim
