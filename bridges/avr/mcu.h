// A simavr core, with C++ callbacks for its registers and its cycle timers.
#pragma once

#include "model/base/units.h"

#include <sim_avr.h>
#include <sim_io.h>

#include <deque>
#include <functional>
#include <map>

namespace oledsim::avr {

using cycles = avr_cycle_count_t;

class mcu {
public:
    /// Throws input_error.
    mcu(const std::string& part, hertz clock, const char* elf_path);
    mcu(const mcu&) = delete;
    mcu& operator=(const mcu&) = delete;
    ~mcu();

    enum class outcome : std::uint8_t { running, halted, crashed };
    /// Runs one instruction, or sleeps until the next thing that happens.
    outcome step();

    avr_t* core() const { return core_; }
    std::uint8_t& data(avr_io_addr_t address) const { return core_->data[address]; }
    cycles cycle() const { return core_->cycle; }
    picoseconds time_of(cycles cycle) const;
    cycles cycle_at(picoseconds time) const;

    /// simavr's peripherals of one kind: "port", "twi", "spi".
    template <class Peripheral>
    std::vector<Peripheral*> peripherals(std::string_view kind) const {
        std::vector<Peripheral*> found;
        for (avr_io_t* io = core_->io_port; io != nullptr; io = io->next)
            if (io->kind == kind)
                found.push_back(reinterpret_cast<Peripheral*>(io));
        return found;
    }

    /// Takes a register away from simavr's own peripheral. Without a handler it is plain memory.
    void take_over(avr_io_addr_t address, std::function<void(std::uint8_t)> on_write,
                   std::function<void()> on_read = {});
    /// Calls `action` with `when` once that cycle has been reached.
    void at(cycles when, std::function<void(cycles)> action);

private:
    struct handlers {
        std::function<void(std::uint8_t)> on_write;
        std::function<void()> on_read;
    };

    static avr_cycle_count_t run_due(avr_t* core, avr_cycle_count_t when, void* self);

    avr_t* core_ = nullptr;
    hertz clock_;
    std::deque<handlers> handlers_;
    std::multimap<cycles, std::function<void(cycles)>> due_;
    bool running_due_ = false;
};

} // namespace oledsim::avr
