// An init that did not arrive, was undone, or lacks something.
#include "model/base/text.h"
#include "model/checks/argument_rules.h"
#include "model/core/describe.h"
#include "model/diagnosis/content.h"
#include "model/diagnosis/repair.h"

#include <fmt/format.h>

#include <set>
#include <utility>

namespace oledsim {
namespace {

/// Whether the last argument of `cmd` is more likely the next opcode.
bool swallowed_an_opcode(const scene& sent, const command& cmd) {
    if (cmd.expected == 0 || cmd.expected > 2 || sent.part().argument_kind() == byte_kind::data)
        return false;
    const int value = cmd[cmd.expected - 1];
    const opcode_entry next = sent.part().opcodes[value];
    // The others restore what a reset has set already, or are too common as arguments.
    if (next.arguments == 0 && next.what != op::display_on && value != 0xA1 && value != 0xC8)
        return false;
    if ((cmd.what == op::clock && value == 0x81) || (cmd.what == op::phases && value < 0x80))
        return false;
    registers after{sent.part()};
    execute(sent.part(), cmd, after);
    const bool takes_any_value = cmd.what == op::contrast || cmd.what == op::clock || cmd.what == op::phases;
    return takes_any_value ? !sent.has(next.what)
                           : judge_arguments(sent.part(), cmd, after).has_value() ||
                                 (value >= 0x80 && !sent.has(next.what));
}

/// Calls `visit` with the index of each item, whether the chip is listening, and whether the item resets it.
template <class Visit>
void follow_power(const scene& sent, const Visit& visit) {
    auto rails = sent.all.rails.begin();
    bool powered = is_on(sent.all.starting_rails[rail::vdd]);
    bool in_reset = false;
    for (std::size_t i = 0; i < sent.all.items.size(); ++i) {
        const bool listened = powered && !in_reset;
        if (sent[i].what == item_kind::rails)
            powered = is_on((*rails++)[rail::vdd]);
        in_reset =
            sent[i].what == item_kind::reset_falls || (in_reset && sent[i].what != item_kind::reset_rises);
        visit(i, powered && !in_reset, listened && !(powered && !in_reset));
    }
}

} // namespace

void mend_unheard_bytes(workshop& shop) {
    const finding_code code = shop.raised_or(finding_code::power_bus_unpowered, finding_code::reset_traffic);
    if (!shop.raises(code))
        return;
    const scene& sent = shop.sent;
    draft changes{sent};
    std::vector<std::size_t> waiting;
    byte_string lost;
    const auto resend = [&](std::size_t at) {
        for (const std::size_t i : std::exchange(waiting, {}))
            changes.insert(at, sent[i].what == item_kind::data ? byte_kind::data : byte_kind::command,
                           {sent[i].value});
    };
    bool listens_at_the_end = true;
    follow_power(sent, [&](std::size_t i, bool listening, bool /*resets*/) {
        listens_at_the_end = listening;
        if (sent[i].is_payload() && !listening) {
            waiting.push_back(i);
            lost.push_back(sent[i].value);
            changes.remove({i, i + 1});
        } else if (sent[i].is_payload()) {
            resend(i);
        }
    });
    if (listens_at_the_end)
        resend(sent.all.items.size());
    if (lost.empty())
        return;
    const std::string all = fmt::format(
        " {:02X} ", fmt::join(lost.data(), lost.data() + std::min<std::size_t>(lost.size(), 64), " "));
    std::vector<std::string> vital;
    for (const std::string_view command : {sent.part().pump.enable_command, std::string_view{"AF"}})
        if (!command.empty() && contains(all, fmt::format(" {} ", command)))
            vital.emplace_back(command);
    const bool unpowered = code == finding_code::power_bus_unpowered;
    shop.offer({code,
                evidence::certain,
                {changes.first_place(),
                 fmt::format("{}{} came while {}, and {} lost", count_of(lost.size(), "byte"),
                             vital.empty() || lost.size() < 3 ? "" : ", " + list_of(vital) + " among them,",
                             unpowered ? "VDD was off" : "RES# was low", lost.size() == 1 ? "is" : "are"),
                 unpowered ? "Switch VDD on before the first byte."
                           : "Send nothing until RES# is high. On a board that resets itself, wait about 100 "
                             "ms after VDD."},
                changes,
                true});
}

void mend_undone_init(workshop& shop) {
    const scene& sent = shop.sent;
    if (!shop.has_symptoms())
        return;
    // The last reset that undid some set-up, and the commands since the one before it.
    std::optional<std::size_t> undone_at;
    std::vector<const sent_command*> init;
    std::vector<const sent_command*> since;
    auto next = sent.commands.begin();
    follow_power(sent, [&](std::size_t i, bool /*listening*/, bool resets) {
        for (; next != sent.commands.end() && next->last <= i; ++next)
            since.push_back(&*next);
        if (resets && std::count_if(since.begin(), since.end(),
                                    [](const sent_command* c) { return is_setup(c->cmd.what); }) >= 2) {
            undone_at = i;
            init = std::exchange(since, {});
        }
    });
    if (!undone_at)
        return;
    std::set<op> done;
    for (const sent_command* each : since)
        done.insert(each->cmd.what);
    if (std::count_if(done.begin(), done.end(), is_setup) > 2)
        return;
    std::size_t at = *undone_at;
    while (at < sent.all.items.size() && !sent[at].is_on_the_bus())
        ++at;
    draft changes{sent};
    std::set<op> resent;
    for (const sent_command* each : init)
        if (const op what = each->cmd.what;
            (is_setup(what) || what == op::address_mode || what == op::iref) && resent.insert(what).second) {
            byte_string bytes(1 + each->cmd.received, each->cmd.opcode);
            std::copy_n(each->cmd.arguments.begin(), each->cmd.received, bytes.begin() + 1);
            changes.insert_command(at, bytes);
        }
    const bool by_reset = sent[*undone_at].what == item_kind::reset_falls;
    // If nothing follows, panel.never_on has said it all.
    if (at < sent.all.items.size())
        shop.offer(
            {finding_code::reset_init_lost,
             evidence::weak,
             {sent[*undone_at].where,
              fmt::format(
                  "{} undid the init, and the driver goes on after the {} without sending the init again",
                  by_reset ? "RES#" : "switching VDD off", by_reset ? "reset" : "power cycle"),
              {}},
             changes});
}

void mend_missing_argument(workshop& shop) {
    if (!shop.has_symptoms())
        return;
    const scene& sent = shop.sent;
    std::set<int> tried;
    for (const sent_command& suspect : sent.commands) {
        const command& cmd = suspect.cmd;
        if (tried.size() == 6 || !swallowed_an_opcode(sent, cmd) || !tried.insert(cmd.opcode).second)
            continue;
        const int swallowed = cmd[cmd.expected - 1];
        draft changes{sent};
        for (const sent_command& each : sent.commands)
            if (each.cmd.opcode == cmd.opcode && each.cmd[cmd.expected - 1] == swallowed)
                changes.insert_commands(each.last, {plain_argument(sent.part(), cmd)});
        const op meant = sent.part().opcodes[swallowed].what;
        shop.offer({meant == op::display_on
                        ? shop.raised_or(finding_code::panel_never_on, finding_code::cmd_incomplete)
                        : finding_code::cmd_incomplete,
                    evidence::weak,
                    {sent[suspect.at].where,
                     fmt::format("an argument is missing, so {:02X} was taken as an argument of {:02X} ({}), "
                                 "and the {} command never ran",
                                 swallowed, cmd.opcode, purpose_of(cmd.what),
                                 meant == op::display_on ? "display-on" : purpose_of(meant)),
                     fmt::format("Give {:02X} its {}, such as {:02X}, before {:02X}.", cmd.opcode,
                                 cmd.expected == 1 ? "argument" : "second argument",
                                 plain_argument(sent.part(), cmd), swallowed)},
                    changes});
    }
}

void mend_lock(workshop& shop) {
    if (!shop.raises(finding_code::cmd_locked))
        return;
    draft changes{shop.sent};
    const chip& part = shop.sent.part();
    const registers at_reset{part};
    for (const sent_command& each : shop.sent.commands) {
        if (each.cmd.what == op::lock)
            changes.set_value(each.last, 0x12);
        else if (is_refused(part, at_reset, each.cmd))
            changes.insert_command(each.at, {0xFD, 0xB1});
    }
    shop.offer({finding_code::cmd_locked, evidence::certain, {}, changes});
}

void mend_display_on(workshop& shop) {
    if (!shop.raises(finding_code::panel_never_on) || shop.sent.runs.empty() || shop.sent.has(op::display_on))
        return;
    draft changes{shop.sent};
    changes.insert_commands(shop.sent.all.items.size(), {0xAF});
    shop.offer({finding_code::panel_never_on, evidence::certain, {}, changes});
}

void mend_pump(workshop& shop) {
    const scene& sent = shop.sent;
    if (!shop.raises(finding_code::power_no_panel_supply) || !sent.part().has_pump())
        return;
    const auto words = split(sent.part().pump.enable_command);
    draft changes{sent};
    changes.set_register({*parse_hex_byte(words[0]), *parse_hex_byte(words[1])});
    shop.offer({finding_code::power_no_panel_supply, evidence::certain, {}, changes});
}

void mend_rows(workshop& shop) {
    const finding_code code = shop.raised_or(finding_code::panel_com_pins, finding_code::panel_mux);
    if (!shop.raises(code))
        return;
    const module_spec& spec = *shop.sent.bed.spec;
    draft changes{shop.sent};
    const registers wanted = fitted_to_glass(spec, shop.sent.last);
    if (code == finding_code::panel_com_pins)
        changes.set_register(command_for(op::pin_config, *spec.part, wanted));
    if (code == finding_code::panel_mux || shop.sent.last.mux != wanted.mux)
        for (const op what : {op::mux, op::offset})
            changes.set_register(command_for(what, *spec.part, wanted));
    shop.offer({code, evidence::certain, {}, changes});
}

} // namespace oledsim
