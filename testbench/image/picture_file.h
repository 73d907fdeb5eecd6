// PBM and PNG.
#pragma once

#include "model/base/picture.h"
#include "testbench/image/rgb_image.h"
#include "testbench/io/input_file.h"

namespace oledsim {

/// Plain P1, one row a line, 1 = lit.
std::string encode_pbm(const picture& image);
std::string encode_png(const rgb_image& image);
/// Transparent pixels are black.
rgb_image decode_png(std::string_view bytes, const std::string& name);

/// A PBM (1 = lit) or a PNG (lit where it is at least half as bright as its brightest pixel).
picture read_picture(const input_file& file);

/// The same, for comparison with `panel`. A whole multiple of its size, as --png writes, is scaled down.
picture read_glass_picture(const input_file& file, const glass& panel);

/// `image` at one pixel for each of the glass's, if its size is a whole multiple; otherwise as it is.
picture scaled_down(const picture& image, const glass& panel);

} // namespace oledsim
