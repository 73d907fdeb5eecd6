// oledsim-avr: the bridge for AVR firmware. It links simavr, so the program as a whole is under the GPL.
#include "bridges/avr/units.h"
#include "model/base/text.h"

#include <fmt/format.h>

namespace oledsim::avr {
namespace {

constexpr hertz usual_clock{16e6};

class avr_processor : public bridge::processor {
public:
    avr_processor(const bridge::job& code, bridge::rig& board)
        : board_{board}, part_{choose_part(code)}, clock_{code.clock},
          cpu_{code, part_.name, clock_.value_or(usual_clock), board}, io_{cpu_, board.pins} {
        for (const auto add : {add_twi, add_spi, add_usarts, add_usi, add_system})
            add({board, cpu_, io_, *part_.facts}, units_);
    }

    message ready() const override {
        const part_facts& facts = *part_.facts;
        const auto usi = split(facts.usi_pins);
        return {message_kind::ready,
                texts({fmt::format("firmware for the {} at {}{}", part_.name,
                                   to_text(clock_.value_or(usual_clock)),
                                   clock_ ? "" : " (the default; --cpu-clock overrides)"),
                       bridge::pin_list(io_.names(), 8),
                       usi.empty() ? std::string{facts.twi_pins} : fmt::format("{} {}", usi[0], usi[2]),
                       usi.empty() ? facts.spi_pins : facts.usi_pins})};
    }

    void run_until(picoseconds time) override { cpu_.run_until(time); }

    bridge::idle_loop finish() override {
        if (!part_.remark.empty())
            board_.out.note(message_kind::remark, part_.remark);
        if (!clock_)
            board_.out.note(
                message_kind::clock_guess,
                "The CPU clock of 16 MHz is a guess; if the board has another, pass --cpu-clock.");
        return cpu_.whereabouts();
    }

private:
    bridge::rig& board_;
    part_choice part_;
    std::optional<hertz> clock_;
    core cpu_;
    ports io_;
    unit_list units_;
};

} // namespace
} // namespace oledsim::avr

int main() {
    using namespace oledsim::bridge;
    return serve({[](const job& code, rig& board) -> std::unique_ptr<processor> {
        return std::make_unique<oledsim::avr::avr_processor>(code, board);
    }});
}
