// The buses and pins behind the devices. Each bus has pins of its own, apart from the GPIO lines.
#pragma once

#include "bridges/common/host_buses.h"
#include "bridges/linux/open_file.h"

namespace oledsim::pi {

/// As on a Raspberry Pi 4.
inline constexpr unsigned gpio_lines = 58;
inline constexpr pin_number scl_pin{gpio_lines};
inline constexpr pin_number sda_pin{gpio_lines + 1};
inline constexpr pin_number sclk_pin{gpio_lines + 2};
inline constexpr pin_number mosi_pin{gpio_lines + 3};
/// The chip selects of spidev0.0 to 0.3, 1.0 to 1.3, and of all others.
inline constexpr unsigned first_select = gpio_lines + 4;
inline constexpr unsigned chip_selects = 12;

struct spi_settings {
    std::uint32_t mode = 0;
    std::uint8_t bits = 8;
    std::uint32_t speed = 500'000;
};

struct gpio_line {
    /// GPIO_V2_LINE_FLAG_..., with USED while it is requested.
    std::uint64_t flags = 0;
    bool high = false;
    std::string consumer;
};

struct hardware {
    hardware(bridge::rig& rig, hertz clock) : board{rig}, i2c_clock{clock} {}

    /// Puts what `lines` says on the pin.
    void update(unsigned line);
    /// In the line's own sense, which ACTIVE_LOW inverts.
    bool is_active(unsigned line) const;
    void set_active(unsigned line, bool active);

    bridge::rig& board;
    hertz i2c_clock;
    bridge::host_i2c i2c{board, scl_pin, sda_pin};
    bridge::host_spi spi{board, sclk_pin, mosi_pin};
    std::array<spi_settings, chip_selects> spi_devices{};
    std::array<gpio_line, gpio_lines> lines{};
};

std::unique_ptr<open_file> open_i2c_dev(hardware& pi);
std::unique_ptr<open_file> open_spidev(hardware& pi, unsigned chip_select);
std::unique_ptr<open_file> open_gpiochip(hardware& pi);
/// `attribute` is the file's name in /sys/class/gpio or in a line's folder there.
std::unique_ptr<open_file> open_gpio_attribute(hardware& pi, const std::string& attribute, unsigned line);

/// The line that has this number there.
std::optional<unsigned> sysfs_line(std::uint64_t number);

inline constexpr std::string_view sysfs_consumer = "sysfs";
inline constexpr std::string_view gpio_label = "pinctrl-bcm2711";
/// What spidev takes in one call.
inline constexpr std::size_t spi_buffer_size = 4096;

} // namespace oledsim::pi
