#pragma once

#include "testbench/stimulus/opened_input.h"
#include "viewer/window.h"

namespace oledsim {

/// The keys that work a firmware's buttons.
class buttons {
public:
    /// Throws input_error for a key that does not exist.
    explicit buttons(const input_notes& notes);

    std::vector<key_code> keys() const;
    void take(const window::input& input);
    /// A tap counts for long enough that a firmware which looks once a frame sees it.
    bool holds(const std::string& key, picoseconds now);
    /// "Left: PF5, Z: PE6"; empty if there are none.
    std::string legend() const;

private:
    struct button {
        std::string key;
        std::string pin_name;
        key_code code{};
        bool down = false;
        bool tapped = false;
        picoseconds held_until{};
    };

    std::vector<button> all_;
};

} // namespace oledsim
