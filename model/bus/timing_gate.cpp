#include "model/bus/timing_gate.h"

namespace oledsim {

void timing_gate::pass_on(interval which, picoseconds end, picoseconds length) {
    if (!open_)
        hold({which, end, length});
    else if (checks_.lengths_like(which, length).holds(length))
        checks_.repeat(which, length, 1);
    else if (which == interval::i2c_cycle || which == interval::spi_cycle || which == interval::par_cycle)
        checks_.measure_cycle(end, length);
    else
        checks_.measure(which, end, length);
}

void timing_gate::hold(const measurement& m) {
    constexpr std::size_t most_held = 128; // a word needs half of this
    if (held_.size() < most_held)
        held_.push_back(m);
}

void timing_gate::release() {
    for (const measurement& m : held_) {
        if (m.low)
            checks_.measure_longest_hold(m.end, m.length, *m.low);
        else
            pass_on(m.which, m.end, m.length);
    }
    held_.clear();
}

} // namespace oledsim
