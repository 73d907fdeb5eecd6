// What the helper oledsim-avr is told, and what it writes back. Both programs come from one build.
#pragma once

#include "model/bus/pin_port.h"

namespace oledsim {

/// The firmware is the helper's standard input, and records are its standard output.
enum class firmware_argument : std::uint8_t {
    mcu = 1,
    cpu_hertz,
    duration_ps,
    chip,
    bus,
    address,
    first_pin
};

/// The exit status with which the helper refuses; the cause is then on its standard error.
inline constexpr int firmware_refused = 2;

struct firmware_record {
    enum class kind : std::uint8_t {
        pins,
        /// `text_size` bytes of message follow.
        finding,
        /// A remark for the report follows.
        remark,
        /// The TWI made edges, so only their rate is the firmware's doing.
        used_twi,
        end,
    };

    picoseconds time{};
    kind what = kind::end;
    pin_levels levels;
    finding_code code{};
    std::uint8_t unused = 0;
    std::uint32_t text_size = 0;
};

static_assert(std::has_unique_object_representations_v<firmware_record>);

} // namespace oledsim
