// oledsim-stm32: the bridge for STM32 firmware. It links Unicorn, so the program as a whole is under the GPL.
#include "bridges/stm32/cpu.h"
#include "bridges/stm32/identify.h"
#include "model/base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim::stm32 {
namespace {

class stm32_processor : public bridge::processor {
public:
    stm32_processor(const bridge::job& code, bridge::rig& board)
        : code_{code}, board_{board}, kind_{identify(code)}, memories_{kind_, code.segments} {
        // Most inputs that matter here are buttons, which pull a line low.
        board.pins.let_float_high();
    }

    message ready() const override {
        std::string ports;
        for (const unit_spec& spec : kind_.units)
            if (starts_with(spec.name, "GPIO"))
                ports += spec.name.back();
        return {
            message_kind::ready,
            texts({"firmware for the " + upper(kind_.name) +
                       (code_.part.empty() ? " (by the units that it uses; --mcu overrides)" : ""),
                   bridge::pin_list(ports, bridge::pins_per_port), usual_pins("I2C1"), usual_pins("SPI1")})};
    }

    void run_until(picoseconds time) override {
        while (!cpu_ || !cpu_->crashed()) {
            if (!chip_ || chip_->reset_requested)
                reset(time);
            cpu_->run_until(time);
            if (const auto& failure = cpu_->crashed())
                board_.out.report(finding_code::program_failed, board_.time.now(), board_.code.here(),
                                  "the firmware crashed by " + failure->cause);
            if (!chip_->reset_requested || board_.time.now() >= time)
                break;
        }
    }

    bridge::idle_loop finish() override {
        const std::optional<hertz>& guess = chip_->guessed_crystal;
        board_.out.note(
            message_kind::remark,
            fmt::format("the core runs at {}{}", to_text(chip_->clocks.of[bus::core]),
                        guess ? fmt::format(", if the crystal has {} (--crystal overrides)", to_text(*guess))
                              : ""));
        if (guess)
            board_.out.note(
                message_kind::clock_guess,
                fmt::format("The crystal's {} is a guess; if the board has another, pass --crystal.",
                            to_text(*guess)));
        bridge::idle_loop end = cpu_->whereabouts();
        if (end.what == activity::running)
            end.awaited = chip_->unit_of(unit_kind::exti)->awaited(0)->name;
        return end;
    }

private:
    std::string usual_pins(std::string_view name) const {
        const auto spec = std::find_if(kind_.units.begin(), kind_.units.end(),
                                       [&](const unit_spec& each) { return each.name == name; });
        return fmt::format("{} {}", split(spec->pins[0], ":")[0], split(spec->pins[1], ":")[0]);
    }

    void reset(picoseconds limit) {
        const bool again = chip_ != nullptr;
        cpu_.reset();
        chip_.reset();
        chip_ = std::make_unique<chip>(kind_, memories_, board_, code_.clock);
        if (again) {
            board_.out.note(message_kind::remark, "the firmware has reset the processor");
            // Longer than a real reset, since a new core is slow to make and firmware may do nothing else.
            board_.time.run_until(std::max(limit, board_.time.now()));
        }
        cpu_ = std::make_unique<cpu>(*chip_);
    }

    const bridge::job& code_;
    bridge::rig& board_;
    const family& kind_;
    memory memories_;
    std::unique_ptr<chip> chip_;
    std::unique_ptr<cpu> cpu_;
};

} // namespace
} // namespace oledsim::stm32

int main() {
    using namespace oledsim::bridge;
    return serve({[](const job& code, rig& board) -> std::unique_ptr<processor> {
        return std::make_unique<oledsim::stm32::stm32_processor>(code, board);
    }});
}
