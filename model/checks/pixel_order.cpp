#include "model/checks/pixel_order.h"

#include "model/core/describe.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// Calls `visit` with each written RAM cell that reaches the glass.
template <class Visit>
void each_shown(const controller& state, const Visit& visit) {
    const visible_ram visible{state.spec(), state.regs(), state.effects().scrolled_rows()};
    for (int row = 0; row < state.part().coms; ++row)
        for (int seg = 0; seg < state.part().segs && visible.rows[row]; ++seg)
            if (visible.segs[seg] && state.ram().written({row, seg}))
                visit(ram_cell{row, seg});
}

/// The sum of the steps in level along the rows, if SEG n showed what SEG n ^ `exchange` does.
int roughness(const controller& state, int exchange) {
    const level_ram& ram = state.ram().levels();
    int sum = 0;
    each_shown(state, [&](ram_cell cell) {
        if (cell.seg > 0 && state.ram().written({cell.row, cell.seg - 1}))
            sum += std::abs(ram[{cell.row, cell.seg ^ exchange}].levels[0] -
                            ram[{cell.row, (cell.seg - 1) ^ exchange}].levels[0]);
    });
    return sum;
}

template <class Other>
bool equal_if(const picture& seen, const picture& wanted, const Other& other) {
    for (int y = 0; y < seen.height(); ++y)
        for (int x = 0; x < seen.width(); ++x)
            if (other(x, y) != wanted.levels(x, y))
                return false;
    return true;
}

} // namespace

std::optional<occurrence> judge_colour_order(const controller& state, registers as_drawn) {
    const int first_pad = as_drawn.graded.colour_swap ? 0 : 2;
    if (!state.part().depth().has_colour || first_pad == state.spec().panel.colour_pads[0])
        return std::nullopt;
    bool matters = false;
    each_shown(state, [&](ram_cell cell) {
        const pad_levels& levels = state.ram().levels()[cell].levels;
        matters = matters || levels[0] != levels[2];
    });
    if (!matters)
        return std::nullopt;
    const std::string sent = command_text(op::com_scan, state.part(), as_drawn);
    as_drawn.graded.colour_swap = !as_drawn.graded.colour_swap;
    return occurrence{
        {},
        fmt::format("with {}, red and blue change places on this glass, unless the driver sends blue first",
                    sent),
        fmt::format("Send {} before drawing.", command_text(op::com_scan, state.part(), as_drawn))};
}

std::optional<occurrence> judge_nibble_order(const controller& state, registers as_drawn) {
    const chip& part = state.part();
    if (!part.graded || part.depth().has_colour)
        return std::nullopt;
    const int per_column = part.graded->pixels_per_column;
    const auto seg = [&](int index) { return graded_seg(part, as_drawn, index); };
    // Most drivers put the left pixel in the high nibble. A setting that suits them gets the benefit of the
    // doubt.
    const bool is_usual = (seg(1) > seg(0)) == (seg(per_column) > seg(0));
    const int as_is = roughness(state, 0);
    const auto is_smoother = [&](int exchange) {
        return roughness(state, exchange) < as_is * (is_usual ? 0.6 : 0.85);
    };
    constexpr int least_edges = 32;
    if (as_is < least_edges * part.depth().top_level)
        return std::nullopt;
    const std::string sent = command_text(op::com_scan, part, as_drawn);
    as_drawn.graded.nibble_remap = !as_drawn.graded.nibble_remap;
    if (is_smoother(per_column - 1) && roughness(state, per_column - 1) <= roughness(state, 1))
        return occurrence{
            {},
            fmt::format("with {}, the picture is frayed: each group of {} pixels looks reversed", sent,
                        per_column),
            fmt::format("Send {} before drawing.", command_text(op::com_scan, part, as_drawn))};
    if (is_smoother(1))
        return occurrence{{},
                          "the picture is frayed: the two pixels of each byte look exchanged",
                          "Exchange the nibbles of each byte."};
    return std::nullopt;
}

std::optional<std::string> misorder_between(const picture& seen, const picture& wanted) {
    if (!seen.depth().is_graded() || !wanted.depth().is_graded())
        return std::nullopt;
    if (equal_if(seen, wanted, [&](int x, int y) {
            const pixel_levels levels = seen.levels(x, y);
            return pixel_levels{levels[2], levels[1], levels[0]};
        }))
        return "red and blue have changed places";
    for (const int group : {2, 4})
        if (seen.width() % group == 0 &&
            equal_if(seen, wanted, [&](int x, int y) { return seen.levels(x ^ (group - 1), y); }))
            return fmt::format("each group of {} pixels is reversed, so the nibbles are in the wrong order",
                               group);
    return std::nullopt;
}

} // namespace oledsim
