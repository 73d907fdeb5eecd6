#pragma once

#include "testbench/io/input_file.h"
#include "testbench/stimulus/input_options.h"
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

/// The options that mean something for an input.
struct options_taken {
    bool pins = false;
    bool clock = false;
    bool listing = false;
    bool firmware = false;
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
    const options_taken& takes() const { return takes_; }
    const input_wishes& wishes() const { return wishes_; }
    /// "script", or "sigrok capture with 500 ns samples".
    const std::string& description() const { return description_; }
    /// What was chosen, assumed or left out while reading.
    const std::vector<std::string>& remarks() const { return remarks_; }
    /// Other files that it reads.
    const std::vector<std::string>& dependencies() const { return dependencies_; }

    /// Those among them that findings can point into. source_line::part counts them from 1.
    const std::vector<std::string>& parts() const { return parts_; }

protected:
    explicit opened_input(std::unique_ptr<input_file> file) : file_{std::move(file)} {}

    std::unique_ptr<input_file> file_;
    options_taken takes_;
    input_wishes wishes_;
    std::string description_;
    std::vector<std::string> remarks_;
    std::vector<std::string> dependencies_;
    std::vector<std::string> parts_;
};

} // namespace oledsim
