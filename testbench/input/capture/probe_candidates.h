#pragma once

#include "testbench/input/capture/channel_names.h"
#include "testbench/input/capture/probes.h"
#include "testbench/stimulus/signal_shapes.h"

namespace oledsim {

/// The channels that are worth looking at, and which of them can have each role. A "bit" is a channel's
/// place in `selection()`.
class probe_candidates {
public:
    using bits = std::vector<int>;

    /// `moving` says which channels are worth a place. Where they are too many, `batch` counts through them.
    probe_candidates(const std::vector<channel>& channels, const input_options& wishes,
                     const std::vector<bool>& moving, std::size_t batch);

    /// Whether a later batch has other channels.
    bool has_more() const { return has_more_; }
    /// Whether a channel may be guessed to be CS#, D/C# or RES#. Where the bus lines have names, one that is
    /// called something else is something else.
    bool may_guess(int bit) const;
    /// A reset that was left out as the design's own.
    const std::optional<std::string>& foreign_reset() const { return foreign_reset_; }

    const std::vector<int>& selection() const { return selection_; }
    /// The user's choice, or else those with a fitting name, or else all that have no role.
    const bits& of(pin role) const { return fixed(role) ? fixed_[role] : unclaimed_; }
    /// Whether options or names have spoken for this role.
    bool fixed(pin role) const { return chosen_[role] || !fixed_[role].empty(); }
    /// Whether the user has.
    bool chosen(pin role) const { return chosen_[role]; }
    /// Forgets the names for a role, after the signals have belied them.
    void release(pin role);

    /// The kind of bus that the options or the names point to, if they agree.
    std::optional<bool> is_spi() const { return is_spi_; }
    /// The options rule I2C out.
    bool spi_certain() const { return spi_certain_; }
    std::optional<bus_kind> bus() const { return bus_; }

    std::string list(const bits& some) const;
    /// Throws the error that asks for --pin.
    [[noreturn]] void ask(pin role, bus_kind bus, const bits& possible) const;

private:
    void read_options(const input_options& wishes);
    void read_names(const std::vector<bool>& moving, std::size_t batch);
    void keep_to_the_home(std::vector<std::pair<int, named_role>>& named);
    /// 2 for the prefix of the display's pins, and 1 for their scope.
    int nearness(int index) const;
    int bit_of(int index);

    const std::vector<channel>& channels_;
    std::vector<int> selection_;
    keyed_array<pin, bits, all_pins.size()> fixed_;
    keyed_array<pin, bool, all_pins.size()> chosen_{};
    bits unclaimed_;
    std::optional<bus_kind> bus_;
    std::optional<bool> is_spi_;
    bool spi_certain_ = false;
    bool has_more_ = false;
    std::vector<name_home> home_;
    std::optional<std::string> foreign_reset_;
};

/// A choice in terms of bits, from one window of samples.
struct window_choice {
    bus_kind bus = bus_kind::i2c;
    role_channels bits;
    std::optional<i2c_address> address;
};

/// `some` without channels that repeat an earlier one.
probe_candidates::bits distinct(const sample_window& window, const probe_candidates::bits& some);

/// Each gives nothing if the window does not show that bus, and throws input_error if it is ambiguous.
std::optional<window_choice> find_i2c(const sample_window& window, const probe_candidates& candidates);
std::optional<window_choice> find_spi(const sample_window& window, const probe_candidates& candidates);

} // namespace oledsim
