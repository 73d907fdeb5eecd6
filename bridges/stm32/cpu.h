// Runs the core on the rig's time: counts its cycles, leads its accesses to the units, and interrupts it.
#pragma once

#include "bridges/stm32/chip.h"
#include "bridges/stm32/idle_watch.h"

#include <deque>

namespace oledsim::stm32 {

struct crash {
    std::string cause;
    bool by_undefined_instruction = false;
};

class cpu {
public:
    /// Starts from reset, at the rig's present time.
    explicit cpu(chip& units);
    cpu(const cpu&) = delete;
    cpu& operator=(const cpu&) = delete;
    ~cpu();

    /// Returns early at a crash, and when the firmware asks for a reset.
    void run_until(picoseconds time);
    const std::optional<crash>& crashed() const { return crash_; }
    bridge::idle_loop whereabouts();

private:
    struct window {
        cpu* owner;
        address base;
    };
    /// Why Unicorn was stopped.
    enum class pause : std::uint8_t { none, between_blocks, trap };

    void add_hooks();
    picoseconds now() const;
    /// The count of half cycles at `time`, rounded up.
    std::uint64_t count_at(picoseconds time) const;
    void follow_pace();

    const block& block_at(address start, std::uint32_t size);
    void on_block(address start, std::uint32_t size);
    /// False if Unicorn must stop before the block at `next`.
    bool attend(const block& last, address next);
    void watch_for_idleness(const block& last, address next);
    void set_deadline();
    /// Puts the time at the instruction that makes this access.
    void begin_access(address at, bool stores);
    void end_access();

    void execute();
    void handle_trap();
    void take_interrupts();
    void return_from_handler();
    void sleep();
    void jump(address to);

    chip& chip_;
    bridge::rig& board_;
    engine engine_;
    std::deque<window> windows_;

    core_pace pace_;
    cycle_range taken_branch_;
    std::unordered_map<address, block> blocks_;
    std::vector<const block*> recent_blocks_;
    /// The block that is running; `between_` while none is, and its end is then where to go on.
    const block* block_ = &between_;
    block between_;
    std::size_t accesses_done_ = 0;
    address instruction_ = 0;

    /// A block is counted as it begins, so during an access some of this is still ahead.
    cycle_range spent_;
    cycle_range ahead_;
    /// As of the last change of the clock.
    cycle_range base_spent_;
    picoseconds base_time_{};
    picoseconds base_leeway_{};
    double half_cycle_ = 0;
    picoseconds end_{};
    std::uint64_t deadline_ = 0;

    pause pause_ = pause::none;
    std::uint32_t trap_ = 0;
    exception running_ = exception::none;
    bool sleeping_ = false;
    bool event_ = false;
    std::optional<crash> crash_;
    /// By the address of the frame, so that each task of an RTOS gets its own back.
    std::unordered_map<address, bridge::call_stack> interrupted_stacks_;

    idle_watch watch_{engine_, chip_.memories};
    bridge::idle_backoff backoff_;
    std::uint64_t next_watch_ = 0;
    picoseconds quiet_until_{};
    std::optional<bridge::idle_loop> idle_;
    std::optional<address> polled_;
};

} // namespace oledsim::stm32
