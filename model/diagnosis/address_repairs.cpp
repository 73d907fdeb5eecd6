// Data that goes to another place in RAM than the driver meant.
#include "model/diagnosis/content.h"
#include "model/diagnosis/repair.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

void point_at(draft& changes, const data_run& run, int page, int column) {
    changes.insert_commands(run.first, {0xB0 | page, column & 0x0F, 0x10 | column >> 4});
}

std::array<byte_string, 2> window_commands(const chip& part, span columns, span pages) {
    const auto bytes = [&](op what, span range) {
        return byte_string{part.opcode_of(what).value_or(0), static_cast<std::uint8_t>(range.first),
                           static_cast<std::uint8_t>(range.last)};
    };
    return {bytes(op::column_window, columns), bytes(part.graded ? op::row_window : op::page_window, pages)};
}

void open_window(draft& changes, const scene& sent, const data_run& run, span columns, span pages) {
    for (const byte_string& bytes : window_commands(sent.part(), columns, pages))
        changes.insert_command(run.first, bytes);
    if (const auto write = sent.part().opcode_of(op::write_ram))
        changes.insert_commands(run.first, {*write});
}

std::string window_text(const chip& part, span columns, span pages) {
    const auto [across, down] = window_commands(part, columns, pages);
    return fmt::format("{:02X} {:02X}", fmt::join(across, " "), fmt::join(down, " "));
}

int frame_bytes(const scene& sent, const data_run& run) {
    return sent.glass_columns(run.regs).size() * sent.glass_pages(run.regs);
}

bool has_whole_frames(const scene& sent, const data_run& run) {
    return run.partial ? run.count >= 2 * frame_bytes(sent, run) : run.count % frame_bytes(sent, run) == 0;
}

bool has_unknown_window(const scene& sent) {
    return std::any_of(sent.commands.begin(), sent.commands.end(), [](const sent_command& each) {
        return each.cmd.what == op::unknown && each.cmd.opcode >= 0x20 && each.cmd.opcode <= 0x22;
    });
}

/// Several pages in one go, while the chip stays on one.
void mend_page_overrun(workshop& shop) {
    const scene& sent = shop.sent;
    const bool streams = sent.part().has(op::column_window) && find_address_mode(sent.part(), 0) != nullptr;
    draft changes{sent};
    const data_run* first = nullptr;
    for (const data_run& run : sent.runs) {
        const span glass = sent.glass_columns(run.regs);
        const int row = streams && run.window_set ? run.width() : glass.size();
        if (!run.in(address_order::page) || row <= 0 || run.count < 2 * row)
            continue;
        first = first != nullptr ? first : &run;
        if (streams) {
            changes.insert_commands(run.first, {0x20, 0x00});
            changes.insert_commands(run.end, {0x20, 0x02});
            continue;
        }
        int taken = 0;
        for (std::size_t i = run.first; i < run.end; ++i)
            if (sent[i].what == item_kind::data && taken++ % row == 0)
                changes.insert_commands(i,
                                        {0xB0 | (run.regs.page.at + taken / row) % sent.glass_pages(run.regs),
                                         glass.first & 0x0F, 0x10 | glass.first >> 4});
    }
    if (first == nullptr)
        return;
    const std::string by_page =
        "write one page at a time: B0 + page, the two column commands, then the data.";
    const std::string overrun = fmt::format("{} bytes all land in page {}, each row over the last",
                                            first->count, first->regs.page.at);
    if (!streams && has_unknown_window(sent)) {
        strip_unknown(sent, changes);
        shop.offer({finding_code::cmd_unknown,
                    evidence::strong,
                    {changes.first_place(),
                     fmt::format("this looks like SSD1306 code, and this chip has no horizontal mode: 20, 21 "
                                 "and 22 are not {} commands, so {}",
                                 sent.part().name, overrun),
                     "Remove 20, 21 and 22 with their arguments, and " + by_page},
                    changes});
        return;
    }
    shop.offer(
        {finding_code::ram_address_mode,
         evidence::strong,
         {sent[first->first].where, "the chip is in page mode, so " + overrun,
          streams ? sent.has(op::address_mode) ? "Change the argument of 20 to 00, for horizontal addressing."
                                               : "Send 20 00 in the init, for horizontal addressing."
                  : "This chip has no horizontal mode, so " + by_page},
         changes});
}

