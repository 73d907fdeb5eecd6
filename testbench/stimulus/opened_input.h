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
    bool devices = false;
};

/// What the reports need to know of an input. A program adds to it while it runs.
struct input_notes {
    /// What was chosen, assumed or left out.
    std::vector<std::string> remarks;
    /// The other files that findings can point into. source_line::part counts them from 1.
    std::vector<std::string> parts;
    /// In firmware, the functions that were running at each part. Its files are only named, never read.
    std::vector<std::string> calls;
    /// A sentence for each finding about time, if the input's clock is a guess.
    std::string clock_guess;
    /// The keys that work its buttons, each with its pin.
    std::vector<std::pair<std::string, std::string>> keys;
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
    const input_notes& notes() const { return notes_; }
    /// Other files that it reads.
    const std::vector<std::string>& dependencies() const { return dependencies_; }

protected:
    explicit opened_input(std::unique_ptr<input_file> file) : file_{std::move(file)} {}

    std::unique_ptr<input_file> file_;
    options_taken takes_;
    input_wishes wishes_;
    std::string description_;
    input_notes notes_;
    std::vector<std::string> dependencies_;
};

} // namespace oledsim
