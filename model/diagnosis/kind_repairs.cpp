// Commands that were sent as picture data, and the reverse.
#include "model/diagnosis/content.h"
#include "model/diagnosis/repair.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// No init or address is longer.
constexpr std::size_t most_command_bytes = 48;

const char* as_commands(const scene& sent) {
    return sent.bed.bus == bus_kind::i2c    ? "after the control byte 00"
           : sent.bed.bus != bus_kind::spi3 ? "with D/C# low"
                                            : "with the D/C bit 0";
}

const char* as_data(const scene& sent) {
    return sent.bed.bus == bus_kind::i2c    ? "after the control byte 40"
           : sent.bed.bus != bus_kind::spi3 ? "with D/C# high"
                                            : "with the D/C bit 1";
}

/// The bytes of a transfer after its first control byte.
item_range payload_of(const scene& sent, const transfer& each) {
    return {each.first + (sent[each.first].what == item_kind::control ? 1 : 0), each.end};
}

byte_string payload_bytes(const scene& sent, item_range range) {
    byte_string bytes;
    for (std::size_t i = range.first; i < range.end; ++i)
        if (sent[i].is_payload())
            bytes.push_back(sent[i].value);
    return bytes;
}

std::string opening_of(const byte_string& bytes) {
    constexpr std::size_t most = 6;
    return fmt::format("{:02X}{}", fmt::join(bytes.data(), bytes.data() + std::min(bytes.size(), most), " "),
                       bytes.size() > most ? " ..." : "");
}

/// The transfers of `run` that read as commands, alone or with those that follow.
std::vector<item_range> commands_within(const scene& sent, const data_run& run) {
    std::vector<std::size_t> starts{run.first};
    for (std::size_t i = run.first + 1; i < run.end; ++i)
        if (sent[i].opens)
            starts.push_back(i);
    starts.push_back(run.end);
    std::vector<item_range> found;
    for (std::size_t first = 0; first + 1 < starts.size(); ++first) {
        std::size_t best = first;
        for (std::size_t last = first + 1;
             last < starts.size() && starts[last] - starts[first] <= 2 * most_command_bytes; ++last)
            if (const byte_string bytes = payload_bytes(sent, {starts[first], starts[last]});
                bytes.size() <= most_command_bytes && reads_as_commands(sent.part(), bytes))
                best = last;
        if (best > first) {
            found.push_back({starts[first], starts[best]});
            first = best - 1;
        }
    }
    return found;
}

bool sets_both_windows(const scene& sent, const byte_string& bytes) {
    return bytes.size() >= 6 && sent.part().has(op::column_window) && bytes[0] + bytes[3] == 0x21 + 0x22 &&
           (bytes[0] == 0x21 || bytes[0] == 0x22);
}

} // namespace

