#include "model/chip/module.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

struct embedded_file {
    std::string_view name;
    std::string_view text;
};

const std::vector<embedded_file>& builtin_files() {
    static const std::vector<embedded_file> files{
#include "builtin_modules.inc"
    };
    return files;
}

} // namespace

colour glass::tint_of_row(int y) const {
    for (const colour_band& band : bands)
        if (y >= band.rows.lowest() && y <= band.rows.highest())
            return band.tint;
    return tint;
}

rail_levels module_spec::usual_rails(supply_kind supply) const {
    rail_levels levels;
    for (const rail which : {rail::vdd, supply == supply_kind::pump ? rail::vbat : rail::vcc})
        if (rails[which])
            levels[which] = rails[which]->usual;
    return levels;
}

hertz module_spec::usual_clock(bus_kind bus) const {
    hertz clock{bus == bus_kind::i2c ? 400e3 : is_parallel(bus) ? 2e6 : 4e6};
    for (const timing_table& table : timing)
        if (const auto& cycle = table.limits[cycle_of(bus)].min;
            cycle && *cycle > picoseconds{} && table.bus == bus)
            clock = std::min(clock, hertz{1 / in_seconds(*cycle)});
    return clock;
}

void module_spec::require(bus_kind bus) const {
    if (!offers(bus))
        throw input_error{name + " has no " + std::string{name_of(bus)} + " interface; it offers " +
                          list_of(names_of(buses))};
}

void module_spec::require(supply_kind supply) const {
    if (!offers(supply))
        throw input_error{name + " has no " + std::string{name_of(supply)} + " supply; it offers " +
                          list_of(names_of(supplies))};
}

void module_spec::require(i2c_address address) const {
    if (address != fixed_address.value_or(address))
        throw input_error{
            fmt::format("{} has no SA0 pin; its address is always {:02X}", name, value_of(*fixed_address))};
}

std::vector<std::string> builtin_module_names() {
    std::vector<std::string> names;
    for (const embedded_file& file : builtin_files())
        names.emplace_back(file.name);
    return names;
}

module_spec builtin_module(std::string_view name) {
    for (const embedded_file& file : builtin_files())
        if (file.name == lower(name))
            return parse_module(file.text, std::string{file.name});
    const std::string hint = suggestion(name, builtin_module_names());
    throw input_error{"there is no module " + in_quotes(name) + (hint.empty() ? "." : hint) +
                      " `oledsim modules` lists them"};
}

} // namespace oledsim
