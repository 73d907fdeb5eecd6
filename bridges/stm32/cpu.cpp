#include "bridges/stm32/cpu.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace oledsim::stm32 {
namespace {

/// The bit-band alias of RAM; the units, their alias and external memory; and the core's own.
constexpr std::array<address_range, 3> unit_windows{
    {{0x2200'0000, 0x0200'0000}, {0x4000'0000, 0x7000'0000}, {0xE000'0000, 0x10'0000}}};

constexpr std::size_t recent_block_count = 1 << 14;
constexpr std::size_t most_interrupted_stacks = 512;

/// As QEMU numbers them.
enum trap_number : std::uint32_t {
    supervisor_call = 2,
    data_abort = 4,
    breakpoint = 7,
    exception_return = 8
};

} // namespace

cpu::cpu(chip& units)
    : chip_{units}, board_{units.board}, engine_{units.kind.core, units.memories},
      pace_{units.kind.core, units.kind.flash_line}, taken_branch_{pace_.taken_branch()},
      recent_blocks_(recent_block_count, &between_), base_time_{units.board.time.now()} {
    add_hooks();
    follow_pace();
    chip_.core = {[this] { watch_.disturb(); }, [this] { follow_pace(); }, [this] { return running_; }};
    board_.code.stack = {};
    board_.code.program_counter = [this] { return instruction_; };
    base_leeway_ = board_.pins.processor_leeway ? board_.pins.processor_leeway() : picoseconds{};
    board_.pins.processor_leeway = [this] {
        return base_leeway_ + picoseconds{static_cast<std::int64_t>(
                                  static_cast<double>((spent_ - ahead_ - base_spent_).leeway) * half_cycle_)};
    };
    engine_.set(UC_ARM_REG_SP, chip_.memories.word(chip_.vector_table) & ~3U);
    jump(chip_.memories.word(chip_.vector_table + 4));
}

cpu::~cpu() {
    board_.pins.processor_leeway = [total = board_.pins.processor_leeway()] { return total; };
    board_.code.program_counter = [last = instruction_] { return last; };
}

void cpu::add_hooks() {
    const uc_cb_mmio_read_t read = [](uc_engine* /*engine*/, std::uint64_t offset, unsigned size,
                                      void* given) -> std::uint64_t {
        const auto [self, base] = *static_cast<window*>(given);
        const address at = base + static_cast<address>(offset);
        self->begin_access(at, false);
        self->watch_.note_read(at);
        const std::uint32_t value = self->chip_.read(at, static_cast<width>(std::min(size, 4U)));
        self->end_access();
        return value;
    };
    const uc_cb_mmio_write_t write = [](uc_engine* /*engine*/, std::uint64_t offset, unsigned size,
                                        std::uint64_t value, void* given) {
        const auto [self, base] = *static_cast<window*>(given);
        const address at = base + static_cast<address>(offset);
        self->begin_access(at, true);
        self->watch_.disturb();
        self->chip_.write(at, static_cast<std::uint32_t>(value), static_cast<width>(std::min(size, 4U)));
        self->end_access();
    };
    for (const address_range range : unit_windows) {
        window& each = windows_.emplace_back(window{this, range.first});
        uc_mmio_map(engine_.handle(), range.first, range.size, read, &each, write, &each);
    }
    const uc_cb_hookcode_t block_begins = [](uc_engine* /*engine*/, std::uint64_t at, std::uint32_t size,
                                             void* self) {
        static_cast<cpu*>(self)->on_block(static_cast<address>(at), size);
    };
    const uc_cb_hookintr_t trapped = [](uc_engine* engine, std::uint32_t number, void* given) {
        auto& self = *static_cast<cpu*>(given);
        self.pause_ = pause::trap;
        self.trap_ = number;
        uc_emu_stop(engine);
    };
    const uc_cb_eventmem_t missed = [](uc_engine* /*engine*/, uc_mem_type type, std::uint64_t at,
                                       int /*size*/, std::int64_t /*value*/, void* self) {
        const char* const deed = type == UC_MEM_WRITE_UNMAPPED  ? "a write to"
                                 : type == UC_MEM_READ_UNMAPPED ? "a read of"
                                                                : "a jump to";
        // A write through a null pointer meets flash, which ignores it.
        if (type == UC_MEM_WRITE_PROT || static_cast<cpu*>(self)->engine_.reach(static_cast<address>(at)))
            return true;
        static_cast<cpu*>(self)->crash_ = {fmt::format("{} 0x{:08X}, where there is no memory", deed, at)};
        return false;
    };
    uc_hook ignored{};
    uc_hook_add(engine_.handle(), &ignored, UC_HOOK_BLOCK, reinterpret_cast<void*>(block_begins), this, 1, 0);
    uc_hook_add(engine_.handle(), &ignored, UC_HOOK_INTR, reinterpret_cast<void*>(trapped), this, 1, 0);
    uc_hook_add(engine_.handle(), &ignored, UC_HOOK_MEM_INVALID, reinterpret_cast<void*>(missed), this, 1, 0);
}

