#include "model/chip/module.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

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
