#include "model/diagnosis/content.h"

#include "model/base/text.h"
#include "model/checks/argument_rules.h"

#include <map>
#include <set>

namespace oledsim {
namespace {

/// Fewer bytes than this can be anything.
constexpr std::size_t least_pixels = 12;

/// Three quarters of all byte values are one of these, and none says anything twice over.
bool is_idle(op what) {
    return what == op::unknown || what == op::column_low || what == op::column_high ||
           what == op::start_line || what == op::page;
}

/// How many bytes from `at` on set both the page and the column; 0 if they do not.
std::size_t addressing_at(const chip& part, const byte_string& bytes, std::size_t at) {
    const auto is = [&](std::size_t offset, op what) {
        return at + offset < bytes.size() && part.opcodes[bytes[at + offset]].what == what;
    };
    const auto among_three = [&](op what) { return is(0, what) || is(1, what) || is(2, what); };
    const op rows = part.graded ? op::row_window : op::page_window;
    if ((is(0, op::column_window) && is(3, rows)) || (is(0, rows) && is(3, op::column_window)))
        return at + 6 <= bytes.size() ? 6 : 0;
    return among_three(op::page) && among_three(op::column_low) && among_three(op::column_high) ? 3 : 0;
}

/// For a driver whose transfers are too short to judge: a picture follows an address, and lasts until the
/// next.
void guess_within(const chip& part, const byte_string& bytes, std::vector<byte_kind>& kinds) {
    for (std::size_t at = 0; at < bytes.size();) {
        const std::size_t address = addressing_at(part, bytes, at);
        const bool may_draw = address > 0 || part.opcodes[bytes[at]].what == op::display_on;
        at += address > 0 ? address : 1 + std::size_t{part.opcodes[bytes[at]].arguments};
        std::size_t end = at;
        // Rows are a multiple of 8 long, and AF may follow the last.
        const auto ends_here = [&] {
            return addressing_at(part, bytes, end + (bytes[end] == 0xAF ? 1 : 0)) > 0;
        };
        while (may_draw && end < bytes.size() && !ends_here())
            end += 8;
        end = end <= bytes.size()                               ? end
              : end - 7 == bytes.size() && bytes.back() == 0xAF ? end - 8
                                                                : bytes.size();
        if (end <= at ||
            !reads_as_pixels(part, {&bytes[at], bytes.data() + std::min<std::size_t>(end, at + 128)}))
            continue;
        std::fill(&kinds[at], kinds.data() + end, byte_kind::data);
        at = end;
    }
}

/// Where arguments go as data, the opcodes say what each byte is. A picture lasts until its window is full,
/// or the next is set.
void guess_by_opcodes(const chip& part, const byte_string& bytes, std::vector<byte_kind>& kinds) {
    registers regs{part};
    command last;
    int owed = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        const bool is_pixel = regs.graded.access == ram_access::write &&
                              addressing_at(part, bytes, at) == 0 &&
                              (owed-- > 0 || part.opcodes[bytes[at]].what == op::unknown);
        kinds[at] = is_pixel || !last.complete() ? byte_kind::data : byte_kind::command;
        if (is_pixel || !decode(part, regs, last, use_of(part, regs, last, kinds[at]), bytes[at]))
            continue;
        execute(part, last, regs);
        owed = (regs.column.end - regs.column.start + 1) * (regs.page.end - regs.page.start + 1) *
               bytes_per_column(part, regs.graded.format);
    }
}

} // namespace

bool is_setup(op what) {
    for (const op each : {op::mux, op::pump, op::pin_config, op::clock, op::phases, op::com_scan,
                          op::seg_remap, op::remap, op::vcomh, op::offset, op::display_on})
        if (what == each)
            return true;
    return false;
}

int plain_argument(const chip& part, const command& cmd) {
    switch (cmd.what) {
    case op::mux: return part.coms - 1;
    case op::contrast: return part.reset_contrast;
    case op::clock: return part.reset_clock;
    case op::phases: return 0x22;
    case op::vcomh: return part.reset_vcomh;
    case op::pin_config: return 0x12;
    case op::remap: return static_cast<int>(part.graded->reset_remap & 0xFF);
    case op::column_window: return part.columns() - 1;
    case op::row_window:
    case op::page_window: return part.pages() - 1;
    case op::pump: return *parse_hex_byte(split(part.pump.enable_command)[1]);
    default: return 0;
    }
}