picoseconds cpu::now() const {
    return base_time_ + picoseconds{static_cast<std::int64_t>(
                            static_cast<double>((spent_ - ahead_ - base_spent_).mean) * half_cycle_)};
}

std::uint64_t cpu::count_at(picoseconds time) const {
    return base_spent_.mean +
           static_cast<std::uint64_t>(
               static_cast<double>(std::max(time - base_time_, picoseconds{}).count() + 1) / half_cycle_) +
           1;
}

void cpu::follow_pace() {
    base_time_ = now();
    if (half_cycle_ > 0)
        base_leeway_ = board_.pins.processor_leeway();
    base_spent_ = spent_ - ahead_;
    half_cycle_ = 0.5e12 / chip_.clocks.of[bus::core].value;
    deadline_ = 0;
}

const block& cpu::block_at(address start, std::uint32_t size) {
    const block*& recent = recent_blocks_[start / 2 % recent_block_count];
    if (recent->start == start && recent->end == start + size && recent != &between_)
        return *recent;
    block& known = blocks_[start];
    if (known.start != start || known.end != start + size)
        known = read_block(start, chip_.memories.find(start, size), size, pace_);
    return *(recent = &known);
}

void cpu::on_block(address start, std::uint32_t size) {
    const block& last = *block_;
    if (start != last.end) {
        spent_ += taken_branch_;
        if (last.exit == block_exit::call)
            board_.code.stack.call(last.last, last.end);
        else if (last.exit == block_exit::computed_jump)
            board_.code.stack.jump(start);
    }
    instruction_ = start;
    if ((spent_.mean >= deadline_ || last.changes_masks || last.sends_event) && !attend(last, start)) {
        jump(start);
        pause_ = pause::between_blocks;
        uc_emu_stop(engine_.handle());
        return;
    }
    block_ = &block_at(start, size);
    spent_ += block_->cost;
    accesses_done_ = 0;
}

bool cpu::attend(const block& last, address next) {
    event_ = event_ || last.sends_event;
    board_.time.run_until(now());
    const bool is_due = chip_.interrupts.any_pending() && chip_.interrupts.next(engine_.masks());
    if (!is_due && (watch_.is_watching() || spent_.mean >= next_watch_))
        watch_for_idleness(last, next);
    set_deadline();
    return !is_due && now() < end_ && !chip_.reset_requested && pace_.wait_states == chip_.wait_states;
}

void cpu::set_deadline() {
    deadline_ =
        watch_.is_watching() ? 0 : std::min(count_at(std::min(end_, board_.time.next())), next_watch_);
}

void cpu::watch_for_idleness(const block& last, address next) {
    // A shorter wait is run sooner than it is examined.
    constexpr std::uint64_t shortest_wait = 1000;
    if (!watch_.is_watching() || now() >= quiet_until_) {
        watch_.cancel();
        quiet_until_ = board_.time.next_noticed();
        next_watch_ = count_at(std::min(quiet_until_, end_ + 1ms)) + 2 * backoff_.cycles();
        if (next_watch_ > spent_.mean + 2 * backoff_.cycles() + shortest_wait)
            watch_.begin(next, spent_);
        return;
    }
    const idle_watch::verdict found = watch_.follow(last, next, spent_);
    if (found == idle_watch::verdict::busy) {
        backoff_.found_busy();
        if (running_ == exception::none)
            idle_.reset();
    } else if (found == idle_watch::verdict::idle) {
        backoff_.found_idle();
        const activity stopped = running_ == exception::none ? activity::halted : activity::halted_in_handler;
        idle_ = {watch_.loads() ? activity::running : stopped, board_.code.path_here()};
        polled_ = watch_.polled();
        // By whole laps, so that all is as if they had been run. The wait is set by the event, and has no
        // leeway.
        const std::uint64_t until = count_at(std::min(quiet_until_, end_));
        if (const std::uint64_t lap = watch_.lap().mean; until > spent_.mean + 2 * lap)
            spent_.mean += ((until - spent_.mean) / lap - 1) * lap;
    }
    next_watch_ = spent_.mean + 2 * backoff_.cycles();
}

void cpu::begin_access(address at, bool stores) {
    // Unicorn does not say which instruction it is. It is the next one that could have made this address.
    const std::vector<data_access>& all = block_->accesses;
    for (std::size_t i = accesses_done_; i < all.size(); ++i) {
        const data_access& each = all[i];
        if (each.stores != stores ||
            (i + 1 < all.size() && at - each.offset - engine_.general(each.base) -
                                           (each.index ? engine_.general(*each.index) << each.shift : 0) >=
                                       each.span))
            continue;
        accesses_done_ = i + (each.span == 1 ? 1 : 0);
        instruction_ = each.at;
        ahead_ = block_->cost - each.done;
        break;
    }
    const unsigned slowness = chip_.slowness_at(at);
    spent_ += cycle_range::between(slowness, 3 * slowness + 1);
    board_.time.run_until(now());
}

void cpu::end_access() {
    ahead_ = {};
    set_deadline();
    if (chip_.interrupts.any_pending() || chip_.reset_requested || pace_.wait_states != chip_.wait_states)
        deadline_ = 0;
}

