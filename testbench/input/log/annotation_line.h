#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace oledsim {

/// "110-145 i2c-1: address write: 3c".
struct annotation {
    std::optional<std::uint64_t> first_sample;
    std::string_view decoder;
    std::string_view text;
};

/// `line` is in lower case. Nothing unless it is from an I2C or SPI decoder.
std::optional<annotation> parse_annotation(std::string_view line);

} // namespace oledsim
