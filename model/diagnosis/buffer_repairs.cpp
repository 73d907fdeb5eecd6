// Writes that an I2C library has cut to the size of its buffer.
#include "model/diagnosis/content.h"
#include "model/diagnosis/repair.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// The buffer that leaves room for `payload` bytes, with or without the control byte and the address.
std::optional<int> buffer_for(int payload) {
    for (const int size : {16, 32, 64, 128, 256})
        if (payload <= size && payload >= size - 2)
            return size;
    return std::nullopt;
}

std::string name_of_buffer(int size) {
    return fmt::format("a {}-byte I2C buffer{}", size, size == 32 ? ", such as Wire's on an AVR" : "");
}

/// How a run falls short of what its address leads one to expect.
struct shortfall {
    /// The bytes of a full piece.
    int piece = 0;
    /// How many each of those has lost, and whether that was all the rest of its row or frame.
    int lost = 0;
    bool whole_rest = false;
    int expected = 0;
};

std::optional<shortfall> shortfall_of(const scene& sent, const data_run& run) {
    const int piece = run.pieces.front();
    const auto full = static_cast<int>(std::count(run.pieces.begin(), run.pieces.end(), piece));
    const auto pieces = static_cast<int>(run.pieces.size());
    const span glass = sent.glass_columns(run.regs);
    if (run.partial || !buffer_for(piece) || full + 1 < pieces ||
        run.regs.column.at > std::max(glass.first, run.regs.column.start))
        return std::nullopt;
    const bool by_row = run.in(address_order::page) || (run.page_set && !run.window_set);
    const int row = by_row ? glass.size() : run.width();
    const int rows = by_row ? 1 : std::min(run.height(), sent.glass_pages(run.regs));
    const int missing = row * rows - run.count;
    if (missing <= 0)
        return std::nullopt;
    if (pieces == 1 || (pieces == rows && full == pieces && piece < row))
        return shortfall{piece, missing / pieces, true, row * rows / pieces};
    if (missing == full || missing == 2 * full)
        return shortfall{piece, missing / full, false, row * rows};
    return std::nullopt;
}

} // namespace

void mend_cut_init(workshop& shop) {
    const scene& sent = shop.sent;
    // With no picture either, it is just as likely an init that was meant to stop there.
    if (sent.bed.bus != bus_kind::i2c || !shop.has_symptoms() || sent.has(op::display_on) ||
        sent.runs.empty())
        return;
    const transfer& init = *std::max_element(
        sent.transfers.begin(), sent.transfers.end(),
        [](const transfer& a, const transfer& b) { return a.command_bytes < b.command_bytes; });
    const auto size = buffer_for(init.command_bytes);
    if (!size)
        return;
    draft changes{sent};
    for (const sent_command& each : sent.commands)
        if (each.at < init.end && each.last >= init.end)
            changes.insert_commands(init.end, {plain_argument(sent.part(), each.cmd)});
    const auto is_streamed = [&](const data_run& run) {
        return run.count >= 2 * sent.glass_columns(run.regs).size();
    };
    if (sent.part().has(op::address_mode) && !sent.has(op::address_mode) &&
        std::any_of(sent.runs.begin(), sent.runs.end(), is_streamed))
        changes.insert_commands(init.end, {0x20, 0x00});
    changes.insert_commands(sent.all.items.size(), {0xAF});
    shop.offer(
        {finding_code::i2c_buffer,
         evidence::weak,
         {sent[init.first].where,
          fmt::format(
              "the init ends after {} bytes, with no AF. That fills {}, so the rest was probably cut off",
              init.command_bytes, name_of_buffer(*size)),
          "Send the init in shorter transfers, and see that it ends with AF."},
         changes});
}

void mend_cut_rows(workshop& shop) {
    const scene& sent = shop.sent;
    if (sent.bed.bus != bus_kind::i2c)
        return;
    int longest = 0;
    for (const transfer& each : sent.transfers)
        longest = std::max(longest, each.data_bytes);
    draft changes{sent};
    std::optional<shortfall> first;
    const data_run* first_run = nullptr;
    int rows_cut = 0;
    for (const data_run& run : sent.runs) {
        const auto cut = shortfall_of(sent, run);
        if (!cut || cut->piece != longest)
            continue;
        if (!first) {
            first = cut;
            first_run = &run;
        }
        rows_cut += cut->expected * (cut->whole_rest ? static_cast<int>(run.pieces.size()) : 1) /
                    sent.glass_columns(run.regs).size();
        auto piece = run.pieces.begin();
        int taken = 0;
        for (std::size_t i = run.first; i < run.end; ++i) {
            if (sent[i].what != item_kind::data || ++taken < *piece)
                continue;
            if (*piece++ == cut->piece)
                changes.insert(i + 1, byte_kind::data, byte_string(cut->lost));
            taken = 0;
        }
    }
    if (!first)
        return;
    const int size = *buffer_for(first->piece);
    // A few short writes are just a small drawing, unless they break off inside their own window.
    if (rows_cut < sent.glass_pages(first_run->regs) ||
        (changes.size() == 1 && !(first_run->window_set && first->piece == size - 1)))
        return;
    const char* unit = first->expected > sent.glass_columns(first_run->regs).size() ? "frame" : "page";
    // Sprites come 16 or 32 wide, but nobody draws 31 columns of every page.
    const bool unmistakable = first->piece == size - 1;
    shop.offer({finding_code::i2c_buffer,
                unmistakable ? evidence::strong : evidence::weak,
                {sent[first_run->first].where,
                 first->whole_rest
                     ? fmt::format("each data write stops at {} bytes, where a {} takes {}. That fills {}",
                                   first->piece, unit, first->expected, name_of_buffer(size))
                     : fmt::format("each {} gets {} of its {} bytes: every piece of {} has lost its last {}, "
                                   "as it would in {}",
                                   unit, first_run->count, first->expected, first->piece + first->lost,
                                   first->lost == 1 ? "byte" : "two", name_of_buffer(size)),
                 fmt::format("Send the data in pieces of at most {} bytes, each in a transfer of its own.",
                             first->piece)},
                changes});
}

} // namespace oledsim
