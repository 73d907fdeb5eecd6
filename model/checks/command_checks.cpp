#include "model/checks/command_checks.h"

#include "model/base/text.h"
#include "model/checks/argument_rules.h"
#include "model/core/describe.h"

#include <fmt/format.h>
#include <utility>

namespace oledsim {
namespace {

bool is_addressing(op what) {
    return what == op::address_mode || what == op::column_window || what == op::page_window;
}

/// Reads on from "its argument 14 ...".
std::string stray_effect(const command& cmd, const controller& after) {
    switch (cmd.what) {
    case op::unknown:
    case op::nop: return to_text(cmd) + " did nothing";
    case op::column_low:
    case op::column_high:
        return fmt::format("{} moved the column to {}", to_text(cmd), after.regs().column.at);
    case op::start_line:
        return fmt::format("{} set the start line to {}", to_text(cmd), after.regs().start_line);
    default: return fmt::format("{} ran as \"{}\"", to_text(cmd), describe(cmd, after));
    }
}

} // namespace

foreign_opcode find_foreign(const chip& part, std::uint8_t opcode) {
    for (const chip& other : all_chips()) {
        opcode_entry entry = other.opcodes[opcode];
        // Arguments that go as data cannot run as commands.
        if (part.argument_kind() == byte_kind::data || other.argument_kind() == byte_kind::data)
            entry.arguments = 0;
        if (&other != &part && other.graded.has_value() == part.graded.has_value() &&
            entry.what != op::unknown && (entry.what != op::page || (opcode & 0x0F) < other.pages()))
            return {&other, entry};
    }
    return {};
}

void command_checks::before_command_byte(const origin& where, byte_use use) {
    if (use == byte_use::opcode) {
        report_unfinished("the next command byte came");
        dropped_ = 0;
        opcode_at_ = where;
        unfinished_reported_ = false;
    }
    was_locked_ = state_->regs().locked;
}

void command_checks::after_command_byte(const command* done) {
    if (stray_) {
        follow_stray(done);
        return;
    }
    if (done == nullptr)
        return;
    const command& cmd = *done;
    if (cmd.what == op::grey_table)
        table_at_ = opcode_at_;
    if (was_locked_ && cmd.what != op::lock) {
        report_locked(opcode_at_);
    } else if (is_refused(state_->part(), state_->regs(), cmd)) {
        log_->add(finding_code::cmd_locked,
                  {opcode_at_,
                   fmt::format("{} ({}) is refused: the {} takes it only after FD B1", to_text(cmd),
                               purpose_of(cmd.what), state_->part().name),
                   "Send FD B1 at the start of the init."},
                  cmd.opcode);
    } else if (cmd.what == op::unknown) {
        open_stray(cmd);
    } else if (const auto fault = judge_arguments(state_->part(), cmd, state_->regs())) {
        log_->add(fault->code, {opcode_at_, to_text(cmd) + ": " + fault->problem, fault->fix}, cmd.opcode);
    } else if (cmd.what == op::scroll_one_column && times_trusted_ &&
               state_->now() <
                   std::exchange(scroll_free_at_, state_->now() + 2 * period_of(state_->frame_rate()))) {
        log_->add(
            finding_code::cmd_too_soon,
            {opcode_at_,
             fmt::format("{:02X} came less than two frames after the last one-column scroll", cmd.opcode),
             fmt::format("Wait at least {} between them.", to_text(2 * period_of(state_->frame_rate())))});
    }
}

void command_checks::open_stray(const command& cmd) {
    stray_ = stray_command{find_foreign(state_->part(), cmd.opcode), opcode_at_, cmd.opcode, 0, {}};
    if (stray_->meant.arguments == 0)
        close_stray();
}

void command_checks::follow_stray(const command* done) {
    const command* started = state_->unfinished();
    if (done != nullptr)
        stray_->effects.push_back(stray_effect(*done, *state_));
    if (++stray_->bytes_seen < stray_->meant.arguments)
        return;
    if (started != nullptr)
        stray_->effects.push_back(fmt::format("{:02X} began a {} command that swallows what follows",
                                              started->opcode, purpose_of(started->what)));
    close_stray();
}

void command_checks::close_stray() {
    if (!stray_)
        return;
    // A loop over too many pages is one mistake.
    log_->add(finding_code::cmd_unknown, stray_->meant.what == op::page ? 0xB0 : stray_->opcode,
              [&] { return explain(*stray_); });
    stray_.reset();
}

occurrence command_checks::explain(const stray_command& stray) const {
    const chip& part = state_->part();
    occurrence text{stray.where, fmt::format("{:02X} is not an {} command", stray.opcode, part.name), {}};
    if (stray.effects.empty()) {
        text.message += " and did nothing";
    } else {
        text.message +=
            fmt::format(", so its argument{} {}",
                        stray.effects.size() == 1 ? "" : "s ran as commands:", list_of(stray.effects));
    }
    if (stray.owner == nullptr) {
        text.fix = "Remove it. If it was meant as an argument or as picture data, look at the byte before it "
                   "and at D/C#.";
        return text;
    }
    text.message +=
        fmt::format("; it is the {}'s {} command", stray.owner->name, purpose_of(stray.meant.what));
    if (is_addressing(stray.meant.what) && !part.graded) {
        text.message +=
            fmt::format(". This looks like {} code, and this chip has no horizontal mode", stray.owner->name);
        text.fix =
            "Remove 20, 21 and 22 with their arguments, and write one page at a time: B0 + page, the two "
            "column commands, then the data.";
    } else if (stray.meant.what == op::page) {
        text.fix =
            fmt::format("Stop at page {}, the last one here.", pages_in(part, state_->regs().mode) - 1);
    } else {
        text.fix = stray.meant.arguments == 0
                       ? fmt::format("Remove {:02X}.", stray.opcode)
                       : fmt::format("Remove {:02X} and its {}.", stray.opcode,
                                     stray.meant.arguments == 1 ? "argument" : "arguments");
    }
    return text;
}

void command_checks::report_data(const origin& where) {
    close_stray();
    report_unfinished("picture data arrived");
    check_ram_access(where, "written");
}

void command_checks::check_ram_access(const origin& where, std::string_view verb) {
    const chip& part = state_->part();
    const registers& regs = state_->regs();
    if (regs.locked) {
        report_locked(where);
    } else if (!state_->ram_is_open()) {
        log_->add(finding_code::cmd_locked,
                  {where, fmt::format("RAM cannot be {} while the VDD regulator is off", verb),
                   "Send AB 01 first."},
                  0xAB);
    } else if (regs.scrolling && (!part.graded || part.graded->scroll.forbids_access)) {
        log_->add(finding_code::ram_write_while_scrolling, 0, [&] {
            return occurrence{where,
                              fmt::format("RAM was {} at {} while scrolling was active", verb,
                                          pointer_text(part, regs.page.at, regs.column.at)),
                              {}};
        });
    }
}

void command_checks::before_ram_read(const origin& where) {
    if (state_->part().has(op::read_ram) && state_->regs().graded.access != ram_access::read &&
        !state_->regs().locked)
        log_->add(finding_code::ram_no_write_command,
                  {where, "RAM was read without 5D before it", "Send 5D after the window."}, 1);
    else
        check_ram_access(where, "read");
}

void command_checks::drop_data(const origin& where) {
    if (state_->regs().locked)
        return report_locked(where);
    // A few bytes after a setting are more likely arguments for another revision of the chip.
    constexpr int most_surplus = 4;
    const command& last = state_->last_command();
    const bool is_first_byte = last.what == op::unknown && last.opcode == 0;
    const bool invites_pixels =
        last.what == op::column_window || last.what == op::row_window || last.what == op::read_ram;
    if (++dropped_ == (is_first_byte || invites_pixels ? 1 : most_surplus + 1))
        log_->add(finding_code::ram_no_write_command, 0, [&] {
            return occurrence{where,
                              fmt::format("picture data came {}without 5C, and is dropped",
                                          is_first_byte ? "" : fmt::format("after {:02X} and ", last.opcode)),
                              {}};
        });
    else if (dropped_ == 1 && last.what != op::unknown)
        log_->add(finding_code::cmd_off_datasheet, last.opcode, [&] {
            return occurrence{where,
                              fmt::format("{:02X} takes {}, and more data is dropped", last.opcode,
                                          count_of(last.expected, "argument")),
                              {}};
        });
}

void command_checks::finish() {
    if (state_->regs().graded.next_pulses)
        log_->add(finding_code::cmd_grey_table,
                  {table_at_, "the table of B8 is never put to use", "Send the command 00 after the table."});
}

void command_checks::interrupt(std::string_view reason) {
    close_stray();
    report_unfinished(reason);
}

void command_checks::report_unfinished(std::string_view what_happened) {
    const command* cmd = state_->unfinished();
    if (cmd == nullptr || unfinished_reported_)
        return;
    unfinished_reported_ = true;
    const bool as_data = state_->part().argument_kind() == byte_kind::data;
    log_->add(cmd->what == op::grey_table ? finding_code::cmd_grey_table : finding_code::cmd_incomplete,
              cmd->opcode, [&] {
                  return occurrence{
                      opcode_at_,
                      fmt::format(
                          "{:02X} ({}) takes {} on the {}, but had {} when {}", cmd->opcode,
                          purpose_of(cmd->what), count_of(cmd->expected, "argument"), state_->part().name,
                          cmd->received == 0 ? "none" : fmt::format("only {}", cmd->received), what_happened),
                      fmt::format("Send {} after {}.",
                                  count_of(cmd->expected - cmd->received,
                                           as_data ? "more data byte" : "more command byte"),
                                  to_text(*cmd))};
              });
}

void command_checks::report_locked(const origin& where) {
    log_->add(finding_code::cmd_locked, 0, [&] {
        return occurrence{where, "the chip is locked by FD, so it ignores commands and data", {}};
    });
}

} // namespace oledsim
