// The boards of --board.
#pragma once

#include "model/base/units.h"

#include <vector>

namespace oledsim {

struct board_preset {
    std::string_view name;
    std::string_view part;
    /// An AVR's clock, or an STM32's crystal.
    hertz clock;
    /// The port pins of D0, D1 and so on, and of A0, A1 and so on.
    std::string_view digital{};
    std::string_view analog{};
    /// NAME=PIN for what else is printed on it.
    std::string_view labels{};
    /// What it has built in, as --pin and --key would give it.
    std::string_view display{};
    std::string_view keys{};

    /// The port pin that the board calls `label`; `label` itself if there is none.
    std::string port_pin(const std::string& label) const;
};

constexpr std::string_view name_of(const board_preset& board) {
    return board.name;
}

/// Throws input_error.
const board_preset& find_board(std::string_view name);

} // namespace oledsim
