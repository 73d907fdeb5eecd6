#include "model/checks/darkness.h"

#include "model/checks/coverage.h"

#include <fmt/format.h>

namespace oledsim {

std::string why_dark(const controller& state) {
    if (!state.powered())
        return "VDD is off";
    if (state.in_reset())
        return "RES# is low";
    if (!state.regs().display_on)
        return "the display is off, and AF would switch it on";
    if (!state.panel_supplied())
        return "there is no panel voltage";
    if (state.now() < state.lights_at())
        return "it lights only " + to_text(state.part().on_delay) + " after AF";
    if (state.panel_voltage() <= panel_supply::threshold)
        return "the panel voltage is only " + to_text(state.panel_voltage());
    if (state.effects().fade_level(state.regs()) == 0)
        return "it has faded out (command 23)";
    const chip& part = state.part();
    if (state.regs().graded.all_dark)
        return fmt::format("{:02X} makes every pixel dark on the {}, where {:02X} shows the picture",
                           *part.opcode_of(op::all_dark), part.name, *part.opcode_of(op::normal_display));
    const coverage covered = measure_coverage(state, state.regs());
    if (covered.shown.bits() == 0)
        return part.graded ? "none of its rows is scanned" : "none of its rows is scanned (A8, D3, DA)";
    if (state.regs().graded.first_row > 0 || state.regs().graded.last_row < part.coms - 1)
        return "nothing is drawn in the rows of the partial display (A8)";
    if (state.regs().inverted)
        return "the RAM that it shows is all ones, and A7 inverts it";
    return covered.anything_drawn ? "all that was drawn lies outside " + covered.shown.text()
                                  : "the RAM that it shows is all zeros";
}

} // namespace oledsim
