// Watches the panel current for its peak: power.pump_overload, and panel.all_on during an init.
#pragma once

#include "model/checks/finding.h"
#include "model/core/controller.h"

namespace oledsim {

class load_checks {
public:
    load_checks(const controller& state, finding_log& log) : state_{&state}, log_{&log} {}

    /// Call for each byte. The glass is looked at after a pause, and ten times a second in steady traffic.
    void before_byte(const origin& where) {
        if (where.time >= next_look_ || where.time - last_byte_.time >= pause)
            look();
        last_byte_ = where;
    }
    void passed_bytes_until(picoseconds time) { last_byte_.time = time; }
    void after_command(const origin& where, op what);
    /// Call before the glass goes dark, and at the end.
    void look();
    void finish();

private:
    static constexpr picoseconds pause = 20ms;

    struct peak {
        origin where;
        int lit = 0;
        int contrast = 0;
        milliamps load;
        milliamps rating;
    };

    const controller* state_;
    finding_log* log_;
    picoseconds next_look_{};
    origin last_byte_;
    origin all_on_at_;
    bool showed_ram_ = false;
    std::optional<occurrence> flash_;
    std::optional<peak> peak_;
};

} // namespace oledsim