void cpu::jump(address to) {
    between_.end = instruction_ = to & ~1U;
    block_ = &between_;
}

void cpu::run_until(picoseconds time) {
    end_ = time;
    while (!crash_ && !chip_.reset_requested && now() < end_) {
        if (std::exchange(pace_.wait_states, chip_.wait_states) != chip_.wait_states) {
            taken_branch_ = pace_.taken_branch();
            blocks_.clear();
            std::fill(recent_blocks_.begin(), recent_blocks_.end(), &between_);
        }
        board_.time.run_until(now());
        if (sleeping_) {
            sleep();
            continue;
        }
        take_interrupts();
        if (!crash_)
            execute();
    }
}

// An interrupt wakes the core even if PRIMASK keeps it from being taken.
void cpu::sleep() {
    watch_.cancel();
    idle_.reset();
    sleeping_ =
        !chip_.interrupts.any_pending() || !chip_.interrupts.next({false, engine_.masks().from_priority});
    if (sleeping_)
        spent_.mean = std::max(count_at(std::min(board_.time.next_noticed(), end_)), spent_.mean + 1);
}

void cpu::execute() {
    pause_ = pause::none;
    set_deadline();
    const uc_err error = uc_emu_start(engine_.handle(), between_.end | 1, 0, 0, 0);
    const block_exit exit = block_->exit;
    if (pause_ == pause::between_blocks || crash_)
        return;
    if (pause_ == pause::trap)
        return handle_trap();
    // Unicorn ends the run at WFI, and takes WFE and YIELD for errors.
    if (error == UC_ERR_OK ||
        (error == UC_ERR_INSN_INVALID && (exit == block_exit::wait_for_event || exit == block_exit::yield))) {
        event_ = event_ || block_->sends_event;
        sleeping_ = exit != block_exit::yield &&
                    (exit != block_exit::wait_for_event || !std::exchange(event_, false));
        spent_ += cycle_range::between(1, 1);
        return jump(block_->end);
    }
    const address at = engine_.get(UC_ARM_REG_PC);
    if (at != block_->last)
        crash_ = {fmt::format("a jump to the even address 0x{:08X}, as through a null pointer", at)};
    else
        crash_ = {fmt::format("an undefined instruction at 0x{:08X}", at), true};
}

void cpu::handle_trap() {
    instruction_ = block_->last;
    if (trap_ == exception_return)
        return return_from_handler();
    if (trap_ == supervisor_call) {
        jump(block_->end);
        chip_.interrupts.set_pending(exception::svc, true);
        if (chip_.interrupts.next(engine_.masks()))
            return;
    }
    crash_ = {trap_ == supervisor_call ? "an SVC while interrupts were masked"
              : trap_ == breakpoint    ? "a BKPT, such as semihosting uses, with no debugger to answer"
              : trap_ == data_abort
                  ? "an unaligned access"
                  : fmt::format("a jump to 0x{:08X}, where no code can run", engine_.get(UC_ARM_REG_PC))};
}

void cpu::take_interrupts() {
    const auto next = chip_.interrupts.any_pending() ? chip_.interrupts.next(engine_.masks()) : std::nullopt;
    if (!next)
        return;
    const auto frame = engine_.enter(*next, between_.end);
    const address handler = chip_.memories.word(chip_.vector_table + 4 * static_cast<address>(*next));
    if (!frame || handler % 2 == 0) {
        crash_ = {frame ? fmt::format("exception {}, for which the vector table has no handler",
                                      static_cast<int>(*next))
                        : "an interrupt while the stack was outside RAM"};
        return;
    }
    chip_.interrupts.enter(*next);
    if (interrupted_stacks_.size() == most_interrupted_stacks)
        interrupted_stacks_.clear();
    interrupted_stacks_[*frame] = board_.code.stack;
    board_.code.stack.call(between_.end, 0);
    running_ = *next;
    // One handler that follows another takes 6 cycles in place of both the return and the entry.
    spent_ += cycle_range::between(6, 16 + 2 * pace_.wait_states);
    watch_.cancel();
    jump(handler);
}

void cpu::return_from_handler() {
    const auto resumed = engine_.leave(engine_.get(UC_ARM_REG_PC));
    if (!resumed) {
        crash_ = {"the return from a handler while the stack was outside RAM"};
        return;
    }
    chip_.interrupts.leave(running_);
    running_ = resumed->running;
    board_.code.stack = interrupted_stacks_[resumed->frame];
    spent_ += cycle_range::between(0, 16 + pace_.wait_states);
    event_ = true;
    sleeping_ = chip_.sleeps_on_exit && running_ == exception::none;
    watch_.cancel();
    next_watch_ = spent_.mean + 2 * backoff_.cycles();
    jump(resumed->at);
}

bridge::idle_loop cpu::whereabouts() {
    if (crash_ || !idle_)
        return {crash_ ? activity::crashed : activity::running, board_.code.path_here()};
    const auto awaited = polled_ ? chip_.awaited(*polled_) : std::nullopt;
    return awaited ? bridge::idle_loop{activity::polling, idle_->where, awaited->name, awaited->reason}
                   : *idle_;
}

} // namespace oledsim::stm32
