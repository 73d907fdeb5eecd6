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
        const opcode_entry entry = other.opcodes[opcode];
        if (&other != &part && entry.what != op::unknown &&
            (entry.what != op::page || (opcode & 0x0F) < other.pages()))
            return {&other, entry};
    }
    return {};
}

void command_checks::before_command_byte(const origin& where) {
    if (state_->unfinished() == nullptr) {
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
    if (was_locked_ && cmd.what != op::lock) {
        report_locked(opcode_at_);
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
    if (is_addressing(stray.meant.what)) {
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
    if (state_->regs().locked) {
        report_locked(where);
    } else if (state_->regs().scrolling) {
        log_->add(finding_code::ram_write_while_scrolling, 0, [&] {
            return occurrence{where,
                              fmt::format("RAM was written at page {}, column {} while scrolling was active",
                                          state_->regs().page.at, state_->regs().column.at),
                              {}};
        });
    }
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
    log_->add(finding_code::cmd_incomplete, cmd->opcode, [&] {
        return occurrence{
            opcode_at_,
            fmt::format("{:02X} ({}) takes {} on the {}, but had {} when {}", cmd->opcode,
                        purpose_of(cmd->what), count_of(cmd->expected, "argument"), state_->part().name,
                        cmd->received == 0 ? "none" : fmt::format("only {}", cmd->received), what_happened),
            fmt::format("Send {} after {}.", count_of(cmd->expected - cmd->received, "more command byte"),
                        to_text(*cmd))};
    });
}

void command_checks::report_locked(const origin& where) {
    log_->add(finding_code::cmd_locked, 0, [&] {
        return occurrence{where, "the chip is locked by FD, so it ignores commands and data", {}};
    });
}

} // namespace oledsim