bool reads_as_commands(const chip& part, const byte_string& bytes) {
    registers regs{part};
    std::set<op> seen;
    bool meaningful = false;
    for (std::size_t at = 0; at < bytes.size();) {
        command cmd = begin_command(part, regs, bytes[at++]);
        if (cmd.what == op::unknown || at + cmd.expected > bytes.size() || !seen.insert(cmd.what).second)
            return false;
        while (!cmd.complete())
            cmd.arguments[cmd.received++] = bytes[at++];
        execute(part, cmd, regs);
        const auto fault = judge_arguments(part, cmd, regs);
        if (fault && (fault->code == finding_code::cmd_bad_argument || cmd.what == op::address_mode) &&
            cmd.what != op::scroll_start)
            return false;
        if (cmd.what == op::start_line && regs.start_line != 0)
            return false;
        meaningful = meaningful || !is_idle(cmd.what);
    }
    if (seen.count(op::column_low) != seen.count(op::column_high))
        return false;
    return meaningful ||
           (seen.count(op::page) + seen.count(op::column_low) + seen.count(op::column_high) == 3);
}

bool reads_as_pixels(const chip& part, const byte_string& bytes) {
    std::size_t pointless = 0;
    std::size_t commands = 0;
    for (std::size_t at = 0; at < bytes.size(); ++commands) {
        const opcode_entry entry = part.opcodes[bytes[at]];
        const bool repeats = at > 0 && bytes[at] == bytes[at - 1] && entry.what != op::nop;
        pointless += is_idle(entry.what) || repeats ? 1 : 0;
        at += 1 + std::size_t{entry.arguments};
    }
    return bytes.size() >= least_pixels && pointless >= 8 && pointless * 3 >= commands * 2;
}

std::vector<bool> find_pixels(const chip& part, const std::vector<byte_string>& pieces) {
    std::vector<bool> pixels;
    std::map<std::size_t, int> votes;
    for (const byte_string& piece : pieces) {
        pixels.push_back(reads_as_pixels(part, piece));
        votes[piece.size()] += pixels.back() ? 2 : -1;
    }
    for (std::size_t i = 0; i < pieces.size(); ++i)
        pixels[i] = pixels[i] || (votes[pieces[i].size()] > 0 && !reads_as_commands(part, pieces[i]));
    return pixels;
}

std::vector<std::vector<byte_kind>> guess_kinds(const chip& part, const std::vector<byte_string>& pieces) {
    const std::vector<bool> pixels = find_pixels(part, pieces);
    std::vector<std::vector<byte_kind>> kinds;
    kinds.reserve(pieces.size());
    byte_string all;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        const byte_string& piece = pieces[i];
        // The last piece of a long write may be short.
        const bool ends_a_write = i > 0 && pixels[i - 1] && piece.size() > 3 && piece.size() < least_pixels &&
                                  !reads_as_commands(part, piece);
        kinds.emplace_back(piece.size(), pixels[i] || ends_a_write ? byte_kind::data : byte_kind::command);
        all.insert(all.end(), piece.begin(), piece.end());
    }
    // With CS# tied low, the init and the picture are one piece.
    const bool mixed = pieces.size() == 1 && all.size() > 2 * least_pixels &&
                       !reads_as_pixels(part, {all.data(), &all[2 * least_pixels]});
    const bool by_opcodes = part.argument_kind() == byte_kind::data;
    if (!by_opcodes && !mixed && std::find(pixels.begin(), pixels.end(), true) != pixels.end())
        return kinds;
    std::vector<byte_kind> flat(all.size(), byte_kind::command);
    (by_opcodes ? guess_by_opcodes : guess_within)(part, all, flat);
    auto next = flat.begin();
    for (std::vector<byte_kind>& piece : kinds)
        for (byte_kind& kind : piece)
            kind = *next++;
    return kinds;
}

int sense_of(const scene& read) {
    std::set<op> setup;
    int unknown = 0;
    for (const sent_command& each : read.commands) {
        if (is_setup(each.cmd.what))
            setup.insert(each.cmd.what);
        unknown += each.cmd.what == op::unknown ? 1 : 0;
    }
    return static_cast<int>(setup.size()) - unknown;
}

} // namespace oledsim
