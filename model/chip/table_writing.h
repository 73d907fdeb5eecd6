// The shorthand in which the chip tables are written.
#pragma once

#include "model/chip/chip.h"

namespace oledsim::tables {

void set(chip& c, int first, int last, op what, std::uint8_t arguments = 0);
void set(chip& c, int code, op what, std::uint8_t arguments = 0, std::uint8_t argument_bits = 0xFF);
void drop(chip& c, std::initializer_list<op> absent);

using kilohertz_curve = std::array<double, 16>;
/// Scales `curve` to pass through the chip's typical frequency at its reset code. Frequencies in kHz.
void set_oscillator(chip& c, const kilohertz_curve& curve, double min, double typical, double max);

rail_limits range(double min, double max, std::optional<double> absolute, double usual);

timing_table ssd_i2c();

/// Nanoseconds, in the order of `interval`: cycle, clock low and high, D/C# setup and hold, CS# setup and
/// hold, data setup and hold, and the longest edge.
using spi_figures = std::array<int, 10>;
timing_table spi(bus_kind bus, const spi_figures& figures);

/// Adds the 6800 and 8080 buses to every chip, with the limits of its sheet.
void add_parallel_buses(chip& c);

std::vector<chip> one_bit_chips();
std::vector<chip> graded_chips();

} // namespace oledsim::tables
