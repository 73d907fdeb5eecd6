// The TOML form of a module (docs/modules.md).
#include "model/base/input_error.h"
#include "model/base/text.h"
#include "model/chip/module.h"

#include <fmt/format.h>
#include <toml++/toml.h>

namespace oledsim {
namespace {

constexpr int newest_format = 1;

/// A TOML value that knows its key and file, so that each complaint can name them.
class field {
public:
    field(const toml::node& node, std::string key, const std::string& file)
        : node_{&node}, key_{std::move(key)}, file_{&file} {}

    [[noreturn]] void reject(const std::string& cause) const {
        throw input_error{*file_, std::max(node_->source().begin.line, 1U),
                          key_.empty() ? cause : key_ + ": " + cause};
    }

    bool is_table() const { return node_->is_table(); }

    std::optional<field> find(std::string_view key) const {
        const toml::node* child = table().get(key);
        if (child == nullptr)
            return std::nullopt;
        return field{*child, key_.empty() ? std::string{key} : fmt::format("{}.{}", key_, key), *file_};
    }

    field operator[](std::string_view key) const {
        const auto child = find(key);
        if (!child)
            reject(fmt::format("'{}' is missing", key));
        return *child;
    }

    /// A misspelt key must not be passed over in silence.
    void allow_only(const std::vector<std::string>& keys) const {
        for (const auto& [key, value] : table()) {
            if (std::find(keys.begin(), keys.end(), key.str()) != keys.end())
                continue;
            const std::string hint = suggestion(key.str(), keys);
            field{value, key_, *file_}.reject("unknown key " + in_quotes(key.str()) +
                                              (hint.empty() ? "; known are " + list_of(keys) : hint));
        }
    }

    std::vector<field> items() const {
        if (!node_->is_array())
            reject("expected a list in [ ]");
        std::vector<field> found;
        for (const toml::node& item : *node_->as_array())
            found.emplace_back(item, key_, *file_);
        return found;
    }

    std::pair<field, field> pair() const {
        const auto both = items();
        if (both.size() != 2)
            reject("expected two numbers in [ ]");
        return {both[0], both[1]};
    }

    std::string text() const {
        if (!node_->is_string())
            reject("expected text in quotes");
        return printable(node_->as_string()->get());
    }

    bool flag() const {
        if (!node_->is_boolean())
            reject("expected true or false");
        return node_->as_boolean()->get();
    }

    int integer(int min, int max) const {
        const auto value = node_->value_exact<std::int64_t>();
        if (!value || *value < min || *value > max)
            reject(fmt::format("expected a whole number from {} to {}", min, max));
        return static_cast<int>(*value);
    }

    double number(double min, double max) const {
        const auto value = node_->value<double>();
        if (!value || !(*value >= min && *value <= max))
            reject(fmt::format("expected a number from {} to {}", min, max));
        return *value;
    }

    volts voltage() const { return {number(0.1, 100)}; }

    picoseconds duration() const {
        const auto value = parse_duration(node_->value_or(std::string_view{}));
        if (!value || *value > 60s)
            reject("expected a time of at most a minute, with its unit and in quotes, such as \"300ns\"");
        return *value;
    }

    template <class Range>
    auto one_of(const Range& all) const {
        const auto value = find_named(all, lower(text()));
        if (!value)
            reject(in_quotes(text()) + " is not possible here; use " + list_of(names_of(all), "or"));
        return *value;
    }

    template <class Value>
    std::vector<Value> some_of(const std::vector<Value>& all) const {
        std::vector<Value> chosen;
        for (const field& item : items())
            chosen.push_back(item.one_of(all));
        if (chosen.empty())
            reject("the list is empty");
        return chosen;
    }

private:
    const toml::table& table() const {
        if (!node_->is_table())
            reject("expected a table");
        return *node_->as_table();
    }

