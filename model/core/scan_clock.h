// The oscillator, divider and row counter. Rows are computed from a count of oscillator cycles, so that
// rounding never adds up and any number of frames can be skipped at once.
#pragma once

#include "model/core/registers.h"

namespace oledsim {

/// Where a part lies within the oscillator's tolerance.
enum class oscillator_speed : std::uint8_t { slow, typical, fast };
inline constexpr std::array all_oscillator_speeds{oscillator_speed::slow, oscillator_speed::typical,
                                                  oscillator_speed::fast};

constexpr std::string_view name_of(oscillator_speed speed) {
    return speed == oscillator_speed::slow ? "slow" : speed == oscillator_speed::fast ? "fast" : "typical";
}

/// The timing of one row, which is fixed as the row begins.
class row_timing {
public:
    int slot = 0;
    /// In display clocks.
    int phase1 = 0;
    int phase2 = 0;
    int clocks = 0;

    /// When the display clock makes its `half`-th edge in this row: 0 is the rising one that begins it.
    picoseconds edge(int half) const;

private:
    friend class scan_clock;
    picoseconds epoch_{};
    std::int64_t cycles_ = 0;
    std::int64_t cycles_per_second_ = 1;
    int divider_ = 1;
};

class scan_clock {
public:
    scan_clock(const chip& part, oscillator_speed speed) : part_{&part}, speed_{speed} {}

    /// Slot 0 begins at `now`.
    void start(picoseconds now, const registers& regs);
    void stop() { next_row_ = never; }
    bool running() const { return next_row_ != never; }

    /// When the next row begins, and which slot it has.
    picoseconds next_row() const { return next_row_; }
    int next_slot(const registers& regs) const;
    /// Begins that row with the timing that `regs` has now.
    void begin_row(const registers& regs);

    /// The row that began last.
    const row_timing& row() const { return row_; }
    /// Only between frames. Passes over whole frames that end by `time`, all but `keep`; returns how many.
    std::int64_t skip_frames(picoseconds time, const registers& regs, std::int64_t keep);

    /// When the next frame begins if `regs` stays as it is; `never` while stopped.
    picoseconds next_frame(const registers& regs) const;
    /// When FR falls in the frame under way.
    picoseconds frame_pulse_end() const { return pulse_end_; }

    hertz oscillator(const registers& regs) const;
    hertz frame_rate(const registers& regs) const;

private:
    void follow_oscillator(const registers& regs);
    picoseconds time_after(std::int64_t cycles) const;

    const chip* part_;
    oscillator_speed speed_;
    /// The next row begins `cycles_` cycles of `cycles_per_second_` after `epoch_`.
    picoseconds epoch_{};
    std::int64_t cycles_ = 0;
    std::int64_t cycles_per_second_ = 1;
    int oscillator_code_ = -1;
    picoseconds next_row_ = never;
    picoseconds pulse_end_{};
    row_timing row_;
    /// Empty before the first row of a frame that starts afresh.
    std::optional<int> slot_;
};

} // namespace oledsim
