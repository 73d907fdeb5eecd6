#include "bridges/avr/mcu.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

#include <avr_uart.h>
#include <fmt/format.h>
#include <sim_elf.h>

#include <cmath>

namespace oledsim::avr {

mcu::mcu(const std::string& part, hertz clock, const char* elf_path) : clock_{clock} {
    avr_global_logger_set(
        [](avr_t* /*core*/, int /*level*/, const char* /*format*/, va_list /*arguments*/) {});
    core_ = avr_make_mcu_by_name(part.c_str());
    if (core_ == nullptr)
        throw input_error{"simavr has no part " + in_quotes(part) +
                          "; give another with --mcu, such as atmega328p, atmega2560 or atmega32u4"};
    avr_init(core_);
    elf_firmware_t firmware{};
    if (elf_read_firmware(elf_path, &firmware) != 0 || firmware.flashsize == 0)
        throw input_error{"the ELF file is cut off, or holds no linked program"};
    if (firmware.flashbase + firmware.flashsize > core_->flashend + 1)
        throw input_error{fmt::format("its {} bytes do not fit the flash of the {}; is --mcu right?",
                                      firmware.flashsize, part)};
    firmware.tracecount = 0; // firmware must not make simavr write files
    firmware.command_register_addr = 0;
    avr_load_firmware(core_, &firmware);
    core_->frequency = static_cast<std::uint32_t>(clock.value);
    // simavr sleeps in real time while the firmware sleeps or polls a UART.
    core_->sleep = [](avr_t* /*core*/, avr_cycle_count_t /*length*/) {};
    for (avr_uart_t* uart : peripherals<avr_uart_t>("uart"))
        uart->flags = 0;
}

mcu::~mcu() {
    avr_terminate(core_);
}

mcu::outcome mcu::step() {
    const int state = avr_run(core_);
    return state == cpu_Crashed ? outcome::crashed : state == cpu_Done ? outcome::halted : outcome::running;
}

picoseconds mcu::time_of(cycles cycle) const {
    return picoseconds{std::llround(static_cast<long double>(cycle) * 1e12L / clock_.value)};
}

cycles mcu::cycle_at(picoseconds time) const {
    return static_cast<cycles>(std::llround(in_seconds(time) * clock_.value));
}

void mcu::take_over(avr_io_addr_t address, std::function<void(std::uint8_t)> on_write,
                    std::function<void()> on_read) {
    handlers& own = handlers_.emplace_back(handlers{std::move(on_write), std::move(on_read)});
    auto& slot = core_->io[AVR_DATA_TO_IO(address)];
    slot.w.param = slot.r.param = &own;
    slot.w.c = [](avr_t* core, avr_io_addr_t at, std::uint8_t value, void* param) {
        if (const auto& handler = static_cast<handlers*>(param)->on_write)
            handler(value);
        else
            core->data[at] = value;
    };
    slot.r.c = [](avr_t* core, avr_io_addr_t at, void* param) -> std::uint8_t {
        const std::uint8_t value = core->data[at];
        if (const auto& handler = static_cast<handlers*>(param)->on_read)
            handler();
        return value;
    };
}

void mcu::at(cycles when, std::function<void(cycles)> action) {
    const auto added = due_.emplace(when, std::move(action));
    if (added == due_.begin() && !running_due_)
        avr_cycle_timer_register(core_, when > cycle() ? when - cycle() : 0, run_due, this);
}

avr_cycle_count_t mcu::run_due(avr_t* core, avr_cycle_count_t /*when*/, void* self) {
    mcu& chip = *static_cast<mcu*>(self);
    chip.running_due_ = true;
    while (!chip.due_.empty() && chip.due_.begin()->first <= core->cycle) {
        const auto next = chip.due_.extract(chip.due_.begin());
        next.mapped()(next.key());
    }
    chip.running_due_ = false;
    return chip.due_.empty() ? 0 : chip.due_.begin()->first;
}

} // namespace oledsim::avr