    const toml::node* node_;
    std::string key_;
    const std::string* file_;
};

const chip* read_chip(const field& name) {
    const chip* part = find_chip(name.text());
    if (part == nullptr) {
        std::vector<std::string> names;
        for (const chip& known : all_chips())
            names.push_back(lower(known.name));
        name.reject("unknown chip " + in_quotes(name.text()) + "; use " + list_of(names, "or"));
    }
    return part;
}

colour read_colour(const field& value) {
    const std::string name = lower(value.text());
    if (name == "white")
        return glass{}.tint;
    if (name == "blue")
        return {70, 200, 255};
    if (name == "yellow")
        return {255, 222, 40};
    if (name == "green")
        return {90, 255, 110};
    const auto rgb = name.size() == 7 && name[0] == '#' ? parse_unsigned(name.substr(1), 16) : std::nullopt;
    if (!rgb)
        value.reject("expected white, blue, yellow, green or \"#RRGGBB\"");
    return {static_cast<std::uint8_t>(*rgb >> 16), static_cast<std::uint8_t>(*rgb >> 8),
            static_cast<std::uint8_t>(*rgb)};
}

span read_span(const field& value, int size) {
    const auto [first, last] = value.pair();
    return {first.integer(0, size - 1), last.integer(0, size - 1)};
}

millimetres_xy read_size(const field& value) {
    const auto [x, y] = value.pair();
    return {x.number(0.01, 10), y.number(0.01, 10)};
}

std::vector<std::string> glass_keys(const chip& part) {
    std::vector<std::string> keys{"segs",     "coms",   "com_axis",
                                  "pitch_mm", "dot_mm", part.graded ? "split" : "pins"};
    if (part.depth().has_colour)
        keys.insert(keys.end(), {"red", "white"});
    else
        keys.insert(keys.end(), {"colour", "bands"});
    if (part.graded && part.graded->remap.dual_com != 0)
        keys.emplace_back("dual_com");
    if (part.graded && part.graded->remap.banks != 0)
        keys.emplace_back("banks_swapped");
    return keys;
}

void read_graded_glass(const field& table, glass& panel) {
    const auto is_set = [&](std::string_view key) { return table.find(key) && table[key].flag(); };
    panel.pins = {is_set("split"), is_set("banks_swapped")};
    panel.dual_com = is_set("dual_com");
    if (const auto red = table.find("red")) {
        if (!is_among(upper(red->text()), "SA SC"))
            red->reject(R"(expected "SA" or "SC")");
        if (upper(red->text()) == "SC")
            panel.colour_pads = {2, 1, 0};
    }
    if (const auto white = table.find("white")) {
        const std::vector<field> contrasts = white->items();
        if (contrasts.size() != panel.white.emplace().size())
            white->reject("expected the contrasts of SA, SB and SC in [ ]");
        for (std::size_t pad = 0; pad < contrasts.size(); ++pad)
            (*panel.white)[pad] = static_cast<std::uint8_t>(contrasts[pad].integer(1, 0xFF));
    }
}

glass read_glass(const field& table, const chip& part) {
    table.allow_only(glass_keys(part));
    glass panel;
    if (part.graded)
        read_graded_glass(table, panel);
    panel.segs = read_span(table["segs"], part.segs);
    panel.coms = read_span(table["coms"], part.coms);
    if (const auto pins = table.find("pins")) {
        const int value = pins->integer(0, 0xFF);
        if ((value & ~(part.pin_config_bits | 0x02)) != 0)
            pins->reject(
                fmt::format("expected the argument of DA in hex, such as 0x12 or 0x02; the {} has no "
                            "setting 0x{:02X}",
                            part.name, value));
        panel.pins = pin_config::from_byte(value);
    }
    if (const auto axis = table.find("com_axis")) {
        if (axis->text() != "x" && axis->text() != "y")
            axis->reject(R"(expected "x" or "y")");
        panel.coms_along_x = axis->text() == "x";
    }
    if (const auto tint = table.find("colour"))
        panel.tint = read_colour(*tint);
    if (const auto bands = table.find("bands")) {
        for (const field& band : bands->items()) {
            band.allow_only({"rows", "colour"});
            panel.bands.push_back({read_span(band["rows"], panel.height()), read_colour(band["colour"])});
        }
    }
    if (const auto pitch = table.find("pitch_mm")) {
        panel.pitch = read_size(*pitch);
        if (panel.pitch.x > 4 * panel.pitch.y || panel.pitch.y > 4 * panel.pitch.x)
            pitch->reject("one pitch is more than four times the other");
        panel.dot = {panel.pitch.x * 0.88, panel.pitch.y * 0.88};
    }
    if (const auto dot = table.find("dot_mm")) {
        panel.dot = read_size(*dot);
        if (panel.dot.x > panel.pitch.x || panel.dot.y > panel.pitch.y)
            dot->reject("a dot cannot be larger than pitch_mm");
    }
    return panel;
}

rail_limits read_rail(const field& table, rail_limits limits) {
    table.allow_only({"min", "usual", "max", "absolute"});
    if (const auto value = table.find("min"))
        limits.min = value->voltage();
    if (const auto value = table.find("max"))
        limits.max = value->voltage();
    if (const auto value = table.find("absolute"))
        limits.absolute_max = value->voltage();
    if (limits.min > limits.max || limits.absolute_max.value_or(limits.max) < limits.max)
        table.reject("expected min <= max <= absolute");
    limits.usual = std::clamp(limits.usual, limits.min, limits.max);
    if (const auto value = table.find("usual"))
        limits.usual = {value->number(limits.min.value, limits.max.value)};
    return limits;
}

void read_power(const field& table, module_spec& spec) {
    table.allow_only({"vdd", "vbat", "vcc", "pump_output", "settle", "discharge"});
    for (const rail which : all_rails) {
        if (const auto limits = table.find(name_of(which))) {
            if (!spec.rails[which])
                limits->reject("a module without the pump has no VBAT");
            spec.rails[which] = read_rail(*limits, *spec.rails[which]);
        }
    }
    if (const auto limits = table.find("pump_output"))
        spec.pump_output = read_rail(*limits, *spec.part->rails[rail::vcc]);
    if (table.find("settle") || table.find("discharge"))
        spec.sequence = {table["settle"].duration(), table["discharge"].duration()};
}

current_reference read_current(const field& table) {
    table.allow_only({"contrast", "phases", "vcc_ma", "vbat_ma"});
    current_reference reference;
    reference.contrast = static_cast<std::uint8_t>(table["contrast"].integer(1, 0xFF));
    if (const auto phases = table.find("phases"))
        reference.phases = static_cast<std::uint8_t>(phases->integer(0, 0xFF));
    reference.vcc = {table["vcc_ma"].number(0.01, 1000)};
    if (const auto vbat = table.find("vbat_ma"))
        reference.vbat = milliamps{vbat->number(0.01, 1000)};
    return reference;
}

time_limit read_limit(const field& value, bool is_most) {
    if (!value.is_table())
        return is_most ? time_limit{{}, value.duration()} : time_limit{value.duration(), {}};
    value.allow_only({"min", "max"});
    time_limit limit;
    if (const auto min = value.find("min"))
        limit.min = min->duration();
    if (const auto max = value.find("max"))
        limit.max = max->duration();
    if (limit.min && limit.max && *limit.min > *limit.max)
        value.reject("min is above max");
    return limit;
}

timing_table read_timing(const field& table, const module_spec& spec) {
    const bus_kind bus = table["bus"].one_of(spec.buses);
    std::vector<std::string> keys{"bus", "vdd_from", "t_reset"};
    for (const interval which : intervals_of(bus))
        keys.emplace_back(symbol_of(which));
    if (bus == bus_kind::i2c)
        keys.emplace_back("c_b_pf");
    table.allow_only(keys);

    const auto from = table.find("vdd_from");
    timing_table limits =
        select_table(spec.part->timing, bus, from ? from->voltage() : spec.rails[rail::vdd]->usual);
    limits.vdd_from = from ? from->voltage() : volts{};
    for (const interval which : intervals_of(bus))
        if (const auto value = table.find(symbol_of(which)))
            limits.limits[which] = read_limit(*value, is_maximum(which));
    if (const auto value = table.find("t_reset"))
        limits.limits[interval::reset_low].min = value->duration();
    if (const auto value = table.find("c_b_pf"))
        limits.max_bus_load = picofarads{value->number(1, 1e6)};
    return limits;
}

void read_timing_tables(const field& list, module_spec& spec) {
    std::vector<timing_table> own;
    for (const field& item : list.items()) {
        const timing_table table = read_timing(item, spec);
        for (const timing_table& earlier : own)
            if (earlier.bus == table.bus && earlier.vdd_from == table.vdd_from)
                item.reject("there is already a table for this bus and vdd_from");
        own.push_back(table);
        const auto replaced = [&](const timing_table& t) {
            return t.bus == table.bus && t.vdd_from >= table.vdd_from;
        };
        spec.timing.erase(std::remove_if(spec.timing.begin(), spec.timing.end(), replaced),
                          spec.timing.end());
    }
    spec.timing.insert(spec.timing.end(), own.begin(), own.end());
}

module_spec read_module(const field& root) {
    if (const auto format = root.find("format"); format && format->integer(1, 1000) > newest_format)
        format->reject(fmt::format("this oledsim reads module files up to format {}", newest_format));
    root.allow_only({"format", "name", "description", "source", "notes", "chip", "buses", "supplies",
                     "address", "iref_resistor", "glass", "power", "current", "timing"});
    module_spec spec;
    spec.name = root["name"].text();
    if (spec.name.empty() || spec.name.size() > 64)
        root["name"].reject("expected 1 to 64 characters");
    spec.part = read_chip(root["chip"]);
    const chip& part = *spec.part;
    if (const auto description = root.find("description"))
        spec.description = description->text();
    const auto source = root.find("source");
    spec.source = source ? source->text() : std::string{part.source};
    if (const auto notes = root.find("notes"))
        for (const field& note : notes->items())
            spec.notes.push_back(note.text());

    spec.buses = part.buses;
    if (const auto buses = root.find("buses"))
        spec.buses = buses->some_of(part.buses);
    spec.supplies = part.has_pump() ? std::vector{supply_kind::pump, supply_kind::external}
                                    : std::vector{supply_kind::external};
    if (const auto supplies = root.find("supplies"))
        spec.supplies = supplies->some_of(spec.supplies);
    std::sort(spec.supplies.begin(), spec.supplies.end());
    if (const auto address = root.find("address"))
        spec.fixed_address = static_cast<i2c_address>(address->integer(0x3C, 0x3D));
    if (const auto resistor = root.find("iref_resistor"))
        spec.has_iref_resistor = resistor->flag();

    spec.panel = read_glass(root["glass"], part);
    spec.rails = part.rails;
    if (!spec.offers(supply_kind::pump))
        spec.rails[rail::vbat].reset();
    if (const auto power = root.find("power"))
        read_power(*power, spec);
    if (const auto current = root.find("current"))
        spec.current = read_current(*current);
    spec.timing = part.timing;
    if (const auto timing = root.find("timing"))
        read_timing_tables(*timing, spec);
    return spec;
}

} // namespace

module_spec parse_module(std::string_view text, const std::string& file) {
    try {
        const toml::table root = toml::parse(text);
        return read_module(field{root, "", file});
    } catch (const toml::parse_error& error) {
        throw input_error{file, error.source().begin.line,
                          "not valid TOML: " + std::string{error.description()}};
    }
}

} // namespace oledsim
