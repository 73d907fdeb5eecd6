#include "testbench/report/reference.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "model/core/describe.h"

#include <fmt/format.h>

#include <utility>

namespace oledsim {
namespace {

/// `text` after `label`, folded to 100 columns with the later lines indented to match.
std::string paragraph(std::string_view label, std::string_view text) {
    constexpr std::size_t width = 100;
    std::string result;
    std::string line{label};
    for (const std::string_view word : split(text)) {
        if (line.size() > label.size() && line.size() + 1 + word.size() > width)
            result += std::exchange(line, std::string(label.size(), ' ')) + "\n";
        line.append(line.size() > label.size() ? " " : "").append(word);
    }
    return result + line + "\n";
}

template <class Pad>
std::string pads_text(std::string_view prefix, int count, const Pad& pad_of) {
    std::string text;
    for (int i = 0; i < count; ++i)
        text += i < 3 || i >= count - 2 ? fmt::format("{}{} ", prefix, pad_of(i)) : i == 3 ? "... " : "";
    return text;
}

std::string wiring_text(const module_spec& spec) {
    const glass& panel = spec.panel;
    const auto direction = [](bool along_x) { return along_x ? "from the left" : "from the top"; };
    const chip& part = *spec.part;
    registers regs{part};
    regs.seg_remap = panel.segs.step() < 0;
    regs.com_reverse = panel.coms.step() < 0;
    regs.graded.dual_com = panel.dual_com;
    regs.graded.nibble_remap = part.graded && (!regs.seg_remap || part.graded->remap_mirrors_pixels);
    regs.graded.colour_swap = panel.colour_pads[0] == 0;
    regs = fitted_to_glass(spec, regs);
    const int first = remapped(part, regs, panel.segs.first) / (part.segs / part.columns());
    std::string upright =
        fmt::format("{} {} {}", command_text(op::com_scan, part, regs), command_text(op::mux, part, regs),
                    command_text(op::offset, part, regs));
    if (part.has(op::pin_config))
        upright += " " + command_text(op::pin_config, part, regs);
    for (const address_mode& mode : spec.part->address_modes)
        if (panel.coms_along_x && mode.transposed && spec.part->has(op::address_mode))
            upright += fmt::format(" 20 {:02X}", mode.code);
    return fmt::format("glass:    {}x{}, {} x {} mm pitch\n", panel.width(), panel.height(), panel.pitch.x,
                       panel.pitch.y) +
           fmt::format("          {}{}\n",
                       pads_text("SEG", panel.segs.size(), [&](int i) { return spec.seg_pad_of(i); }),
                       direction(!panel.coms_along_x)) +
           fmt::format("          {}{}\n",
                       pads_text("COM", panel.coms.size(), [&](int i) { return spec.com_pad_of(i); }),
                       direction(panel.coms_along_x)) +
           fmt::format("upright:  {}, drawing from column {}\n", upright, panel.coms_along_x ? 0 : first);
}

std::string power_text(const module_spec& spec) {
    std::string text = "supply:   " + list_of(names_of(spec.supplies), "or") + "\n";
    for (const rail which : all_rails)
        if (const auto& limits = spec.rails[which])
            text += fmt::format("          {:<5}{} to {}, usually {}{}\n", upper(name_of(which)),
                                to_text(limits->min), to_text(limits->max), to_text(limits->usual),
                                limits->absolute_max ? ", absolute maximum " + to_text(*limits->absolute_max)
                                                     : "");
    if (spec.sequence)
        return text + fmt::format("          {} from the panel supply to AF, {} from its end to VDD off\n",
                                  to_text(spec.sequence->settle), to_text(spec.sequence->discharge));
    if (spec.part->off_delay == picoseconds{})
        return text;
    return text + fmt::format("          {} to discharge after the panel voltage ends\n",
                              to_text(spec.part->off_delay));
}

std::string limits_text(const module_spec& spec) {
    std::string text;
    for (const bus_kind bus : spec.buses) {
        const auto tables = std::count_if(spec.timing.begin(), spec.timing.end(),
                                          [&](const timing_table& t) { return t.bus == bus; });
        for (const timing_table& table : spec.timing) {
            if (table.bus != bus)
                continue;
            text += fmt::format("\n{} limits{}\n", name_of(bus),
                                tables > 1 ? ", VDD from " +
                                                 to_text(std::max(table.vdd_from, spec.rails[rail::vdd]->min))
                                           : "");
            std::vector<interval> rows = intervals_of(bus);
            rows.push_back(interval::reset_low);
            for (const interval which : rows)
                if (table.limits[which].exists())
                    text += fmt::format("  {:<15}{:<19}{}\n", name_of(which), to_text(table.limits[which]),
                                        meaning_of(which));
            if (table.max_bus_load)
                text += fmt::format("  {:<15}{:<19}load on each line\n", name_of(finding_code::i2c_bus_load),
                                    "<= " + to_text(*table.max_bus_load));
        }
    }
    return text;
}

std::string indented(std::string_view lines) {
    std::string text;
    for (const std::string_view line : split(lines, "\n"))
        text += fmt::format("    {}\n", line);
    return text;
}

} // namespace

std::string list_modules() {
    std::string text =
        fmt::format("{:<28}{:<10}{:<9}{:<25}{:<15}{}\n", "module", "chip", "size", "buses", "supply", "what");
    for (const std::string& name : builtin_module_names()) {
        const module_spec spec = builtin_module(name);
        text += fmt::format("{:<28}{:<10}{:<9}{:<25}{:<15}{}{}\n", name, spec.part->name,
                            fmt::format("{}x{}", spec.panel.width(), spec.panel.height()),
                            fmt::format("{}", fmt::join(names_of(spec.buses), " ")),
                            fmt::format("{}", fmt::join(names_of(spec.supplies), " ")), spec.description,
                            name == default_module_name ? " (default)" : "");
    }
    return text + "\n`oledsim modules NAME` shows a module's wiring, limits and doubts.\n";
}

std::string describe_module(const module_spec& spec) {
    std::string text = fmt::format("{}{}\n\nchip:     {}\nsource:   {}\nbuses:    {}\n", spec.name,
                                   spec.description.empty() ? "" : ": " + spec.description, spec.part->name,
                                   spec.source, list_of(names_of(spec.buses), "or"));
    if (spec.fixed_address)
        text += fmt::format("address:  {:02X} only\n", value_of(*spec.fixed_address));
    text += wiring_text(spec) + power_text(spec) + limits_text(spec);
    if (!spec.notes.empty())
        text += "\nnotes\n";
    for (const std::string& note : spec.notes)
        text += paragraph("  - ", note);
    return text;
}

std::string list_findings() {
    std::string text;
    for (const catalogue_entry& entry : catalogue())
        text += paragraph(fmt::format("{:<27}{:<9}", entry.name, name_of(entry.level)), entry.cause);
    return text + "\n`oledsim explain CODE` gives the effect, the fix and an example.\n";
}

std::string explain_finding(std::string_view name) {
    const auto entry = find_named(catalogue(), lower(name));
    if (!entry) {
        const std::string hint = suggestion(name, names_of(catalogue()));
        throw input_error{"there is no finding " + in_quotes(name) + (hint.empty() ? "." : hint) +
                          " `oledsim explain` lists them"};
    }
    std::string text = fmt::format("{} ({})\n\n", entry->name, name_of(entry->level)) +
                       paragraph("cause:   ", entry->cause) + paragraph("effect:  ", entry->effect) +
                       paragraph("fix:     ", entry->fix) + paragraph("source:  ", entry->source);
    if (!entry->example.script.empty())
        text += "\nTo see it, save this as example.oled:\n" + indented(entry->example.script) + "and run:\n" +
                indented(entry->example.command);
    return text;
}

std::string findings_markdown() {
    std::string text =
        "# Findings\n\n<!-- Written by `oledsim explain --markdown` from model/checks/catalogue.cpp. -->\n\n"
        "An **error** breaks a published limit or rule, or leaves the glass dark. A **warning** is likely to "
        "surprise,\n"
        "and fails the run under `--strict`. A **note** is off the datasheet but known to work; `--notes` "
        "shows it.\n"
        "A finding that only follows from another becomes a note, and its cause becomes as grave as it was.\n"
        "`oledsim explain CODE` prints an entry.\n\n"
        "To try an example, save it as `example.oled` and run `oledsim run example.oled`, or the command "
        "given.\n";
    for (const catalogue_entry& entry : catalogue()) {
        text += fmt::format("\n## {} ({})\n\n", entry.name, name_of(entry.level)) +
                paragraph("", entry.cause + " " + entry.effect) + "\n" +
                paragraph("- ", "Fix: " + entry.fix) + paragraph("- ", "Source: " + entry.source);
        if (entry.example.command != finding_example{}.command)
            text += "- Run: `" + entry.example.command + "`\n";
        if (!entry.example.script.empty())
            text += "\n```\n" + entry.example.script + "```\n";
    }
    return text;
}

} // namespace oledsim
