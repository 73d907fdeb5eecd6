// What can be changed without leaving the window: the input, the module, the supply and the oscillator.
#include "model/base/text.h"
#include "testbench/io/helper_program.h"
#include "viewer/panes.h"

namespace oledsim {
namespace {

/// The index of the name that was just picked.
std::optional<std::size_t> pick(const char* label, std::string_view present,
                                const std::vector<std::string>& names) {
    ImGui::TextDisabled("%s", label);
    ImGui::SetNextItemWidth(std::min(ImGui::GetContentRegionAvail().x, 22 * ImGui::GetFontSize()));
    std::optional<std::size_t> picked;
    if (!ImGui::BeginCombo((std::string{"##"} + label).c_str(), printable(present).c_str(),
                           ImGuiComboFlags_HeightLarge))
        return picked;
    for (std::size_t i = 0; i < names.size(); ++i)
        if (ImGui::Selectable(names[i].c_str(), names[i] == present))
            picked = i;
    ImGui::EndCombo();
    return picked;
}

} // namespace

std::optional<run_options> draw_settings(const run_options& options, const module_spec* in_use) {
    const std::string unset = "as the input says";
    const auto after_unset = [&](std::vector<std::string> names) {
        names.insert(names.begin(), unset);
        return names;
    };
    std::optional<run_options> changed;
    const std::vector<std::string> modules = after_unset(builtin_module_names());
    if (const auto index = pick("Module", options.module.value_or(unset), modules)) {
        changed = options;
        changed->module = *index > 0 ? std::optional{modules[*index]} : std::nullopt;
        changed->supply.reset();
    }
    const std::vector<supply_kind> supplies =
        in_use != nullptr ? in_use->supplies : std::vector(all_supplies.begin(), all_supplies.end());
    if (const auto index = pick("Panel supply", options.supply ? name_of(*options.supply) : unset,
                                after_unset(names_of(supplies))))
        changed.emplace(options).supply = *index > 0 ? std::optional{supplies[*index - 1]} : std::nullopt;
    if (const auto index = pick("Oscillator", name_of(options.oscillator), names_of(all_oscillator_speeds)))
        changed.emplace(options).oscillator = all_oscillator_speeds[*index];
    return changed;
}

std::optional<run_options> draw_examples(const run_options& options) {
    static const std::vector<std::string> examples = example_scripts();
    std::optional<run_options> changed;
    if (!examples.empty())
        ImGui::TextDisabled("Examples");
    for (const std::string& path : examples) {
        ImGui::PushID(path.c_str());
        if (selectable_text(std::filesystem::path{path}.stem().string(), path == options.input,
                            ImGui::GetColorU32(ImGuiCol_Text))) {
            changed = options_for_file(options, path);
            changed->module.reset();
            changed->supply.reset();
        }
        ImGui::PopID();
    }
    return changed;
}

run_options options_for_file(const run_options& options, const std::string& path) {
    run_options next = options;
    if (ends_with(lower(path), ".toml")) {
        next.module = path;
        return next;
    }
    // Pins, clocks and the like were meant for the last input.
    if (!options.input.empty()) {
        static_cast<input_options&>(next) = {};
        next.module = options.module;
        next.console = options.console;
        next.init = next.expect = std::nullopt;
    }
    next.input = path;
    std::error_code ignored;
    next.host.is_sketch = ends_with(lower(path), ".ino") || ends_with(lower(path), ".py") ||
                          std::filesystem::is_directory(path, ignored);
    return next;
}

} // namespace oledsim