void mend_stuck_dc(workshop& shop) {
    const scene& sent = shop.sent;
    // A D/C# that moves while bytes are on their way is early or late, however its levels look.
    if (!shop.has_symptoms() || shop.raises(finding_code::spi_dc_mid_byte))
        return;
    const bool i2c = sent.bed.bus == bus_kind::i2c;
    bool any_command = false;
    bool any_data = false;
    std::vector<byte_string> pieces;
    pieces.reserve(sent.transfers.size());
    for (const transfer& each : sent.transfers) {
        any_command = any_command || each.command_bytes > 0;
        any_data = any_data || each.data_bytes > 0;
        pieces.push_back(payload_bytes(sent, each));
    }
    auto kinds = guess_kinds(sent.part(), pieces);
    draft changes{sent};
    for (std::size_t t = 0; t < pieces.size(); ++t) {
        auto guess = kinds[t].begin();
        for (std::size_t i = sent.transfers[t].first; i < sent.transfers[t].end; ++i) {
            if (!sent[i].is_payload())
                continue;
            const byte_kind other = sent[i].what == item_kind::data ? byte_kind::command : byte_kind::data;
            if (*guess++ == other || (any_command && any_data))
                changes.set_kind(i, other);
        }
    }
    if (changes.empty())
        return;
    const std::string message =
        any_command && any_data
            ? (i2c ? "the control bytes 00 and 40 have changed places" : "D/C# is inverted") +
                  std::string{": the init goes into RAM, and the picture runs as commands"}
        : any_data ? (i2c ? "every transfer has the control byte for picture data" : "D/C# never goes low") +
                         std::string{", so the init goes into RAM"}
                   : (i2c ? "every transfer has the control byte for commands" : "D/C# never goes high") +
                         std::string{", so the picture runs as commands"};
    const finding_code on_i2c =
        any_data ? finding_code::cmd_sent_as_data : finding_code::ram_sent_as_commands;
    // On I2C, a picture that runs as commands has more likely lost its control byte; another repair tries
    // that.
    if (!i2c || any_data || sent.transfers.size() > 64)
        shop.offer({i2c ? on_i2c : finding_code::spi_dc_stuck,
                    evidence::weak,
                    {changes.first_place(), message,
                     i2c ? "Send commands after the control byte 00, and picture data after 40." : ""},
                    changes,
                    true});
}

void mend_pixels_as_commands(workshop& shop) {
    const scene& sent = shop.sent;
    draft changes{sent};
    byte_string first;
    bool unmistakable = false;
    std::vector<const transfer*> long_ones;
    std::vector<byte_string> pieces;
    for (const transfer& each : sent.transfers) {
        if (each.data_bytes == 0 && each.command_bytes >= 12) {
            long_ones.push_back(&each);
            pieces.push_back(payload_bytes(sent, each));
        }
    }
    const std::vector<bool> pixels = find_pixels(sent.part(), pieces);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        if (!pixels[i])
            continue;
        const transfer& each = *long_ones[i];
        const byte_string& bytes = pieces[i];
        changes.replace(payload_of(sent, each), bytes, byte_kind::data);
        first = first.empty() ? bytes : first;
        unmistakable = unmistakable || bytes.size() >= 64 ||
                       std::search_n(bytes.begin(), bytes.end(), 8, std::uint8_t{0}) != bytes.end();
    }
    if (!changes.empty())
        shop.offer({finding_code::ram_sent_as_commands,
                    unmistakable ? evidence::strong : evidence::weak,
                    {changes.first_place(),
                     fmt::format("{} bytes that read as picture data ({}) were sent as commands",
                                 first.size(), opening_of(first)),
                     fmt::format("Send picture data {}.", as_data(sent))},
                    changes,
                    true});
}

void mend_arguments_as_data(workshop& shop) {
    const scene& sent = shop.sent;
    if (!shop.raises(finding_code::cmd_incomplete) || sent.part().argument_kind() == byte_kind::data)
        return;
    draft changes{sent};
    std::size_t opcode_at = 0;
    std::optional<std::size_t> first;
    int owed = 0;
    for (const transfer& each : sent.transfers) {
        for (std::size_t i = each.first; i < each.end; ++i) {
            if (sent[i].what == item_kind::data && owed > 0 &&
                each.data_bytes <= owed + static_cast<int>(i - each.first)) {
                changes.set_kind(i, byte_kind::command);
                first = first.value_or(opcode_at);
                --owed;
            } else if (sent[i].what == item_kind::command && --owed < 0) {
                opcode_at = i;
                owed = sent.part().opcodes[sent[i].value].arguments;
            }
        }
    }
    if (first)
        shop.offer({finding_code::cmd_incomplete,
                    evidence::certain,
                    {sent[*first].where,
                     fmt::format("the argument of {0:02X} was sent as picture data, so {0:02X} swallows the "
                                 "next command instead",
                                 sent[*first].value),
                     fmt::format("Send arguments like their opcode, {}.", as_commands(sent))},
                    changes,
                    true});
}

