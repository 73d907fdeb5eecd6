// A module at the level of bytes: the controller, with the checks that watch it. Every kind of input ends
// up here, so there is one decoder and one set of checks.
#pragma once

#include "model/bus/observer.h"
#include "model/bus/traffic_record.h"
#include "model/checks/command_checks.h"
#include "model/checks/glass_checks.h"
#include "model/checks/light_checks.h"
#include "model/checks/load_checks.h"
#include "model/checks/power_checks.h"

namespace oledsim {

/// What became of the bytes that were sent to the display.
struct arrivals {
    std::uint64_t heard = 0;
    std::uint64_t in_reset = 0;
    std::uint64_t unpowered = 0;
    origin first_lost;
};

class display {
public:
    /// Starts with the module's usual supplies settled, and just reset. `spec` must outlive the display.
    explicit display(const module_spec& spec, oscillator_speed speed = oscillator_speed::typical);
    display(const display&) = delete;
    display& operator=(const display&) = delete;

    void add_observer(observer& watcher);
    const std::vector<observer*>& observers() const { return observers_; }

    /// Sets the rails as they were before the input began: settled, and not judged.
    void assume_rails(const rail_levels& rails);
    void begin_input(const input_traits& traits);
    void set_scope(timing_scope scope) { traits_.scope = scope; }
    /// The line that causes whatever follows.
    void set_source(source_line source) { source_ = source; }
    origin at(picoseconds time) const { return {time, source_}; }

    // Times never go backwards.
    void advance(picoseconds time) {
        if (fr_wanted_ || rows_wanted_)
            announce_scan(time);
        state_.advance(time);
    }
    void write(picoseconds time, byte_kind kind, std::uint8_t value);
    /// One byte every `byte_time`, the first of them that long after `time`, which moves on to the last.
    void write(picoseconds& time, picoseconds byte_time, byte_kind kind, const std::uint8_t* bytes,
               std::size_t count);
    std::uint8_t read(picoseconds time, byte_kind kind);
    void mark_boundary();
    void set_rails(picoseconds time, const rail_levels& rails);
    void set_reset(picoseconds time, bool held);

    /// Compares two pictures of one size; a difference is the finding picture.mismatch.
    bool expect(const origin& where, const picture& seen, const picture& wanted, const std::string& name);
    /// Ends the input at `time`, makes the last checks and returns the final picture.
    picture finish(picoseconds time);

    /// Calls `action`, unseen by observers and listeners, and then puts everything back as it was.
    void rehearse(const std::function<void()>& action);

    const controller& state() const { return state_; }
    const input_traits& traits() const { return traits_; }
    finding_log& log() { return log_; }
    const finding_log& log() const { return log_; }
    const std::optional<picture>& last_shown() const { return glass_.last_shown(); }
    bool ram_was_read() const { return ram_was_read_; }
    std::uint64_t bytes_received(byte_kind kind) const { return received_[kind]; }
    /// Of the input that began last.
    const arrivals& arrived() const { return arrived_; }
    traffic_record& record() { return record_; }
    const traffic_record& record() const { return record_; }
    /// When finish() ended the input.
    picoseconds ended_at() const { return ended_at_; }

private:
    void write_command(const origin& where, byte_kind kind, byte_use use, std::uint8_t value);
    void announce_scan(picoseconds until);
    void write_part(picoseconds& time, picoseconds byte_time, byte_kind kind, const std::uint8_t* bytes,
                    const std::uint8_t* end);
    void lose_state(std::string_view reason);

    controller state_;
    finding_log log_;
    command_checks commands_;
    power_checks power_;
    glass_checks glass_;
    light_checks light_;
    load_checks load_;
    traffic_record record_;

    std::vector<observer*> observers_;
    bool fr_wanted_ = false;
    bool rows_wanted_ = false;
    input_traits traits_;
    source_line source_;
    keyed_array<byte_kind, std::uint64_t, 2> received_{};
    origin first_byte_;
    origin last_byte_;
    bool saw_reset_ = false;
    bool ram_was_read_ = false;
    arrivals arrived_;
    picoseconds ended_at_{};
};

} // namespace oledsim
