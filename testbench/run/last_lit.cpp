#include "testbench/run/last_lit.h"

namespace oledsim {

picture last_lit_watch::last_lit(const display& core, const picture& final_glass) const {
    if (final_glass.lit_count() > 0)
        return final_glass;
    if (const auto& shown = core.last_shown();
        shown && shown->lit_count() > 0 && !core.state().regs().display_on)
        return *shown;
    return kept_.value_or(final_glass);
}

// A glass that is half cleared is lit too, so only the moments between frames count: those at which the
// pointer is back at the top.
void last_lit_watch::on_byte(const origin& /*where*/, byte_kind kind, std::uint8_t /*value*/,
                             const controller& state) {
    const registers& regs = state.regs();
    if (kind == byte_kind::data && state.use_of(kind) == byte_use::ram && regs.graded.gathered == 0 &&
        regs.mode.order != address_order::page && regs.page.at == 0 && regs.column.at == regs.column.start)
        look(state);
}

void last_lit_watch::on_command(const origin& /*where*/, const command& cmd, const controller& state) {
    if (cmd.what == op::display_on ||
        (state.regs().page.at == 0 &&
         (cmd.what == op::page || cmd.what == op::page_window || cmd.what == op::row_window)))
        look(state);
}

void last_lit_watch::look(const controller& state) {
    if (!state.regs().display_on)
        return;
    controller settled = state;
    if (picture glass = state.now() < state.lights_at() ? settled.settle() : state.still();
        glass.lit_count() > 0)
        kept_ = std::move(glass);
}

} // namespace oledsim
