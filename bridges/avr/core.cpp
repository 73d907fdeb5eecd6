#include "bridges/avr/core.h"

#include "model/base/input_error.h"

#include <avr_eeprom.h>
#include <avr_timer.h>
#include <fmt/format.h>
#include <sim_core.h>

#include <algorithm>
#include <utility>

namespace oledsim::avr {
namespace {

__extension__ using wide = unsigned __int128;
constexpr std::uint64_t picoseconds_per_second = 1'000'000'000'000;

// Where the linker puts the memories other than flash.
constexpr std::uint32_t data_origin = 0x80'0000;
constexpr std::uint32_t eeprom_origin = 0x81'0000;
constexpr std::uint32_t fuse_origin = 0x82'0000;

constexpr io_address first_io = 0x20;

/// A unit's word ends a few picoseconds late by rounding, which must not cost the firmware a cycle.
constexpr picoseconds rounding = 1ns;

/// Replaces a block of simavr's by a larger one, since it checks some addresses only after using them.
void enlarge(std::uint8_t*& block, std::size_t used, std::size_t size) {
    auto* const larger = static_cast<std::uint8_t*>(std::calloc(size, 1));
    if (larger == nullptr)
        throw std::bad_alloc{};
    std::copy_n(block, used, larger);
    std::free(std::exchange(block, larger));
}

} // namespace

core::core(const bridge::job& code, const std::string& part, hertz clock, bridge::rig& board)
    : board_{board}, source_hertz_{static_cast<std::uint64_t>(clock.value)} {
    avr_global_logger_set(
        [](avr_t* /*core*/, int /*level*/, const char* /*format*/, va_list /*arguments*/) {});
    avr_ = avr_make_mcu_by_name(part.c_str());
    avr_init(avr_);
    enlarge(avr_->data, avr_->ramend + 1U, std::size_t{1} << 17);
    enlarge(avr_->flash, avr_->flashend + 1U, (std::size_t{1} << 24) + 1024);
    avr_->frequency = static_cast<std::uint32_t>(source_hertz_);
    load(code, part);
    wrap_registers();
    board.code.program_counter = [this] { return pc_; };
}

core::~core() {
    avr_terminate(avr_);
}

void core::load(const bridge::job& code, const std::string& part) {
    for (bridge::segment each : code.segments) {
        auto* const bytes = reinterpret_cast<std::uint8_t*>(each.bytes.data());
        const auto size = static_cast<std::uint32_t>(each.bytes.size());
        if (each.address >= eeprom_origin && each.address < fuse_origin) {
            avr_eeprom_desc_t content{bytes, static_cast<std::uint16_t>(each.address), size};
            avr_ioctl(avr_, AVR_IOCTL_EEPROM_SET, &content);
        } else if (each.address < data_origin) {
            if (each.address + size > avr_->flashend + 1)
                throw input_error{fmt::format("its {} bytes do not fit the flash of the {}; is --mcu right?",
                                              each.address + size, part)};
            std::copy_n(bytes, size, avr_->flash + each.address);
        }
    }
}

void core::wrap_registers() {
    registers_.resize(std::min<std::size_t>(avr_->ioend + 1U, first_io + MAX_IOs - 1));
    const auto end = static_cast<io_address>(registers_.size());
    for (io_address address = first_io; address < end; ++address) {
        if (address >= R_SPL && address <= R_SREG)
            continue;
        auto& hooks = avr_->io[AVR_DATA_TO_IO(address)];
        register_slot& slot = registers_[address];
        slot.owner = this;
        slot.write = [this, address, own = hooks.w](std::uint8_t value) {
            own.c != nullptr ? own.c(avr_, address, value, own.param) : void(data(address) = value);
        };
        if (hooks.r.c != nullptr)
            slot.read = [this, address, own = hooks.r] { data(address) = own.c(avr_, address, own.param); };
        hooks.w.param = hooks.r.param = &slot;
        hooks.w.c = [](avr_t* /*avr*/, avr_io_addr_t /*at*/, std::uint8_t value, void* param) {
            const register_slot& written = *static_cast<register_slot*>(param);
            written.write(value);
            written.owner->disturbed_ = true;
            written.owner->deadline_ = 0;
        };
        hooks.r.c = [](avr_t* avr, avr_io_addr_t at, void* param) -> std::uint8_t {
            const register_slot& read = *static_cast<register_slot*>(param);
            read.owner->last_read_ = at;
            read.owner->disturbed_ = read.owner->disturbed_ || read.is_counter;
            if (read.read)
                read.read();
            return avr->data[at];
        };
    }
    for (const avr_timer_t* timer : units<avr_timer_t>("timer")) {
        if (timer->r_tcnt < registers_.size())
            registers_[timer->r_tcnt].is_counter = true;
        describe(timer->overflow.raised.reg, {});
    }
}

core::write_handler core::on_write(io_address address, write_handler handler) {
    return std::exchange(registers_.at(address).write, std::move(handler));
}

void core::on_read(io_address address, std::function<void()> handler) {
    registers_.at(address).read = std::move(handler);
}

picoseconds core::time_of(cycles cycle) const {
    return base_time_ + picoseconds{static_cast<std::int64_t>(wide{cycle - base_cycle_} * divider_ *
                                                              picoseconds_per_second / source_hertz_)};
}

picoseconds core::length_of(cycles count) const {
    return picoseconds{static_cast<std::int64_t>(
        (count * divider_ * picoseconds_per_second + source_hertz_ - 1) / source_hertz_)};
}

// The first cycle that is not before `time`.
cycles core::cycle_at(picoseconds time) const {
    const wide scaled =
        wide{static_cast<std::uint64_t>(std::max(time - base_time_, picoseconds{}).count())} * source_hertz_;
    const std::uint64_t unit = divider_ * picoseconds_per_second;
    return base_cycle_ + static_cast<cycles>((scaled + unit - 1) / unit);
}

void core::divide_clock(unsigned divider) {
    base_time_ = now();
    base_cycle_ = avr_->cycle;
    divider_ = divider;
    avr_->frequency = static_cast<std::uint32_t>(std::max<std::uint64_t>(source_hertz_ / divider, 1));
}

unsigned core::opcode() const {
    return static_cast<unsigned>(avr_->flash[avr_->pc & 0xFF'FFFE] | avr_->flash[(avr_->pc & 0xFF'FFFE) + 1]
                                                                         << 8);
}

