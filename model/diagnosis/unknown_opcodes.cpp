// The commands of other chips.
#include "model/checks/command_checks.h"
#include "model/diagnosis/repair.h"

namespace oledsim {
namespace {

/// Calls `visit` with what each unknown opcode was meant as, and the items of the opcode and its arguments.
template <class Visit>
void for_each_unknown(const scene& sent, std::optional<std::uint8_t> only, const Visit& visit) {
    std::size_t next = 0;
    for (const sent_command& each : sent.commands) {
        if (each.cmd.what != op::unknown || each.at < next)
            continue;
        const opcode_entry meant = find_foreign(sent.part(), each.cmd.opcode).meant;
        std::vector<std::size_t> items;
        for (next = each.at; next < sent.all.items.size() && items.size() <= meant.arguments &&
                             sent[next].what != item_kind::data;
             ++next)
            if (sent[next].what == item_kind::command)
                items.push_back(next);
        if (only.value_or(each.cmd.opcode) == each.cmd.opcode)
            visit(meant.what, items);
    }
}

} // namespace

void strip_unknown(const scene& sent, draft& changes, std::optional<std::uint8_t> only) {
    for_each_unknown(sent, only, [&](op /*meant*/, const std::vector<std::size_t>& items) {
        for (const std::size_t at : items)
            changes.remove({at, at + 1});
    });
}

bool unknown_was_meant_to_show(const scene& sent, std::optional<std::uint8_t> only) {
    bool shows = false;
    for_each_unknown(sent, only, [&](op meant, const std::vector<std::size_t>& items) {
        const int argument = sent[items.back()].value;
        shows = shows || meant == op::scroll_start || meant == op::scroll_one_column ||
                (meant == op::fade && (argument & 0x20) != 0) || (meant == op::zoom && argument == 1);
    });
    return shows;
}

} // namespace oledsim
