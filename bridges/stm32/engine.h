// Unicorn as a Cortex-M. It runs the instructions, but has no exceptions, so their entry and return are here
// (Armv7-M Architecture Reference Manual, B1.5.6 to B1.5.8).
#pragma once

#include "bridges/stm32/memory.h"
#include "bridges/stm32/nvic.h"

#include <unicorn/unicorn.h>

namespace oledsim::stm32 {

/// R0 to R12, SP, LR and xPSR.
using register_file = std::array<std::uint32_t, 16>;

class engine {
public:
    engine(core_model model, memory& memories);
    engine(const engine&) = delete;
    engine& operator=(const engine&) = delete;
    ~engine();

    uc_engine* handle() const { return handle_; }
    /// Gives the core the rest of the RAM that has this address. False if there is no more.
    bool reach(address at);
    std::uint32_t get(uc_arm_reg which) const;
    void set(uc_arm_reg which, std::uint32_t value);
    /// R0 to R14.
    std::uint32_t general(unsigned number) const;
    register_file registers() const;
    interrupt_masks masks() const;

    /// Stacks the registers, to go on at `resume_at`, and returns where. Nothing if the stack is outside RAM.
    std::optional<address> enter(exception which, address resume_at);

    struct resumption {
        address frame;
        address at;
        exception running;
    };
    /// `code` is the EXC_RETURN that the handler jumped to.
    std::optional<resumption> leave(std::uint32_t code);

private:
    /// Unicorn takes note of a change of mode only at a write of this register.
    void refresh_mode() { set(UC_ARM_REG_CPSR, get(UC_ARM_REG_CPSR)); }

    memory& memories_;
    uc_engine* handle_ = nullptr;
};

} // namespace oledsim::stm32
