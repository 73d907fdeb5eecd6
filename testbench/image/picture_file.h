// PBM, PGM, PPM and PNG.
#pragma once

#include "model/base/picture.h"
#include "testbench/image/rgb_image.h"
#include "testbench/io/input_file.h"

namespace oledsim {

/// Plain P1, one row a line, 1 = lit.
std::string encode_pbm(const picture& image);
/// The chip's own levels: binary P5, or P6 for colour, with its top level as the maximum.
std::string encode_levels(const picture& image);
std::string encode_png(const rgb_image& image);
/// Transparent pixels are black.
rgb_image decode_png(std::string_view bytes, const std::string& name);

/// A picture in the terms of one module.
struct stored_picture {
    /// One bit deep if the file or the chip is.
    picture levels;
    /// A PNG's own pixels, for a graded chip.
    std::optional<rgb_image> pixels;

    /// What `seen` must be to match. A PNG has no levels: it matches as the image that the driver was given,
    /// or as the one that --png writes.
    picture wanted_of(const picture& seen, const glass& panel) const;
};

/// In a PBM, 1 is lit. For a one-bit chip, other pixels are lit where they are at least half as bright as the
/// brightest. A whole multiple of the glass's size, as --png writes, is scaled down.
stored_picture read_picture(const input_file& file, const module_spec& spec);
/// The same, for comparison: it must be as large as the glass.
stored_picture read_glass_picture(const input_file& file, const module_spec& spec);

} // namespace oledsim
