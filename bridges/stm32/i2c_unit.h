// What the two designs of the I2C unit share, as masters with 7-bit addresses.
#pragma once

#include "bridges/stm32/dma.h"
#include "bridges/stm32/gpio.h"

#include <fmt/format.h>

namespace oledsim::stm32 {

class i2c_unit : public unit {
public:
    using operation = bridge::i2c_shifter::operation;

    i2c_unit(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, pins_{owner, spec, bridge::mover::i2c_unit}, shifter_{owner.board, pins_,
                                                                                   [this](operation what) {
                                                                                       finish(what);
                                                                                       proceed();
                                                                                   },
                                                                                   [this] {
                                                                                       return acknowledges();
                                                                                   }},
          to_send_{owner, spec, dma_request::direction::to_unit}, received_{
                                                                      owner, spec,
                                                                      dma_request::direction::from_unit} {}

    void reset() override {
        unit::reset();
        switch_to(false);
        proceed();
    }

protected:
    enum class phase : std::uint8_t { idle, address, sending, receiving, refused };

    virtual bridge::i2c_pace pace() const = 0;
    virtual bool acknowledges() const = 0;
    virtual void finish(operation what) = 0;
    /// Begins whatever is due, and brings the requests up to date.
    virtual void proceed() = 0;

    void switch_to(bool on) {
        pins_.enable(on);
        shifter_.abort(now());
        phase_ = phase::idle;
        waiting_.reset();
    }

    void begin(operation what, bridge::outgoing byte = {}) {
        if (what == operation::start) {
            pins_.require_pins("SCL", "SDA");
            if (const auto sda = pins_.pin_of(pin::data); sda && !chip_.pins->setup_of(*sda).open_drain)
                chip_.board.out.note(
                    message_kind::unit_off,
                    fmt::format("{}'s SDA, {}, is push-pull, so no acknowledge can get through", spec.name,
                                bridge::name_of(*sda)));
        }
        shifter_.begin(what, now(), pace(), byte);
    }

    /// After the address.
    void choose_phase() {
        to_display_ = shifter_.byte() >> 2 == value_of(i2c_address::sa0_low) >> 1;
        phase_ = !shifter_.acknowledged()      ? phase::refused
                 : has_bit(shifter_.byte(), 0) ? phase::receiving
                                               : phase::sending;
    }

    bridge::outgoing outgoing(std::uint32_t value) const {
        return {value & 0xFF, pins_.reach_display(chip_.board.pins) ? chip_.sender() : bridge::place_id{}};
    }

    void report_loss(const std::string& text) const {
        if (phase_ == phase::sending && to_display_ && pins_.reach_display(chip_.board.pins))
            chip_.board.out.report(finding_code::program_overrun, now(), chip_.board.code.here(), text);
    }

    unit_pins pins_;
    bridge::i2c_shifter shifter_;
    dma_request to_send_;
    dma_request received_;
    phase phase_ = phase::idle;
    bool to_display_ = false;
    /// In the data register.
    std::optional<bridge::outgoing> waiting_;
};

} // namespace oledsim::stm32