/// One row at a time, while the chip steps down the pages.
void mend_vertical_rows(workshop& shop) {
    const scene& sent = shop.sent;
    draft changes{sent};
    const bool has_argument = sent.part().has(op::address_mode);
    for (const data_run& run : sent.runs)
        if (run.in(address_order::vertical) && run.page_set && !run.window_set &&
            run.count == sent.glass_columns(run.regs).size() && run.count > sent.glass_pages(run.regs))
            has_argument ? changes.insert_commands(run.first, {0x20, 0x02})
                         : changes.insert_commands(run.first, {0x20});
    if (changes.size() >= 2)
        shop.offer({finding_code::ram_address_mode,
                    evidence::strong,
                    {changes.first_place(),
                     "the driver writes a page at a time, but the chip is in vertical mode, so each row runs "
                     "down the glass",
                     has_argument ? "Change the argument of 20 to 02, for page addressing."
                                  : "Send 20, for page addressing, in place of 21."},
                    changes});
}

/// The size that a run would just fill, where that is one off the window's.
std::optional<std::pair<int, int>> size_meant(const data_run& run) {
    const int width = run.width();
    const int height = run.height();
    if (width <= 0 || run.count % width == 0)
        return std::nullopt;
    for (const auto& [w, h] : {std::pair{width - 1, height}, {width - 1, height - 1}, {width + 1, height}})
        if (w >= 4 && h >= 2 && run.count == w * h)
            return std::pair{w, h};
    return std::nullopt;
}

} // namespace

void mend_address_mode(workshop& shop) {
    mend_page_overrun(shop);
    mend_vertical_rows(shop);
}

void mend_window_size(workshop& shop) {
    const scene& sent = shop.sent;
    draft changes{sent};
    occurrence text;
    for (const data_run& run : sent.runs) {
        const auto size =
            run.window_set && !run.partial && !run.in(address_order::page) ? size_meant(run) : std::nullopt;
        if (!size || run.regs.column.start + size->first > sent.part().columns())
            continue;
        const span columns{run.regs.column.start, run.regs.column.start + size->first - 1};
        const span pages{run.regs.page.start, run.regs.page.start + size->second - 1};
        if (changes.empty())
            text = {sent[run.first].where,
                    fmt::format("{} {} fill a window {} columns wide, but this one is {} wide, so the "
                                "picture is sheared",
                                run.count, sent.part().graded ? "addresses of data" : "bytes", size->first,
                                run.width()),
                    fmt::format("Send {}: a window ends at its first column plus its width, less one.",
                                window_text(sent.part(), columns, pages))};
        open_window(changes, sent, run, columns, pages);
    }
    shop.offer({finding_code::ram_window, evidence::strong, text, changes});
}

void mend_pointer(workshop& shop) {
    const scene& sent = shop.sent;
    draft changes{sent};
    occurrence text;
    for (const data_run& run : sent.runs) {
        const address_counter& column = run.regs.column;
        const address_counter& page = run.regs.page;
        const bool astray =
            (!run.column_set && column.at != column.start) || (!run.page_set && page.at != page.start);
        if (!run.follows_init || &run == sent.runs.data() || !astray || run.in(address_order::page) ||
            !has_whole_frames(sent, run))
            continue;
        if (changes.empty())
            text = {
                sent[run.first].where,
                fmt::format("the frame after this init starts at column {} of page {}, where the last "
                            "write ended, because nothing set the pointer",
                            column.at, page.at),
                fmt::format("Send {} before each frame.",
                            window_text(sent.part(), {column.start, column.end}, {page.start, page.end}))};
        point_at(changes, run, page.start, column.start);
    }
    shop.offer({finding_code::ram_pointer, evidence::strong, text, changes});
}

