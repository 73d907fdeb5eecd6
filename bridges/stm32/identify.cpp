#include "bridges/stm32/identify.h"

#include "bridges/stm32/cpu.h"
#include "model/base/input_error.h"
#include "model/base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim::stm32 {
namespace {

/// The F2 and these makers' parts have the same units.
constexpr std::array<std::pair<std::string_view, std::string_view>, 4> twins{
    {{"stm32f2", "stm32f4"}, {"gd32f10", "stm32f1"}, {"apm32f1", "stm32f1"}, {"cks32f1", "stm32f1"}}};

/// The ports of the G0 and L0, and the clocks of the H7.
constexpr std::array<address_range, 2> foreign_units{{{0x5000'0000, 0x2000}, {0x5802'0000, 0x8000}}};

const family* family_named(std::string_view part) {
    for (const auto& [twin, original] : twins)
        part = starts_with(part, twin) ? original : part;
    const auto found = std::find_if(families().begin(), families().end(),
                                    [&](const family& each) { return starts_with(part, each.name); });
    return found != families().end() ? &*found : nullptr;
}

[[noreturn]] void refuse(const std::string& what) {
    throw input_error{what + ", but only the STM32F0, F1 and F4 are emulated"};
}

/// The names of ST's headers and drivers in the debug information, such as stm32f7xx_hal.c.
std::string most_named_family(std::string_view content) {
    std::map<std::string, int> counts;
    for (std::size_t at = content.find("stm32"); at != std::string_view::npos;
         at = content.find("stm32", at + 1))
        if (content.substr(at).size() > 9 && content.substr(at + 7, 2) == "xx")
            ++counts[std::string{content.substr(at, 7)}];
    const auto most = std::max_element(counts.begin(), counts.end(),
                                       [](const auto& a, const auto& b) { return a.second < b.second; });
    return most != counts.end() ? most->first : "";
}

/// Runs the firmware unseen until `spy` has seen enough. The crash, if there is one.
std::optional<crash> try_out(const bridge::job& code, const family& kind, picoseconds longest,
                             const std::function<bool(const chip&, address)>& spy) {
    bridge::rig board{nullptr, nullptr};
    memory memories{kind, code.segments};
    chip units{kind, memories, board, code.clock};
    bool enough = false;
    units.spy = [&](address at) { enough = enough || spy(units, at); };
    cpu core{units};
    for (picoseconds time{}; !enough && !core.crashed() && !units.reset_requested && time < longest;)
        core.run_until(time += 100us + time / 8);
    return core.crashed();
}

} // namespace

const family& identify(const bridge::job& code) {
    if (!code.part.empty()) {
        const family* const named =
            family_named(starts_with(code.part, "f") ? "stm32" + code.part : code.part);
        if (named == nullptr)
            refuse("--mcu names " + in_quotes(code.part));
        return *named;
    }
    const std::string named = code.elf ? most_named_family(code.elf->content()) : "";
    if (!named.empty() && family_named(named) == nullptr)
        refuse("it was built for an " + printable(upper(named)));

    // The F1's clocks answer the F0's start-up too, and the F4 has the largest core and memories.
    family stand_in = *family_named("stm32f4");
    const family& f1 = *family_named("stm32f1");
    stand_in.units = f1.units;
    stand_in.enable_registers = f1.enable_registers;
    stand_in.reset_registers = f1.reset_registers;
    stand_in.internal_clock = f1.internal_clock;
    const family* found = nullptr;
    const family* likely = family_named(named);
    std::optional<address> foreign;
    const auto stopped = try_out(code, stand_in, 2s, [&](const chip& units, address at) {
        // Failing a port itself, the clock that is switched on for one tells an F1 from an F0.
        const unit& rcc = *units.unit_of(unit_kind::rcc_f1);
        if (field(rcc.reg(f1.enable_registers[bus::ahb1]), 17, 6) != 0)
            likely = family_named("stm32f0");
        else if (field(rcc.reg(f1.enable_registers[bus::apb2]), 2, 7) != 0)
            likely = &f1;
        for (const family& each : families())
            found = each.telltale.has(at) ? &each : found;
        for (const address_range range : foreign_units)
            foreign = range.has(at) ? at : foreign;
        return found != nullptr || foreign;
    });
    if (found == nullptr && foreign)
        refuse(
            fmt::format("it uses a unit at 0x{:08X}, as firmware for an STM32G0, L0 or H7 does", *foreign));
    found = found != nullptr ? found : likely;
    if (found == nullptr)
        throw input_error{(stopped ? "it crashes by " + stopped->cause + " before it shows its family"
                                   : "it touches no port, so its family is unknown") +
                          "; give the part with --mcu, such as --mcu stm32f103"};
    if (found->core == core_model::m0)
        if (const auto failure =
                try_out(code, *found, 1ms, [](const chip& /*units*/, address /*at*/) { return false; });
            failure && failure->by_undefined_instruction)
            refuse("it has an F0's ports and a larger core's instructions, as firmware for an STM32F3, L4 or "
                   "G4 does");
    return *found;
}

} // namespace oledsim::stm32