void mend_arguments_as_commands(workshop& shop) {
    const scene& sent = shop.sent;
    if (!shop.raises(finding_code::cmd_incomplete) || sent.part().argument_kind() != byte_kind::data)
        return;
    draft changes{sent};
    std::size_t opcode_at = 0;
    std::optional<std::size_t> first;
    bool any_unknown = false;
    int owed = 0;
    for (std::size_t i = 0; i < sent.all.items.size(); ++i) {
        if (!sent[i].is_payload())
            continue;
        const opcode_entry entry = sent.part().opcodes[sent[i].value];
        if (sent[i].what == item_kind::command && owed > 0) {
            changes.set_kind(i, byte_kind::data);
            first = first.value_or(opcode_at);
            any_unknown = any_unknown || entry.what == op::unknown;
        } else if (sent[i].what == item_kind::command) {
            opcode_at = i;
            owed = entry.arguments + 1;
        }
        owed = std::max(owed - 1, 0);
    }
    // If they all read as opcodes, the arguments may as well be missing.
    if (first && any_unknown)
        shop.offer(
            {finding_code::cmd_incomplete,
             evidence::weak,
             {sent[*first].where,
              fmt::format("the arguments of {:02X} were sent as commands, but the {} takes arguments as data",
                          sent[*first].value, sent.part().name),
              fmt::format("Send only the opcode {}, and its arguments {}.", as_commands(sent),
                          as_data(sent))},
             changes,
             true});
}

void mend_write_command(workshop& shop) {
    if (!shop.raises(finding_code::ram_no_write_command))
        return;
    draft changes{shop.sent};
    for (const item_range& run : shop.sent.dropped)
        changes.insert_commands(run.first, {*shop.sent.part().opcode_of(op::write_ram)});
    shop.offer({finding_code::ram_no_write_command, evidence::certain, {}, changes});
}

void mend_commands_as_data(workshop& shop) {
    const scene& sent = shop.sent;
    draft changes{sent};
    byte_string first;
    bool unmistakable = false;
    for (const data_run& run : sent.runs) {
        // Any few pixels read as some command. They stand out only where they spoil whole rows of long
        // writes.
        const int width = run.in(address_order::page) ? sent.glass_columns(run.regs).size() : run.width();
        if (sent.part().graded || width <= 0 || run.count % width == 0 || run.partial ||
            (run.count > 64 && *std::max_element(run.pieces.begin(), run.pieces.end()) < 8))
            continue;
        const std::vector<item_range> suspects = commands_within(sent, run);
        int pixels = run.count;
        bool windows = false;
        for (const item_range& range : suspects) {
            const byte_string bytes = payload_bytes(sent, range);
            pixels -= static_cast<int>(bytes.size());
            windows = windows || sets_both_windows(sent, bytes);
        }
        if (suspects.empty() || (pixels % width != 0 && !windows))
            continue;
        // One or two bytes can be the end of a write that was broken off.
        const op opening = sent.part().opcodes[payload_bytes(sent, suspects[0])[0]].what;
        const bool everyday = opening == op::display_on || opening == op::display_off ||
                              opening == op::invert || opening == op::contrast;
        unmistakable = unmistakable || windows || (pixels > 0 && (everyday || run.count - pixels > 2));
        first = first.empty() ? payload_bytes(sent, suspects[0]) : first;
        for (const item_range& range : suspects)
            for (std::size_t i = range.first; i < range.end; ++i)
                if (sent[i].is_payload())
                    changes.set_kind(i, byte_kind::command);
    }
    if (!changes.empty())
        shop.offer({finding_code::cmd_sent_as_data,
                    unmistakable ? evidence::strong : evidence::weak,
                    {changes.first_place(),
                     fmt::format("{} looks like {}, but was sent as picture data, {}", opening_of(first),
                                 first.size() > 2 ? "commands" : "a command", as_data(sent)),
                     fmt::format("Send commands {}.", as_commands(sent))},
                    changes});
}

} // namespace oledsim