void core::step() {
    if (avr_->state == cpu_Running) {
        const unsigned code = opcode();
        pc_ = avr_->pc;
        avr_->pc = avr_run_one(avr_);
        if ((code & 0xFFEF) == 0x9508) // ret, reti
            board_.code.stack.jump(avr_->pc);
        else if ((code & 0xFE0E) == 0x940E) // call
            board_.code.stack.call(pc_, pc_ + 4);
        else if ((code >> 12 == 0xD && code != 0xD000) || (code & 0xFFEF) == 0x9509) // rcall, icall
            board_.code.stack.call(pc_, pc_ + 2);
    } else if (avr_->state == cpu_Sleeping) {
        const avr_cycle_timer_slot_t* const next = avr_->cycle_timers.timer;
        avr_->cycle =
            std::max(std::min(next != nullptr ? next->when : deadline_, deadline_), avr_->cycle + 1);
    } else {
        deadline_ = 0;
        return;
    }
    if (const avr_cycle_timer_slot_t* next = avr_->cycle_timers.timer;
        next != nullptr && next->when <= avr_->cycle)
        avr_cycle_timer_process(avr_);
    if (avr_->interrupt_state != 0) {
        const std::uint32_t before = avr_->pc;
        avr_service_interrupts(avr_);
        if (avr_->pc != before) {
            board_.code.stack.call(pc_, before);
            interrupted_ = true;
        }
    }
}

