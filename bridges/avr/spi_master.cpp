#include "bridges/avr/spi_master.h"

#include <fmt/format.h>

namespace oledsim::avr {
namespace {

// SPCR
constexpr std::uint8_t enabled_as_master = 0x50;
constexpr std::uint8_t dord = 0x20;
constexpr std::uint8_t cpol = 0x08;
constexpr std::uint8_t cpha = 0x04;
// SPSR
constexpr std::uint8_t spif = 0x80;
constexpr std::uint8_t wcol = 0x40;
constexpr std::uint8_t spi2x = 0x01;

constexpr std::array<cycles, 4> dividers{4, 16, 64, 128};

} // namespace

spi_master::spi_master(mcu& chip, avr_spi_t& unit, board& wires)
    : chip_{chip}, unit_{unit}, wires_{wires}, connected_{wires.on_hardware_pins(bus_kind::spi4)} {
    chip.take_over(unit.r_spcr, [this](std::uint8_t value) { write_control(value); });
    chip.take_over(
        unit.r_spdr, [this](std::uint8_t value) { write_data(value); }, [this] { touch_data(); });
    chip.take_over(
        unit.r_spsr,
        [this](std::uint8_t value) {
            chip_.data(unit_.r_spsr) =
                static_cast<std::uint8_t>((chip_.data(unit_.r_spsr) & ~spi2x) | (value & spi2x));
        },
        [this] { flags_seen_ = (chip_.data(unit_.r_spsr) & (spif | wcol)) != 0; });
    if (connected_)
        wires.watch_controls([this](pin which) { control_pin_changed(which); });
}

void spi_master::set(cycles when, pin which, std::optional<bool> level) {
    if (connected_)
        wires_.drive(when, which, level);
}

void spi_master::write_control(std::uint8_t value) {
    chip_.data(unit_.r_spcr) = value;
    const bool on = (value & enabled_as_master) == enabled_as_master;
    if (!in_flight_)
        set(chip_.cycle() + 1, pin::clock, on ? std::optional{(value & cpol) != 0} : std::nullopt);
    if (!on)
        set(chip_.cycle() + 1, pin::data, std::nullopt);
}

// The flags clear when SPSR has been read with one of them set, and SPDR is then accessed.
void spi_master::touch_data() {
    if (!std::exchange(flags_seen_, false))
        return;
    avr_clear_interrupt(chip_.core(), &unit_.spi);
    chip_.data(unit_.r_spsr) &= spi2x;
}

void spi_master::write_data(std::uint8_t value) {
    touch_data();
    const std::uint8_t control = chip_.data(unit_.r_spcr);
    if ((control & enabled_as_master) != enabled_as_master)
        return;
    if (in_flight_) {
        chip_.data(unit_.r_spsr) |= wcol;
        if (connected_ && !wires_.level(pin::cs_n))
            wires_.record(firmware_record::kind::finding,
                          fmt::format("{:02X} was written to SPDR while {:02X} was still leaving, so it is "
                                      "lost; wait for SPIF first",
                                      value, *in_flight_),
                          finding_code::spi_partial_byte);
        return;
    }
    used_ = true;
    in_flight_ = value;
    rises_ = 0;
    const cycles half = dividers[control & 3] / ((chip_.data(unit_.r_spsr) & spi2x) != 0 ? 4 : 2);
    const bool idle = (control & cpol) != 0;
    const cycles begin = chip_.cycle() + 1;
    const auto clock_edge = [this](bool high) {
        return [this, high](cycles now) {
            rises_ += high ? 1 : 0;
            set(now, pin::clock, high);
        };
    };
    for (cycles bit = 0; bit < 8; ++bit) {
        const bool high = (value >> ((control & dord) != 0 ? bit : 7 - bit) & 1) != 0;
        const cycles leading = begin + (2 * bit + 1) * half;
        chip_.at((control & cpha) != 0 ? leading : leading - half,
                 [this, high](cycles now) { set(now, pin::data, high); });
        chip_.at(leading, clock_edge(!idle));
        chip_.at(leading + half, clock_edge(idle));
    }
    chip_.at(begin + 16 * half, [this](cycles /*now*/) {
        in_flight_.reset();
        chip_.data(unit_.r_spdr) = 0xFF; // nothing drives MISO
        chip_.data(unit_.r_spsr) |= spif;
        avr_raise_interrupt(chip_.core(), &unit_.spi);
    });
}

// The display sees for itself a change among a byte's first seven clocks. Before them it cannot.
void spi_master::control_pin_changed(pin which) {
    const bool deselected = wires_.level(pin::cs_n);
    if (in_flight_ && which == pin::cs_n && deselected && rises_ == 0)
        wires_.record(firmware_record::kind::finding,
                      fmt::format("CS# rose before {:02X} had left the SPI, so it is lost", *in_flight_),
                      finding_code::spi_partial_byte);
    if (in_flight_ && which == pin::dc && !deselected && (rises_ == 0 || rises_ == 7))
        wires_.record(firmware_record::kind::finding,
                      fmt::format("D/C# changed before {:02X} had left the SPI, so it was taken as {}",
                                  *in_flight_, wires_.level(pin::dc) ? "picture data" : "a command"),
                      finding_code::spi_dc_mid_byte);
}

} // namespace oledsim::avr
