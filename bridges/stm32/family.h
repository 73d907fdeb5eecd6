// The STM32 families as tables. Each is the union of its members, from RM0008 (F1), RM0090 and RM0383 (F4),
// RM0091 (F0) and the parts' pin tables.
#pragma once

#include "model/base/signals.h"

namespace oledsim::stm32 {

using address = std::uint32_t;

inline constexpr address flash_base = 0x0800'0000;
inline constexpr address ram_base = 0x2000'0000;

enum class core_model : std::uint8_t { m0, m3, m4 };

/// Which register enables a unit's clock, and which clock that is.
enum class bus : std::uint8_t { ahb1, ahb2, apb1, apb2, core };

/// One for each design of a unit.
enum class unit_kind : std::uint8_t {
    rcc_f0,
    rcc_f1,
    rcc_f4,
    flash_pages,
    flash_sectors,
    port_f1,
    port_with_selectors,
    afio,
    syscfg,
    exti,
    i2c_with_ccr,
    i2c_with_timingr,
    spi,
    spi_with_fifo,
    usart_with_sr,
    usart_with_isr,
    dma_channels,
    dma_streams,
    timer,
    wide_timer,
    adc_f0,
    adc_f1,
    adc_f4,
    rtc_counter,
    rtc_calendar,
    /// Its registers hold what is written, and that is all that firmware asks of it.
    plain,
    /// The same, but firmware that uses it is told that it does nothing.
    lacking,
};

struct unit_spec {
    std::string_view name;
    unit_kind kind;
    address base;
    bus on = bus::core;
    /// In the bus's enable and reset registers.
    unsigned bit = 0;
    /// Interrupt numbers, between spaces.
    std::string_view interrupts{};
    /// Where its transmit and its receive requests go: CONTROLLER.CHANNEL, or CONTROLLER.STREAM.CHANNEL.
    std::array<std::string_view, 2> dma{};
    /// Its clock, data and select pins as PIN:SELECTOR. The selector is the alternate function or, on an F1,
    /// the value of `remap_bit` in AFIO_MAPR.
    std::array<std::string_view, 3> pins{};
    std::optional<unsigned> remap_bit{};
};

struct address_range {
    address first = 0;
    address size = 0;

    constexpr bool has(address at) const { return at - first < size; }
};

struct family {
    /// "stm32f1".
    std::string_view name;
    core_model core;
    hertz internal_clock;
    hertz fastest_clock;
    address flash_size;
    /// How many bytes the flash gives at each access.
    unsigned flash_line;
    address flash_size_register;
    address ram_size;
    address_range coupled_ram;
    /// Offsets in the RCC, by bus; 0 where there is none.
    keyed_array<bus, address, 4> enable_registers;
    keyed_array<bus, address, 4> reset_registers;
    /// Firmware that touches this is for this family, or for one that resembles it.
    address_range telltale;
    std::vector<unit_spec> units;
};

const std::vector<family>& families();

} // namespace oledsim::stm32