void core::attend() {
    board_.time.run_until(now() + rounding);
    if (std::exchange(reset_due_, false)) {
        // The watchdog's oscillator is so inexact that the edges which it cuts short decide no limit.
        board_.pins.add_leeway(1ms);
        avr_reset(avr_);
        divide_clock(1);
        board_.code.stack = {};
        idle_.reset();
        for (const auto& listener : on_reset)
            listener();
        ports_written_ = interrupted_ = true;
    }
    if (std::exchange(ports_written_, false))
        on_port_change();
    if (avr_->state == cpu_Running || avr_->state == cpu_Sleeping || crashed_)
        return;
    crashed_ = true;
    board_.out.report(
        finding_code::program_failed, now(), board_.code.here(),
        fmt::format("the firmware crashed at address 0x{:04X} after {}, by a bad jump or memory "
                    "access; is --mcu right?",
                    pc_, to_text(now())));
}

void core::run_until(picoseconds time) {
    for (attend(); !crashed_ && now() < time; attend()) {
        const bool awake = avr_->state == cpu_Running;
        if (awake && avr_->cycle >= next_look_) {
            look_for_idle_loop(time);
            next_look_ = avr_->cycle + backoff_.cycles();
            continue;
        }
        deadline_ = cycle_at(std::min(time, board_.time.next() - rounding));
        deadline_ = awake ? std::min(deadline_, next_look_) : deadline_;
        do
            step();
        while (avr_->cycle < deadline_);
    }
}

void core::look_for_idle_loop(picoseconds end) {
    constexpr int longest_lap = 120;
    const auto flags = [&] {
        std::uint64_t all = 0;
        std::memcpy(&all, avr_->sreg, sizeof all);
        return all;
    };
    before_.assign(avr_->data, avr_->data + avr_->ramend + 1);
    const std::uint64_t flags_before = flags();
    const std::uint32_t start = avr_->pc;
    const cycles began = avr_->cycle;
    const cycles quiet_until = cycle_at(std::min(board_.time.next_noticed(), end + 1ms));
    disturbed_ = interrupted_ = false;
    last_read_ = 0;
    bool loads = false;
    int count = 0;
    do {
        loads = loads || (opcode() & 0xD200) == 0x8000 || (opcode() & 0xFE00) == 0x9000;
        step();
    } while (avr_->pc != start && ++count < longest_lap && !disturbed_ && !interrupted_ &&
             avr_->state == cpu_Running && avr_->cycle + 1 < quiet_until);
    if (avr_->state == cpu_Sleeping)
        idle_.reset();
    if (interrupted_ || avr_->state != cpu_Running || avr_->cycle + 1 >= quiet_until)
        return;
    if (avr_->pc != start || disturbed_ || flags() != flags_before ||
        !std::equal(before_.begin(), before_.end(), avr_->data)) {
        backoff_.found_busy();
        if (!in_handler())
            idle_.reset();
        return;
    }
    backoff_.found_idle();
    idle_ = {loads || last_read_ != 0 ? activity::running
             : in_handler()           ? activity::halted_in_handler
                                      : activity::halted,
             board_.code.path_here()};
    polled_ = last_read_;
    if (avr_->interrupt_state == 0 || avr_->sreg[S_I] == 0)
        pass_idle_time(avr_->cycle - began, end);
}

// By whole laps, so that all is as if they had been run.
void core::pass_idle_time(cycles lap, picoseconds end) {
    if (const avr_cycle_timer_slot_t* next = avr_->cycle_timers.timer)
        end = std::min(end, time_of(std::min(next->when, cycle_at(end))));
    const cycles until = cycle_at(std::min(end, board_.time.next_noticed()) - rounding);
    if (until > avr_->cycle)
        avr_->cycle += (until - 1 - avr_->cycle) / lap * lap;
}

bridge::idle_loop core::whereabouts() {
    const bool sleeps_for_good = avr_->state == cpu_Sleeping && avr_->sreg[S_I] == 0;
    if (crashed_ || sleeps_for_good || !idle_)
        return {crashed_          ? activity::crashed
                : sleeps_for_good ? activity::halted
                                  : activity::running,
                board_.code.path_here()};
    const auto known = notes_.find(polled_);
    const register_note note = known != notes_.end()
                                   ? known->second
                                   : register_note{fmt::format("the register at 0x{:02X}", polled_)};
    if (polled_ == 0 || note.name.empty())
        return *idle_;
    return {activity::polling, idle_->where, note.name, note.reason ? note.reason() : ""};
}

} // namespace oledsim::avr
