#pragma once

#include "model/bus/display.h"

namespace oledsim {

/// Keeps the last picture that a driver showed before it cleared the glass or switched it off.
class last_lit_watch : public observer {
public:
    /// `final_glass` if that is lit, or if nothing ever was.
    picture last_lit(const display& core, const picture& final_glass) const;

    void on_byte(const origin& where, byte_kind kind, std::uint8_t value, const controller& state) override;
    void on_command(const origin& where, const command& cmd, const controller& state) override;

private:
    void look(const controller& state);

    std::optional<picture> kept_;
};

} // namespace oledsim
