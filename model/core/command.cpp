#include "model/core/command.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim {
namespace {

scroll_setup decode_graded_scroll(const chip& part, const command& cmd) {
    const graded_scroll& layout = part.graded->scroll;
    const auto field = [&](int index, int size, int otherwise) {
        return index == graded_scroll::absent ? otherwise : cmd[index] & field_mask(size);
    };
    scroll_setup setup;
    setup.counts_segs = layout.columns_per_step == graded_scroll::absent;
    const int direction = field(layout.direction, 0x100, cmd.opcode % 2 == 0 ? 0x01 : 0xFF);
    setup.columns_per_step = !setup.counts_segs ? -field(layout.columns_per_step, part.columns(), 0)
                             : direction == 0   ? 0
                             : direction < 0x40 ? 1
                                                : -1;
    setup.rows_per_step = field(layout.rows_per_step, part.coms, 0);
    setup.frames_per_step = part.scroll_frames[cmd[layout.interval] & layout.interval_bits];
    setup.first_page = field(layout.first_row, part.coms, 0);
    setup.last_page = std::min(
        field(layout.last_row, part.coms, setup.first_page + field(layout.row_count, part.coms + 1, 0) - 1),
        part.coms - 1);
    setup.first_column = field(layout.first_column, part.columns(), 0);
    setup.last_column = layout.first_column == graded_scroll::absent
                            ? part.columns() - 1
                            : field(layout.first_column + 1, part.columns(), 0);
    return setup;
}

} // namespace

std::string to_text(const command& cmd) {
    std::string text = fmt::format("{:02X}", cmd.opcode);
    for (int i = 0; i < cmd.received; ++i)
        text += fmt::format(" {:02X}", cmd[i]);
    return text;
}

scroll_setup decode_scroll(const chip& part, const command& cmd) {
    if (part.graded)
        return decode_graded_scroll(part, cmd);
    const scroll_layout& layout =
        cmd.what == op::scroll_diagonal ? part.diagonal_scroll : part.horizontal_scroll;
    const bool right = cmd.opcode == 0x26 || cmd.opcode == 0x29 || cmd.opcode == 0x2C;
    scroll_setup setup;
    const int columns = layout.columns_per_step == scroll_layout::absent
                            ? 1
                            : cmd[layout.columns_per_step] & part.columns_per_step_bits;
    setup.columns_per_step = right ? columns : -columns;
    if (layout.rows_per_step != scroll_layout::absent)
        setup.rows_per_step = cmd[layout.rows_per_step] & field_mask(part.coms);
    setup.frames_per_step = part.scroll_frames[cmd[2] & 7];
    setup.first_page = std::min(cmd[1] & 7, part.pages() - 1);
    setup.last_page = std::min(cmd[3] & 7, part.pages() - 1);
    setup.last_column = part.segs - 1;
    if (layout.first_column != scroll_layout::absent) {
        setup.first_column = cmd[layout.first_column] & field_mask(part.segs);
        setup.last_column = cmd[layout.first_column + 1] & field_mask(part.segs);
    }
    setup.blanks = cmd.what == op::scroll_one_column && part.one_column_scroll_blanks && (cmd[2] & 1) != 0;
    return setup;
}

} // namespace oledsim