void mend_column_offset(workshop& shop) {
    const scene& sent = shop.sent;
    // Where the driver takes the glass to begin: at its whole rows, or else at the leftmost thing that it
    // draws.
    const data_run* origin_run = nullptr;
    int whole_rows = 0;
    const auto is_whole = [&](const data_run& run) {
        const int row = sent.glass_columns(run.regs).size();
        return run.window_set && !run.in(address_order::page) ? run.width() == row : run.count == row;
    };
    for (const data_run& run : sent.runs) {
        if (!run.column_set || !run.draws || run.partial)
            continue;
        if (origin_run == nullptr || std::pair{!is_whole(run), run.regs.column.at} <
                                         std::pair{!is_whole(*origin_run), origin_run->regs.column.at})
            origin_run = &run;
        whole_rows += is_whole(run) ? 1 : 0;
    }
    if (origin_run == nullptr)
        return;
    const span glass = sent.glass_columns(origin_run->regs);
    const int columns = columns_in(sent.part(), origin_run->regs.mode);
    const int start = origin_run->regs.column.at;
    const int shift = glass.first - (whole_rows > 0 || start >= glass.first ? start : 0);
    const bool wraps = whole_rows >= 2 && start + glass.size() > columns && start <= 8;
    if (shift == 0 || !(wraps || shop.raises(finding_code::ram_off_glass)))
        return;
    draft changes{sent};
    for (const data_run& run : sent.runs) {
        const int column = run.regs.column.at + shift;
        const bool windowed = run.window_set && !run.in(address_order::page);
        // A clear of all RAM is right as it is.
        if (!run.column_set || column < 0 ||
            column + (windowed ? run.width() : std::min(run.count, glass.size())) > columns ||
            (!run.draws && run.count == columns))
            continue;
        windowed ? changes.insert_commands(run.first, {0x21, column, column + run.width() - 1})
                 : point_at(changes, run, run.regs.page.at, column);
    }
    const std::string fix = start == 0 || whole_rows == 0
                                ? fmt::format("{} {} {} every column address.", shift > 0 ? "Add" : "Take",
                                              std::abs(shift), shift > 0 ? "to" : "from")
                                : fmt::format("Change the column offset from {} to {}.", start, glass.first);
    if (shop.raises(finding_code::ram_off_glass))
        shop.offer({finding_code::ram_off_glass, evidence::certain, {{}, {}, fix}, changes});
    else
        shop.offer(
            {finding_code::ram_column_wrap,
             evidence::strong,
             {sent[origin_run->first].where,
              fmt::format(
                  "rows of {} bytes start at column {} of {}, so their end wraps round to the other edge",
                  glass.size(), start, columns),
              fix},
             changes});
}

void mend_frame_window(workshop& shop) {
    const scene& sent = shop.sent;
    if (!sent.part().has(op::column_window))
        return;
    draft changes{sent};
    occurrence text;
    bool too_small = false;
    for (const data_run& run : sent.runs) {
        const span columns = sent.glass_columns(run.regs);
        const span pages{0, sent.glass_pages(run.regs) - 1};
        const bool columns_fit =
            run.regs.column.start == columns.first && run.regs.column.end == columns.last;
        const bool pages_fit = run.regs.page.start == 0 && run.regs.page.end == pages.last;
        const bool one_row = !run.partial && run.count == columns.size() && run.page_set && !run.window_set &&
                             run.width() < columns.size();
        if (run.in(address_order::page) || (columns_fit && pages_fit) ||
            !(has_whole_frames(sent, run) || one_row || (run.partial && !changes.empty())) ||
            (run.count == run.width() * run.height() && run.window_set))
            continue;
        too_small =
            too_small || one_row ||
            (!run.partial && run.count == frame_bytes(sent, run) && run.count > run.width() * run.height());
        if (changes.empty())
            text = {sent[run.first].where,
                    fmt::format("{} of {} bytes go into a window of columns {}-{} and pages {}-{}, but the "
                                "glass has columns {}-{} and pages 0-{}",
                                one_row ? "rows" : "frames", one_row ? run.count : frame_bytes(sent, run),
                                run.regs.column.start, run.regs.column.end, run.regs.page.start,
                                run.regs.page.end, columns.first, columns.last, pages.last),
                    fmt::format("Send {} before each frame.", window_text(sent.part(), columns, pages))};
        open_window(changes, sent, run, columns, pages);
        if (one_row)
            point_at(changes, run, run.regs.page.at, run.regs.column.at);
    }
    // An argument that the chip has cut, as in 21 00 80, is the same mistake.
    for (const sent_command& each : sent.commands)
        if (const op what = each.cmd.what;
            !changes.empty() && (what == op::column_window || what == op::page_window))
            if (const int size = what == op::column_window ? sent.part().segs : sent.part().pages();
                each.cmd[1] == size)
                changes.set_value(each.last, size - 1);
    shop.offer({shop.raised_or(finding_code::ram_off_glass,
                               shop.raised_or(finding_code::cmd_bad_argument, finding_code::ram_window)),
                too_small ? evidence::strong : evidence::weak, text, changes});
}

} // namespace oledsim
