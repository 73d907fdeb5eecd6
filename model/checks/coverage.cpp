#include "model/checks/coverage.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

std::string span_text(std::string_view noun, span range) {
    return range.size() == 1 ? fmt::format("{} {}", noun, range.first)
                             : fmt::format("{}s {}-{}", noun, range.first, range.last);
}

} // namespace

void ram_region::add(ram_address address) {
    if (bits_++ == 0) {
        pages_ = {address.page, address.page};
        columns_ = {address.column, address.column};
    }
    pages_ = {std::min(pages_.first, address.page), std::max(pages_.last, address.page)};
    columns_ = {std::min(columns_.first, address.column), std::max(columns_.last, address.column)};
}

std::string ram_region::text() const {
    return span_text(page_noun_, pages_) + ", " + span_text("column", columns_);
}

coverage measure_coverage(const controller& state, const registers& regs) {
    const chip& part = state.part();
    const visible_ram visible{state.spec(), state.regs(), state.effects().scrolled_rows()};
    coverage result{part};
    bool dark_outside = false;
    for (int row = 0; row < part.coms; ++row) {
        for (int seg = 0; seg < part.segs; ++seg) {
            const ram_cell cell{row, seg};
            const ram_address address = address_of(part, regs, cell);
            const bool written = state.ram().written(cell);
            const bool drawn = written && state.ram().bit(cell);
            result.anything_drawn = result.anything_drawn || drawn;
            if (visible.rows[row] && visible.segs[seg]) {
                result.shown.add(address);
                if (!written)
                    result.noise.add(address);
            } else if (!drawn) {
                dark_outside = dark_outside || written;
            } else if (visible.rows[row]) {
                result.lost_segs.add(address);
            } else if (!state.row_was_shown(row)) {
                result.lost_rows.add(address);
            }
        }
    }
    if (!dark_outside && result.noise.bits() == 0)
        result.lost_rows = result.lost_segs = ram_region{part};
    return result;
}

} // namespace oledsim
