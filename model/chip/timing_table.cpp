#include "model/chip/timing_table.h"

#include "model/base/text.h"

namespace oledsim {
namespace {

struct interval_text {
    std::string_view name;
    std::string_view meaning;
};

constexpr per_interval<interval_text> texts{{{
    {"i2c.t_cycle", "SCL period"},
    {"i2c.t_low", "SCL low time"},
    {"i2c.t_high", "SCL high time"},
    {"i2c.t_hstart", "hold from START to SCL falling"},
    {"i2c.t_sstart", "setup from SCL rising to a repeated START"},
    {"i2c.t_sstop", "setup from SCL rising to STOP"},
    {"i2c.t_sd", "SDA setup before SCL rises"},
    {"i2c.t_hd", "SDA hold after SCL falls"},
    {"i2c.t_hd_out", "SDA hold by the display after SCL falls"},
    {"i2c.t_idle", "idle time from STOP to START"},
    {"i2c.t_r", "rise time of SCL and SDA"},
    {"i2c.t_f", "fall time of SCL and SDA"},
    {"spi.t_cycle", "SCLK period"},
    {"spi.t_clkl", "SCLK low time"},
    {"spi.t_clkh", "SCLK high time"},
    {"spi.t_as", "D/C# setup before a byte's eighth clock"},
    {"spi.t_ah", "D/C# hold after a byte's eighth clock"},
    {"spi.t_css", "CS# setup before the first clock"},
    {"spi.t_csh", "CS# hold after the last clock"},
    {"spi.t_dsw", "SDIN setup before SCLK rises"},
    {"spi.t_dhw", "SDIN hold after SCLK rises"},
    {"spi.t_r", "rise time of the SPI lines"},
    {"spi.t_f", "fall time of the SPI lines"},
    {"par.t_cycle", "time from one access to the next"},
    {"par.t_cycle_r", "time from a read to the next access"},
    {"par.t_pwlw", "length of a write pulse"},
    {"par.t_pwhw", "idle time after a write pulse"},
    {"par.t_pwlr", "length of a read pulse"},
    {"par.t_pwhr", "idle time after a read pulse"},
    {"par.t_as", "setup of D/C# and R/W# before a pulse"},
    {"par.t_ah", "hold of D/C# and R/W# after a pulse"},
    {"par.t_dsw", "data setup before a write pulse ends"},
    {"par.t_dhw", "data hold after a write pulse"},
    {"par.t_dw", "time for which written data is steady"},
    {"par.t_cs", "CS# setup before a pulse"},
    {"par.t_csh", "CS# hold after a read pulse"},
    {"par.t_csf", "time from the end of CS# to another device's write"},
    {"par.t_acc", "time that the display takes to put out read data"},
    {"par.t_dhr", "hold of read data by the display"},
    {"par.t_oh", "time for which the master leaves the bus to the display after a read"},
    {"par.t_r", "rise time of the parallel bus's lines"},
    {"par.t_f", "fall time of the parallel bus's lines"},
    {"reset.t_low", "RES# low time"},
}}};

} // namespace

std::string_view name_of(interval which) {
    return texts[which].name;
}

std::string_view symbol_of(interval which) {
    return name_of(which).substr(name_of(which).find('.') + 1);
}

std::string_view meaning_of(interval which) {
    return texts[which].meaning;
}

std::vector<interval> intervals_of(bus_kind bus) {
    std::vector<interval> found;
    for (std::size_t i = 0; i < interval_count; ++i) {
        const auto which = static_cast<interval>(i);
        const bool about_dc = which == interval::spi_dc_setup || which == interval::spi_dc_hold;
        if (starts_with(name_of(which), is_parallel(bus) ? "par" : name_of(bus).substr(0, 3)) &&
            !(about_dc && bus == bus_kind::spi3) &&
            !(starts_with(name_of(which), "par.t_cs") && bus == bus_kind::m6800))
            found.push_back(which);
    }
    return found;
}

std::optional<interval> find_interval(bus_kind bus, std::string_view symbol) {
    for (const interval which : intervals_of(bus))
        if (symbol_of(which) == symbol || name_of(which) == symbol)
            return which;
    return std::nullopt;
}

std::string to_text(const time_limit& limit) {
    if (limit.min && limit.max)
        return to_text(*limit.min) + " to " + to_text(*limit.max);
    if (limit.min)
        return ">= " + to_text(*limit.min);
    return limit.max ? "<= " + to_text(*limit.max) : "not published";
}

timing_table select_table(const std::vector<timing_table>& tables, bus_kind bus, volts vdd) {
    const timing_table* lowest = nullptr;
    const timing_table* best = nullptr;
    for (const timing_table& table : tables) {
        if (table.bus != bus)
            continue;
        if (lowest == nullptr || table.vdd_from < lowest->vdd_from)
            lowest = &table;
        if (table.vdd_from <= vdd && (best == nullptr || table.vdd_from >= best->vdd_from))
            best = &table;
    }
    if (lowest == nullptr)
        return {bus, {}, {}, {}};
    return best != nullptr ? *best : *lowest;
}

} // namespace oledsim
