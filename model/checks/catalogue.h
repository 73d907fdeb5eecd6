// Every finding: its fixed name, its severity, and the text that `oledsim explain` and docs/findings.md show.
#pragma once

#include "model/chip/timing_table.h"

namespace oledsim {

enum class severity : std::uint8_t { note, warning, error };

constexpr std::string_view name_of(severity level) {
    return level == severity::error ? "error" : level == severity::warning ? "warning" : "note";
}

/// For comparing: an error is graver than a warning, and that than a note.
constexpr int gravity(severity level) {
    return level == severity::error ? 2 : level == severity::warning ? 1 : 0;
}

/// The first `interval_count` values are the timing limits; code_of() gives them.
enum class finding_code : std::uint8_t {
    i2c_bus_load = interval_count,
    i2c_no_device,
    i2c_no_ack,
    i2c_weak_ack,
    i2c_control_byte,
    i2c_no_stop,
    i2c_buffer,
    spi_partial_byte,
    spi_dc_mid_byte,
    spi_dc_stuck,
    spi_mode,
    spi_bit_order,
    spi_word_length,
    spi_extra_clock,
    par_read_and_write,
    cmd_unknown,
    cmd_bad_argument,
    cmd_incomplete,
    cmd_sent_as_data,
    cmd_locked,
    cmd_too_soon,
    cmd_off_datasheet,
    cmd_grey_table,
    ram_write_while_scrolling,
    ram_unwritten_visible,
    ram_off_glass,
    ram_sent_as_commands,
    ram_address_mode,
    ram_window,
    ram_pointer,
    ram_column_wrap,
    ram_no_write_command,
    ram_nibble_order,
    panel_com_pins,
    panel_mux,
    panel_mirrored,
    panel_never_on,
    panel_dark,
    panel_no_iref,
    panel_flicker,
    panel_all_on,
    panel_colour_order,
    power_no_panel_supply,
    power_range,
    power_pin_level,
    power_bus_unpowered,
    power_sequence,
    power_two_supplies,
    power_pump_overload,
    power_off_datasheet,
    power_supply_select,
    reset_missing,
    reset_traffic,
    reset_init_lost,
    input_no_traffic,
    capture_undersampled,
    capture_no_init,
    capture_unknown_level,
    program_failed,
    program_stuck,
    program_unit_off,
    program_overrun,
    picture_mismatch,
};

constexpr finding_code code_of(interval which) {
    return static_cast<finding_code>(which);
}

constexpr bool is_timing_limit(finding_code code) {
    return static_cast<std::size_t>(code) < interval_count;
}

/// A run that raises the finding.
struct finding_example {
    /// The text of example.oled.
    std::string script;
    /// A shell command line; the last oledsim in it reports the finding.
    std::string command = "oledsim run example.oled";
};

struct catalogue_entry {
    finding_code code;
    std::string name;
    severity level;
    std::string cause;
    std::string effect;
    std::string fix;
    std::string source;
    /// Its script is empty where the command needs none, and for a limit that no waveform can break.
    finding_example example;
};

/// In the order of the codes.
const std::vector<catalogue_entry>& catalogue();

inline const catalogue_entry& entry_of(finding_code code) {
    return catalogue()[static_cast<std::size_t>(code)];
}

inline std::string_view name_of(finding_code code) {
    return entry_of(code).name;
}

inline std::string_view name_of(const catalogue_entry& entry) {
    return entry.name;
}

} // namespace oledsim
