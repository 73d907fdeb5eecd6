// One STM32 from reset on: its units, and the buses that lead to them.
#pragma once

#include "bridges/common/processor.h"
#include "bridges/stm32/memory.h"
#include "bridges/stm32/nvic.h"

namespace oledsim::stm32 {

class chip;
class gpio;
class dma_request;

/// How many bytes one access moves.
enum class width : std::uint8_t { byte = 1, half = 2, word = 4 };

constexpr bool has_bit(std::uint32_t value, unsigned bit) {
    return (value >> bit & 1) != 0;
}
constexpr std::uint32_t field(std::uint32_t value, unsigned lowest, unsigned count) {
    return value >> lowest & ((1U << count) - 1);
}
constexpr std::uint32_t flag_if(bool condition, std::uint32_t flag) {
    return condition ? flag : 0;
}

/// What a firmware that keeps reading a register is waiting for.
struct awaited_register {
    std::string name;
    /// Why it will not come, if that is certain.
    std::string reason{};
};

/// A block of registers. As it stands, they hold what is written.
class unit {
public:
    unit(chip& owner, const unit_spec& description) : spec{description}, chip_{owner} {}
    unit(const unit&) = delete;
    unit& operator=(const unit&) = delete;
    virtual ~unit() = default;

    /// Offsets are multiples of 4. A narrow write comes merged with the rest of what reg() holds.
    virtual std::uint32_t read(address offset, width /*size*/) { return reg(offset); }
    virtual void write(address offset, std::uint32_t value, width /*size*/) { reg(offset) = value; }
    virtual void reset() { registers_ = {}; }
    virtual void clocks_changed() {}
    /// Nothing if the wait is only a delay.
    virtual std::optional<awaited_register> awaited(address offset) const;

    std::uint32_t& reg(address offset) { return registers_[offset / 4 % registers_.size()]; }
    std::uint32_t reg(address offset) const { return registers_[offset / 4 % registers_.size()]; }

    const unit_spec& spec;

protected:
    /// By its place in the spec; the last serves for any beyond.
    interrupt_line line(std::size_t index) const;
    picoseconds now() const;
    hertz clock() const;
    std::string name() const { return std::string{spec.name}; }

    chip& chip_;

private:
    std::array<std::uint32_t, 256> registers_{};
};

struct clock_tree {
    hertz system;
    keyed_array<bus, hertz, 5> of;
};

/// What the units need of the processor.
struct core_hooks {
    /// A read has had a side effect, or has given a value that changes by itself.
    std::function<void()> disturb;
    std::function<void()> pace_changed;
    std::function<exception()> running;
};

class chip {
public:
    chip(const family& kind, memory& memories, bridge::rig& rig, std::optional<hertz> given_crystal);
    chip(const chip&) = delete;
    chip& operator=(const chip&) = delete;
    ~chip();

    /// For anything but memory, bit-band aliases included.
    std::uint32_t read(address at, width size);
    void write(address at, std::uint32_t value, width size);
    /// How many core cycles one cycle of the bus to `at` takes; 0 if that is as fast as memory.
    unsigned slowness_at(address at) const;
    std::optional<awaited_register> awaited(address at) const;

    /// Null if there is none.
    unit* unit_at(address at) const;
    unit* unit_of(unit_kind kind) const;
    bool is_clocked(const unit_spec& spec) const;
    void set_clocks(const clock_tree& tree);
    /// The place of the code that hands a unit a word. DMA and handlers only carry on what another place
    /// began.
    bridge::place_id sender() const;

    const family& kind;
    memory& memories;
    bridge::rig& board;
    std::optional<hertz> crystal;

    nvic interrupts;
    core_hooks core;
    clock_tree clocks;
    unsigned wait_states = 0;
    address vector_table = 0;
    bool reset_requested = false;
    bool sleeps_on_exit = false;
    bool dma_is_moving = false;
    /// The crystal that the clocks rest on, where nobody gave it.
    std::optional<hertz> guessed_crystal;
    /// Sees every access.
    std::function<void(address)> spy;

    std::unique_ptr<gpio> pins;
    std::vector<dma_request*> dma_requests;
    std::vector<std::unique_ptr<unit>> units;

private:
    void add(std::unique_ptr<unit> made, address size);
    std::string why_unclocked(const unit_spec& spec) const;

    /// By address, in steps of 256 bytes.
    std::unordered_map<address, unit*> map_;
    unit* rcc_ = nullptr;
    /// For addresses that no unit has.
    std::unordered_map<address, std::uint32_t> elsewhere_;
};

using unit_maker = std::unique_ptr<unit>(chip& owner, const unit_spec& spec);
unit_maker make_rcc, make_flash, make_port, make_pin_selector, make_exti, make_i2c_with_ccr,
    make_i2c_with_timingr, make_spi, make_usart, make_dma, make_timer, make_adc, make_rtc, make_plain;
/// SysTick, the NVIC's registers, the system control block, the cycle counter and the trace port.
std::vector<std::unique_ptr<unit>> make_core_units(chip& owner);

} // namespace oledsim::stm32
