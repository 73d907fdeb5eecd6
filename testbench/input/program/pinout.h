// What the user says about a processor's pins, in the numbers that its bridge knows them by.
#pragma once

#include "testbench/input/program/boards.h"
#include "testbench/input/program/bridge_link.h"
#include "testbench/stimulus/input_options.h"

#include <map>

namespace oledsim {

struct key_binding {
    std::string key;
    pin_number button{};
};

class pinout {
public:
    /// `board` may be null. Throws input_error.
    pinout(const message& ready, const board_preset* board, const input_options& options);

    const std::string& name(pin_number which) const { return names_[static_cast<std::size_t>(which)]; }
    std::size_t size() const { return names_.size(); }

    /// The buses that the options leave open.
    const std::vector<bus_kind>& buses() const { return buses_; }
    /// The pins that were given, and the roles that were spoken for, if only with "none".
    const wiring_plan& given() const { return given_; }
    pin_levels settled() const { return settled_; }
    /// Whether they leave nothing that must be found.
    bool complete() const;
    /// The given pins, with those of the part's own unit for the rest.
    wiring_plan usual_wiring() const;

    /// `press` messages that say which pins have a button, and then when --press works them.
    const std::vector<message>& presses() const { return presses_; }
    const std::vector<key_binding>& keys() const { return keys_; }

    /// "scl = PB6?, sda = PB7? (? marks a guess ...)".
    std::string describe(const wiring_plan& wiring) const;

private:
    pin_number find(std::string_view label, const std::string& option) const;
    void read_pin(std::string_view text, bool overridable);
    void read_press(std::string_view text);
    void read_key(std::string_view text);

    message ready_;
    const board_preset* board_;
    std::vector<std::string> names_;
    /// By each of their names.
    std::map<std::string, pin_number> numbers_;
    std::vector<bus_kind> buses_{all_buses.begin(), all_buses.end()};
    wiring_plan given_;
    pin_levels settled_;
    std::vector<message> presses_;
    std::vector<key_binding> keys_;
};

} // namespace oledsim
