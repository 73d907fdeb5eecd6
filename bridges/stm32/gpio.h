// The ports, and the routes from the units' signals to their pins.
#pragma once

#include "bridges/common/shifters.h"
#include "bridges/stm32/chip.h"

namespace oledsim::stm32 {

/// How a port's registers set up one pin.
struct pin_setup {
    enum class use : std::uint8_t { input, output, alternate };

    use as = use::input;
    bool open_drain = false;
    /// For when nothing drives it.
    bridge::drive rests = bridge::drive::floating;
    unsigned selector = 0;
    bool output_high = false;
};

/// A unit's clock, data and select line.
class unit_pins : public bridge::bus_pins {
public:
    unit_pins(chip& owner, const unit_spec& spec, bridge::mover unit);

    /// Only an enabled unit drives its pins. These two take effect with the next put().
    void enable(bool on);
    void select(std::optional<bool> level) { lines_[2].level = level; }
    void put(picoseconds time, bool clock, bool data) override;
    std::optional<pin_number> pin_of(pin line) const override;
    /// Tells if the clock or the data line is on no pin. The names are the datasheet's.
    void require_pins(const char* clock_name, const char* data_name) const;

private:
    friend class gpio;

    struct route {
        pin_number to{};
        unsigned selector = 0;
    };
    struct signal {
        std::vector<route> routes;
        /// The pins that it is on now.
        std::vector<pin_number> on;
        std::optional<bool> level;
    };

    chip& chip_;
    const unit_spec& spec_;
    bridge::mover unit_;
    std::array<signal, 3> lines_;
    bool enabled_ = false;
};

class gpio {
public:
    explicit gpio(chip& owner) : chip_{owner} {}

    /// These take effect at the next settle() or reroute().
    void set_up(pin_number which, const pin_setup& setup) {
        setups_[static_cast<std::size_t>(which)] = setup;
    }
    void set_output(pin_number which, bool high);
    const pin_setup& setup_of(pin_number which) const { return setups_[static_cast<std::size_t>(which)]; }
    /// After a change of anything but an output's level.
    void reroute();

    /// An F1's AFIO_MAPR, and the pins that its debug port keeps from the ports.
    std::uint32_t remaps = 0;
    std::vector<pin_number> debug_pins;

private:
    friend class unit_pins;

    void drive(pin_number which, std::optional<bool> level);

    chip& chip_;
    std::array<pin_setup, bridge::most_ports * bridge::pins_per_port> setups_{};
    std::vector<unit_pins*> units_;
};

} // namespace oledsim::stm32
