#include "model/core/command.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim {

std::string to_text(const command& cmd) {
    std::string text = fmt::format("{:02X}", cmd.opcode);
    for (int i = 0; i < cmd.received; ++i)
        text += fmt::format(" {:02X}", cmd[i]);
    return text;
}

scroll_setup decode_scroll(const chip& part, const command& cmd) {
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
