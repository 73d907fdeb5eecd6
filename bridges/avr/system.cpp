#include "bridges/avr/units.h"

#include <avr_adc.h>
#include <avr_usb.h>
#include <avr_watchdog.h>

#include <algorithm>
#include <avr_extint.h>
#include <avr_timer.h>
#include <utility>

namespace oledsim::avr {
namespace {

/// For the writes that must follow their enable bit within four cycles.
class timed_sequence {
public:
    explicit timed_sequence(const core& cpu) : cpu_{cpu} {}

    void open() { until_ = cpu_.raw()->cycle + 4; }
    /// Whether it was open.
    bool close() { return cpu_.raw()->cycle <= std::exchange(until_, 0); }

private:
    const core& cpu_;
    cycles until_ = 0;
};

class prescaler : public unit {
public:
    explicit prescaler(const chip_parts& chip) : change_{chip.cpu} {
        chip.cpu.on_write(chip.facts.clkpr, [this, chip](std::uint8_t value) {
            constexpr std::uint8_t clkpce = 0x80;
            if (value == clkpce) {
                change_.open();
            } else if (change_.close() && value <= 8) {
                chip.cpu.data(chip.facts.clkpr) = value;
                chip.cpu.divide_clock(1U << value);
            }
        });
    }

private:
    timed_sequence change_;
};

class watchdog : public unit {
public:
    watchdog(const chip_parts& chip, avr_watchdog_t& registers)
        : chip_{chip}, registers_{registers}, change_{chip.cpu}, timer_{chip.board.time,
                                                                        [this] { expire(); }} {
        chip.cpu.on_write(registers.wde.reg, [this](std::uint8_t value) { write(value); });
        chip.cpu.on_reset.emplace_back([this] {
            avr_regbit_set(avr(), registers_.wdrf);
            // A part with the interrupt keeps its watchdog on for as long as WDRF is set.
            avr_regbit_setto(avr(), registers_.wde, registers_.watchdog.enable.reg != 0 ? 1 : 0);
            restart();
        });
        // simavr's own clears WDIE at each interrupt, and counts in processor cycles.
        registers.io.reset = nullptr;
        registers.watchdog.irq[AVR_INT_IRQ_PENDING].hook = nullptr;
        registers.io.ioctl = nullptr;
        // With WDE, running the handler clears WDIE, so that the next time-out resets.
        avr_irq_register_notify(
            registers.watchdog.irq + AVR_INT_IRQ_RUNNING,
            [](avr_irq_t* /*irq*/, std::uint32_t running, void* self) {
                const watchdog& own = *static_cast<watchdog*>(self);
                if (running != 0 && own.resets())
                    avr_regbit_clear(own.avr(), own.registers_.watchdog.enable);
            },
            this);
        link_.io.kind = "wdr";
        link_.owner = this;
        link_.io.ioctl = [](avr_io_t* io, std::uint32_t request, void* /*parameter*/) {
            if (request != AVR_IOCTL_WATCHDOG_RESET)
                return -1;
            reinterpret_cast<link*>(io)->owner->restart();
            return 0;
        };
        avr_register_io(avr(), &link_.io);
    }
    watchdog(const watchdog&) = delete;
    watchdog& operator=(const watchdog&) = delete;
    ~watchdog() override { avr()->io_port = link_.io.next; }

private:
    struct link {
        avr_io_t io{};
        watchdog* owner = nullptr;
    };

    avr_t* avr() const { return chip_.cpu.raw(); }
    bool resets() const { return avr_regbit_get(avr(), registers_.wde) != 0; }
    bool interrupts() const { return avr_regbit_get(avr(), registers_.watchdog.enable) != 0; }

    void write(std::uint8_t value) {
        const auto mask_of = [](avr_regbit_t bit) { return bit.reg != 0 ? 1U << bit.bit : 0U; };
        const unsigned wde = mask_of(registers_.wde);
        const unsigned wdce = mask_of(registers_.wdce);
        const unsigned wdie = mask_of(registers_.watchdog.enable);
        const unsigned wdif = mask_of(registers_.watchdog.raised);
        std::uint8_t& control = chip_.cpu.data(registers_.wde.reg);
        const unsigned before = control;
        // Without the timed sequence, WDE can only be set, and the newer parts keep their prescaler.
        const unsigned kept = change_.close() ? 0 : (wdie != 0 ? ~(wdie | wde) : 0) | (before & wde);
        const bool forced = wdie != 0 && avr_regbit_get(avr(), registers_.wdrf) != 0;
        control = static_cast<std::uint8_t>((((before & kept) | (value & ~kept)) & ~(wdce | wdif)) |
                                            (before & ~value & wdif) | (forced ? wde : 0));
        if ((value & wde) != 0 && (value & wdce) != 0)
            change_.open();
        if (((control ^ before) & ~(wdie | wdif)) != 0 || timer_.is_set() != (resets() || interrupts()))
            restart();
    }

    void restart() {
        chip_.cpu.disturb();
        // 2048 cycles of a 128 kHz oscillator, and twice as many with each step.
        const picoseconds period =
            picoseconds{16ms} * (1 << std::min<int>(avr_regbit_get_array(avr(), registers_.wdp, 4), 9));
        timer_.set(resets() || interrupts() ? chip_.cpu.now() + period : never);
    }

