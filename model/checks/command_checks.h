// Watches the byte stream: the cmd.* findings, ram.write_while_scrolling and ram.no_write_command.
#pragma once

#include "model/checks/finding.h"
#include "model/core/controller.h"

namespace oledsim {

/// What an opcode that `part` lacks means on the first other chip of its generation that has it.
struct foreign_opcode {
    /// Null if no chip has it.
    const chip* owner = nullptr;
    opcode_entry meant;
};

foreign_opcode find_foreign(const chip& part, std::uint8_t opcode);

class command_checks {
public:
    command_checks(const controller& state, finding_log& log) : state_{&state}, log_{&log} {}

    /// Whether the pauses between commands are the real ones.
    void trust_times(bool trusted) { times_trusted_ = trusted; }

    void before_command_byte(const origin& where, byte_use use);
    /// `done` is what controller::write returned.
    void after_command_byte(const command* done);
    void before_data(const origin& where) {
        if (stray_ || state_->unfinished() != nullptr || !state_->ram_is_open() || state_->regs().scrolling)
            report_data(where);
    }
    /// A data byte that is neither an argument nor for RAM.
    void drop_data(const origin& where);
    void before_ram_read(const origin& where);
    /// The decoder is about to lose its place; `reason` says why: "RES# fell".
    void interrupt(std::string_view reason);
    /// Reports an unknown opcode whose intended arguments will not come any more.
    void close_stray();
    void finish();

    /// Where the command that is being read, or was read last, began.
    const origin& opcode_origin() const { return opcode_at_; }

private:
    /// An unknown opcode, and the bytes after it that another chip would take as its arguments.
    struct stray_command : foreign_opcode {
        origin where;
        std::uint8_t opcode = 0;
        int bytes_seen = 0;
        /// Each argument that did something, with the state just after it.
        std::vector<std::string> effects;
    };

    void open_stray(const command& cmd);
    void follow_stray(const command* done);
    occurrence explain(const stray_command& stray) const;
    void report_data(const origin& where);
    void report_unfinished(std::string_view what_happened);
    void report_locked(const origin& where);
    void check_ram_access(const origin& where, std::string_view verb);

    const controller* state_;
    finding_log* log_;
    origin opcode_at_;
    bool times_trusted_ = true;
    bool was_locked_ = false;
    picoseconds scroll_free_at_{};
    bool unfinished_reported_ = false;
    /// Since the last opcode.
    int dropped_ = 0;
    origin table_at_;
    std::optional<stray_command> stray_;
};

} // namespace oledsim
