// What the decoded logs have in common: a run of bus events, which becomes a program for a master.
#pragma once

#include "testbench/io/input_file.h"
#include "testbench/stimulus/program.h"

#include <deque>
#include <functional>

namespace oledsim {

struct log_event {
    enum class kind : std::uint8_t {
        /// `value` is the address as the log writes it, with or without the R/W bit.
        address_write,
        address_read,
        i2c_byte,
        not_acknowledged,
        repeated_start,
        /// A STOP, or CS# rising.
        end,
        spi_command,
        spi_data,
    };

    kind what = kind::end;
    std::uint8_t value = 0;
    std::uint64_t line = 0;
    std::optional<picoseconds> time;
};

class log_source {
public:
    log_source() = default;
    log_source(const log_source&) = delete;
    log_source& operator=(const log_source&) = delete;
    virtual ~log_source() = default;

    /// Appends the events of the next line, if it has any. False at the end.
    virtual bool read(std::deque<log_event>& out) = 0;
};

/// `open` is called twice: a first look tells whether the addresses have seven bits or eight.
std::unique_ptr<program> read_bus_log(const std::function<std::unique_ptr<log_source>()>& open,
                                      std::vector<std::string> remarks, bus_kind bus);

inline constexpr const char* no_dc_reason =
    "this SPI log has no D/C#, so commands cannot be told from picture data. Export the waveform itself, "
    "with D/C# among its channels";

} // namespace oledsim
