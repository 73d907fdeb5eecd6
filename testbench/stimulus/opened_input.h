#pragma once

#include "testbench/input/format.h"
#include "testbench/run/options.h"
#include "testbench/stimulus/stimulus.h"

namespace oledsim {

/// What an input says, or shows, of the display that it is meant for.
struct input_wishes {
    /// A built-in name, or a path that works from the current folder.
    std::optional<std::string> module;
    std::optional<bus_kind> bus;
    std::optional<i2c_address> address;
    std::optional<supply_kind> supply;
    bool states_power = false;
    /// For errors about the module and the bus; 0 if no line names them.
    std::uint64_t module_line = 0;
    std::uint64_t bus_line = 0;
};

/// An input file that has been looked through once, and can now be played.
class opened_input {
public:
    opened_input(const opened_input&) = delete;
    opened_input& operator=(const opened_input&) = delete;
    virtual ~opened_input() = default;

    /// The stimulus must not outlive this object.
    virtual std::unique_ptr<stimulus> play(const module_spec& spec, bus_kind bus, i2c_address address,
                                           std::uint16_t file_index) = 0;

    /// What must watch the display for play() to work, if anything must.
    virtual observer* listener() { return nullptr; }

    const input_file& file() const { return *file_; }
    input_format format() const { return format_; }
    const input_wishes& wishes() const { return wishes_; }
    /// "script", or "sigrok capture with 500 ns samples".
    const std::string& description() const { return description_; }
    /// What was chosen, assumed or left out while reading.
    const std::vector<std::string>& remarks() const { return remarks_; }
    /// Other files that it reads.
    const std::vector<std::string>& dependencies() const { return dependencies_; }

protected:
    opened_input(std::unique_ptr<input_file> file, input_format format)
        : file_{std::move(file)}, format_{format} {}

    std::unique_ptr<input_file> file_;
    input_format format_;
    input_wishes wishes_;
    std::string description_;
    std::vector<std::string> remarks_;
    std::vector<std::string> dependencies_;
};

} // namespace oledsim
