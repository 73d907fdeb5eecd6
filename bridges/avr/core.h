// A simavr core on the rig's time, with C++ handlers for its registers.
#pragma once

#include "bridges/avr/parts.h"

#include <sim_avr.h>
#include <sim_io.h>

namespace oledsim::avr {

using cycles = avr_cycle_count_t;

/// What to tell of a firmware that keeps reading a register.
struct register_note {
    /// Empty for a timer's, since to wait for that is only a delay.
    std::string name;
    /// Why it will not change, or nothing.
    std::function<std::string()> reason{};
};

class core {
public:
    /// Throws input_error.
    core(const bridge::job& code, const std::string& part, hertz clock, bridge::rig& board);
    core(const core&) = delete;
    core& operator=(const core&) = delete;
    ~core();

    void run_until(picoseconds time);
    bridge::idle_loop whereabouts();

    avr_t* raw() const { return avr_; }
    std::uint8_t& data(io_address address) const { return avr_->data[address]; }
    bool in_handler() const { return avr_->interrupts.running_ptr > 0 && avr_->sreg[S_I] == 0; }
    /// simavr's units of one kind: "port", "twi", "spi".
    template <class Unit>
    std::vector<Unit*> units(std::string_view kind) const {
        std::vector<Unit*> found;
        for (avr_io_t* io = avr_->io_port; io != nullptr; io = io->next)
            if (io->kind == kind)
                found.push_back(reinterpret_cast<Unit*>(io));
        return found;
    }

    picoseconds now() const { return time_of(avr_->cycle); }
    /// When the write that is being made takes effect.
    picoseconds after_write() const { return time_of(avr_->cycle + 1); }
    /// Rounded up, so that no rounding breaks a limit.
    picoseconds length_of(cycles count) const;
    void divide_clock(unsigned divider);

    using write_handler = std::function<void(std::uint8_t)>;
    /// Puts `handler` in the place of simavr's own, and returns that.
    write_handler on_write(io_address address, write_handler handler);
    /// Likewise. The firmware reads what data() holds after it.
    void on_read(io_address address, std::function<void()> handler);
    void describe(io_address address, register_note note) { notes_[address] = std::move(note); }
    /// Calls `on_port_change` once the instruction is over.
    void note_port_write() {
        ports_written_ = true;
        deadline_ = 0;
    }
    /// Something has happened that no register shows, so the loop that did it is not idle.
    void disturb() { disturbed_ = true; }
    /// As the watchdog does it, before the next instruction.
    void request_reset() {
        reset_due_ = true;
        deadline_ = 0;
    }

    std::function<void()> on_port_change;
    std::vector<std::function<void()>> on_reset;

private:
    struct register_slot {
        core* owner = nullptr;
        write_handler write;
        std::function<void()> read;
        /// Its value changes with no event to tell.
        bool is_counter = false;
    };

    void load(const bridge::job& code, const std::string& part);
    void wrap_registers();
    picoseconds time_of(cycles cycle) const;
    cycles cycle_at(picoseconds time) const;
    unsigned opcode() const;
    void step();
    void attend();
    void look_for_idle_loop(picoseconds end);
    void pass_idle_time(cycles lap, picoseconds end);

    bridge::rig& board_;
    avr_t* avr_ = nullptr;
    std::uint64_t source_hertz_;
    unsigned divider_ = 1;
    /// When the divider last changed.
    cycles base_cycle_ = 0;
    picoseconds base_time_{};

    std::vector<register_slot> registers_;
    std::map<io_address, register_note> notes_;
    /// The cycle at which something other than an instruction is due.
    cycles deadline_ = 0;
    bool ports_written_ = false;
    bool reset_due_ = false;
    bool crashed_ = false;
    std::uint32_t pc_ = 0;

    bridge::idle_backoff backoff_;
    cycles next_look_ = 0;
    bool disturbed_ = false;
    bool interrupted_ = false;
    io_address last_read_ = 0;
    std::vector<std::uint8_t> before_;
    std::optional<bridge::idle_loop> idle_;
    /// The register that the idle loop reads, or 0.
    io_address polled_ = 0;
};

} // namespace oledsim::avr
