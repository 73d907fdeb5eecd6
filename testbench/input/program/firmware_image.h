// The forms in which firmware comes: ELF, Intel HEX, and a bare image of an STM32's flash.
#pragma once

#include "testbench/input/program/bridge_link.h"
#include "testbench/io/file_preview.h"

namespace oledsim {

enum class processor_kind : std::uint8_t { avr, stm32 };

struct firmware_image {
    processor_kind processor = processor_kind::avr;
    /// What loads it into a bridge: one `file`, or `segment`s.
    std::vector<message> content;
};

bool is_firmware(const file_preview& file);
/// Throws input_error.
firmware_image read_firmware(const input_file& file);

} // namespace oledsim
