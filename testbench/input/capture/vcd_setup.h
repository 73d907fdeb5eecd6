// The comment in which a VCD written by oledsim records how its run was set up, and the real variables that
// carry what logic levels cannot.
#pragma once

#include "testbench/input/capture/waveform.h"

namespace oledsim {

inline constexpr std::string_view vcd_setup_tag = "oledsim:";

/// The rails are in volts, c_b in picofarads, and the rest in nanoseconds.
enum class vcd_real : std::uint8_t {
    vdd,
    vbat,
    vcc,
    t_r,
    t_f,
    t_doubt,
    c_b,
    t_r_min,
    t_f_min,
    t_ramp,
    t_leeway
};
inline constexpr std::array all_vcd_reals{vcd_real::vdd,    vcd_real::vbat,    vcd_real::vcc,
                                          vcd_real::t_r,    vcd_real::t_f,     vcd_real::t_doubt,
                                          vcd_real::c_b,    vcd_real::t_r_min, vcd_real::t_f_min,
                                          vcd_real::t_ramp, vcd_real::t_leeway};

constexpr std::string_view name_of(vcd_real which) {
    constexpr std::array<std::string_view, all_vcd_reals.size()> names{
        "vdd", "vbat", "vcc", "t_r", "t_f", "t_doubt", "c_b", "t_r_min", "t_f_min", "t_ramp", "t_leeway"};
    return names[static_cast<std::size_t>(which)];
}

/// The words of the comment, after the tag.
std::string to_text(const recorded_setup& setup);
/// Keys of later versions are passed over. Throws input_error, without a place.
recorded_setup parse_recorded_setup(const std::vector<std::string>& words);

} // namespace oledsim
