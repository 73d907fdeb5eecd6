// oledsim-avr: runs AVR firmware on simavr and records what it does to the display's pins. Started by
// oledsim; see testbench/host/firmware_record.h. It links simavr, so the program as a whole is under the GPL.
#include "bridges/avr/spi_master.h"
#include "bridges/avr/twi_master.h"
#include "model/base/input_error.h"
#include "model/base/text.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>

namespace oledsim::avr {
namespace {

/// How much longer the firmware may run, so that the end of the run does not cut a command in two.
constexpr picoseconds grace = 10ms;

class job {
public:
    explicit job(char** words) : words_{words} {}

    std::string text(firmware_argument which, int offset = 0) const {
        return words_[static_cast<int>(which) + offset];
    }
    std::uint64_t number(firmware_argument which) const { return parse_unsigned(text(which)).value(); }

private:
    char** words_;
};

mcu::outcome run_until(mcu& chip, board& wires, cycles end) {
    mcu::outcome state = mcu::outcome::running;
    while (state == mcu::outcome::running && chip.cycle() < end) {
        state = chip.step();
        wires.follow_ports();
    }
    return state;
}

void run(const job& given, file_handle records) {
    const std::string part = given.text(firmware_argument::mcu);
    mcu chip{part, hertz{static_cast<double>(given.number(firmware_argument::cpu_hertz))}, "/proc/self/fd/0"};
    const module_spec spec =
        parse_module(fmt::format("name = 'any'\nchip = '{}'\nglass = {{ segs = [0, 0], coms = [0, 0] }}",
                                 given.text(firmware_argument::chip)),
                     "");
    const display_settings settings{find_named(all_buses, given.text(firmware_argument::bus)).value(),
                                    static_cast<i2c_address>(given.number(firmware_argument::address))};
    pin_names names;
    for (const pin which : all_pins)
        names[which] = given.text(firmware_argument::first_pin, static_cast<int>(which));
    board wires{chip, part, spec, settings, names, std::move(records)};
    std::optional<twi_master> twi;
    std::optional<spi_master> spi;
    if (const auto units = chip.peripherals<avr_twi_t>("twi"); !units.empty())
        twi.emplace(chip, *units.back(), wires);
    if (const auto units = chip.peripherals<avr_spi_t>("spi"); !units.empty())
        spi.emplace(chip, *units.back(), wires);

    const picoseconds duration{static_cast<std::int64_t>(given.number(firmware_argument::duration_ps))};
    const cycles end = chip.cycle_at(duration);
    mcu::outcome state = run_until(chip, wires, end);
    while (state == mcu::outcome::running && wires.in_mid_command() &&
           chip.cycle() < chip.cycle_at(duration + grace))
        state = run_until(chip, wires, chip.cycle() + 1);

    if (!wires.ever_clocked() && spi && spi->used())
        throw input_error{"the firmware uses the SPI, and nothing happened on " + wires.wiring() +
                          ". Name the display's pins, such as --pin dc=PD6 --pin cs=PB2"};
    const bool by_twi = twi && twi->used() && wires.on_hardware_pins(bus_kind::i2c);
    const bool by_spi = spi && spi->used() && wires.on_hardware_pins(bus_kind::spi4);
    wires.record(
        firmware_record::kind::remark,
        wires.wiring() +
            (by_twi   ? ", by the TWI"
             : by_spi ? ", by the SPI"
             : wires.ever_clocked()
                 ? ", bit-banged"
                 : "; the clock never ran, so perhaps --pin must name others, or --for is too short"));
    if (state == mcu::outcome::crashed)
        wires.record(firmware_record::kind::finding,
                     fmt::format("the firmware crashed at address 0x{:04X} after {}, by a bad jump or memory "
                                 "access; is --mcu right?",
                                 chip.core()->pc, to_text(chip.time_of(chip.cycle()))),
                     finding_code::program_failed);
    wires.finish(std::max(end, chip.cycle()));
}

} // namespace
} // namespace oledsim::avr

int main(int argc, char** argv) {
    using namespace oledsim;
    try {
        if (argc != static_cast<int>(firmware_argument::first_pin) + static_cast<int>(all_pins.size()))
            throw input_error{"oledsim-avr is started by `oledsim run FIRMWARE.elf`"};
        // simavr prints to standard output, which must hold records only.
        oledsim::file_handle records{dup(STDOUT_FILENO), "the record of the pins"};
        dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
        avr::run(avr::job{argv}, std::move(records));
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return firmware_refused;
    }
}