    void expire() {
        if (!interrupts()) {
            chip_.board.out.note(message_kind::remark, "the watchdog has reset the processor");
            return chip_.cpu.request_reset();
        }
        avr_raise_interrupt(avr(), &registers_.watchdog);
        restart();
    }

    chip_parts chip_;
    avr_watchdog_t& registers_;
    timed_sequence change_;
    bridge::timer timer_;
    link link_;
};

/// simavr looks at a low INT pin in every cycle, even if its interrupt is off, which takes five times as long
/// as all else.
void poll_only_enabled_levels(const chip_parts& chip, avr_extint_t& registers) {
    for (auto& each : registers.eint) {
        each.strict_lvl_trig = 0;
        if (each.vector.enable.reg == 0)
            continue;
        const core::write_handler own = chip.cpu.on_write(each.vector.enable.reg, {});
        chip.cpu.on_write(each.vector.enable.reg, [&each, own, avr = chip.cpu.raw()](std::uint8_t value) {
            own(value);
            each.strict_lvl_trig = avr_regbit_get(avr, each.vector.enable) != 0 ? 1 : 0;
        });
    }
}

/// simavr reads a timer's top from ICR only when the mode or the clock changes, so this changes the clock.
void follow_top(const chip_parts& chip, avr_timer_t& timer) {
    // It also lacks the phase-correct modes 8 to 11, in which its timers would overflow at every tick.
    for (unsigned mode = 8; mode < 12; ++mode)
        if (timer.wgm_op[mode].kind == avr_timer_wgm_none)
            timer.wgm_op[mode] = timer.wgm_op[mode % 2 == 0 ? 14 : 15];
    const io_address control = timer.cs[0].reg;
    const core::write_handler write_control = chip.cpu.on_write(control, {});
    chip.cpu.on_write(control, write_control);
    chip.cpu.on_write(timer.r_icr, [&cpu = chip.cpu, &timer, control, write_control](std::uint8_t value) {
        cpu.data(timer.r_icr) = value;
        if (timer.mode.top != avr_timer_wgm_reg_icr)
            return;
        constexpr std::uint8_t clock_select = 0x07;
        const std::uint8_t setting = cpu.data(control);
        write_control(static_cast<std::uint8_t>(setting & ~clock_select));
        write_control(setting);
    });
}

void unplug_usb(const chip_parts& chip, const avr_usb_t& registers) {
    // From USBCON to UEINT. What a host would set reads as zero.
    constexpr io_address span = 0x1D;
    constexpr std::array<io_address, 5> flags{0x09, 0x10, 0x19, 0x1A,
                                              0x1C}; // UDINT, UEINTX, UEDATX, UEBCLX, UEINT
    for (io_address offset = 0; offset < span; ++offset) {
        const auto address = static_cast<io_address>(registers.r_usbcon + offset);
        const bool is_the_hosts = std::count(flags.begin(), flags.end(), offset) > 0;
        chip.cpu.on_read(address, {});
        chip.cpu.on_write(address, [chip, address, offset, is_the_hosts](std::uint8_t value) {
            chip.cpu.data(address) = is_the_hosts ? 0 : value;
            if (offset == 0 && (value & 0x80) != 0)
                chip.board.out.note(message_kind::unit_lacking, "USB");
        });
        chip.cpu.describe(address, {"the USB controller", [] { return "no USB host is simulated"; }});
    }
}

} // namespace

void chip_parts::guard(io_address address, const std::string& name, const std::string& unit, unsigned prr_bit,
                       const core::write_handler& handler) const {
    const std::string stopped = "the power reduction register has stopped the " + unit + "'s clock";
    cpu.on_write(address, [chip = *this, prr_bit, handler, stopped](std::uint8_t value) {
        if (chip.is_stopped(prr_bit))
            chip.board.out.note(message_kind::unit_off, stopped + ", so writes to it are lost");
        else
            handler(value);
    });
    cpu.describe(address, {name, [chip = *this, prr_bit, stopped] {
                               return chip.is_stopped(prr_bit) ? stopped : "";
                           }});
}

void add_system(const chip_parts& chip, unit_list& all) {
    if (chip.facts.clkpr != 0)
        all.push_back(std::make_unique<prescaler>(chip));
    for (avr_watchdog_t* registers : chip.cpu.units<avr_watchdog_t>("watchdog"))
        all.push_back(std::make_unique<watchdog>(chip, *registers));
    for (avr_extint_t* registers : chip.cpu.units<avr_extint_t>("extint")) {
        registers->io.reset = nullptr;
        poll_only_enabled_levels(chip, *registers);
    }
    for (avr_timer_t* timer : chip.cpu.units<avr_timer_t>("timer"))
        if (timer->r_icr != 0)
            follow_top(chip, *timer);
    for (const avr_usb_t* registers : chip.cpu.units<avr_usb_t>("usb"))
        unplug_usb(chip, *registers);
    for (const avr_adc_t* registers : chip.cpu.units<avr_adc_t>("adc"))
        chip.cpu.describe(registers->adsc.reg, {});
}

} // namespace oledsim::avr
