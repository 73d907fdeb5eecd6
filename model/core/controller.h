// The controller chip and its glass, from the byte interface onward. Plain state that can be copied: it
// judges nothing and needs no kernel.
//
// Modelled: the command decoder, GDDRAM and its pointers, the row scan to the display clock, scrolling and
// fading, the charge pump and tAF. Not modelled: an external clock, area colour.
// docs/model.md lists the sources and what is inferred.
#pragma once

#include "model/core/drive.h"
#include "model/core/effects.h"
#include "model/core/frame.h"
#include "model/core/panel_supply.h"
#include "model/core/scan_clock.h"

namespace oledsim {

class controller {
public:
    /// Starts at time 0, just reset, with `rails` settled. `spec` must outlive the controller and its copies.
    controller(const module_spec& spec, const rail_levels& rails,
               oscillator_speed speed = oscillator_speed::typical);

    /// Lets time pass. The cost does not grow with the time. An earlier `time` does nothing.
    void advance(picoseconds time) {
        if (time >= clock_.next_row())
            scan_until(time);
        now_ = std::max(now_, time);
    }

    // These act at now(). Bytes have no effect unless the chip is listening().

    byte_use use_of(byte_kind kind) const { return oledsim::use_of(part(), regs_, command_, kind); }
    /// Returns the command that the byte completes, valid until the next call, or null.
    const command* write(byte_kind kind, std::uint8_t byte);
    const command* write_command(std::uint8_t byte) { return write(byte_kind::command, byte); }
    /// For bytes whose use is `ram`.
    void write_data(std::uint8_t byte) {
        if (!ram_is_open())
            return;
        read_latch_ = byte;
        ram_.write(*spec_->part, regs_, byte);
    }
    /// Several bytes at one moment.
    void write_data(const std::uint8_t* bytes, std::size_t count);
    /// The status byte, or RAM.
    std::uint8_t read(byte_kind kind);
    void set_rails(const rail_levels& rails);
    void set_reset(bool held);

    const module_spec& spec() const { return *spec_; }
    const chip& part() const { return *spec_->part; }
    picoseconds now() const { return now_; }
    const registers& regs() const { return regs_; }
    const gddram& ram() const { return ram_; }
    const frame_effects& effects() const { return effects_; }
    const rail_levels& rails() const { return rails_; }
    bool powered() const { return is_on(rails_[rail::vdd]); }
    bool in_reset() const { return in_reset_; }
    bool listening() const { return powered() && !in_reset_; }
    bool ram_is_open() const {
        return listening() && !regs_.locked && (regs_.graded.regulator_on || !part().graded->needs_regulator);
    }
    /// The command that began last.
    const command& last_command() const { return command_; }
    /// The command that is waiting for arguments, or null.
    const command* unfinished() const { return command_.complete() ? nullptr : &command_; }

    volts panel_voltage() const { return supply_.at(now_); }
    bool panel_supplied() const { return is_on(supply_.target()); }
    bool pump_running() const { return pump_runs(regs_, rails_); }
    /// The end of tAF; `never` while the display is off.
    picoseconds lights_at() const { return lights_at_; }

    hertz frame_rate() const { return clock_.frame_rate(regs_); }
    picoseconds next_row() const { return clock_.next_row(); }
    /// The row that is being scanned, while the display is on.
    const row_timing& row() const { return clock_.row(); }
    picoseconds next_frame() const { return clock_.next_frame(regs_); }
    /// FR is high from the end of the last row until the first row's current drive begins.
    bool fr() const { return clock_.running() && now_ < clock_.frame_pulse_end(); }
    picoseconds next_fr_edge() const { return fr() ? clock_.frame_pulse_end() : next_frame(); }

    /// The last whole frame as it was scanned, tearing included.
    picture last_frame() const { return finished_.to_picture(); }
    /// What a frame would show if nothing changed from now on.
    picture still() const;
    /// Runs on to the end of the first whole frame after tAF and the supply's rise, and returns it.
    picture settle();
    /// The RAM bit that a pixel shows; nothing if its row is not scanned.
    std::optional<ram_cell> cell_at(int x, int y) const;

    /// When RAM that was never written first gave light.
    std::optional<picoseconds> noise_shown_at() const { return noise_shown_at_; }
    /// Whether a RAM row has ever been lit on the glass.
    bool row_was_shown(int row) const { return rows_shown_[row]; }

private:
    void scan_until(picoseconds time);
    void scan_row();
    void pass_frames(std::int64_t count);
    void look_for_noise(int row, picoseconds time);
    float light_at(picoseconds time) const;
    void reset_logic();
    void follow_registers();

    const module_spec* spec_;
    picoseconds now_{};
    rail_levels rails_;
    bool in_reset_ = false;

    command command_;
    registers regs_;
    gddram ram_;
    std::uint8_t read_latch_ = 0;

    frame_effects effects_;
    panel_supply supply_;
    scan_clock clock_;
    wiring wires_;
    picoseconds lights_at_ = never;
    /// pixel_light() for the settled supply, kept because every row needs it.
    float settled_light_ = 0;
    bool frame_open_ = false;
    frame scanning_;
    frame finished_;
    std::optional<picoseconds> noise_shown_at_;
    std::array<bool, most_rows> rows_shown_{};
    /// Rows whose part on the glass is known to be written, until RAM or the wiring moves.
    std::array<bool, most_rows> rows_clean_{};
};

} // namespace oledsim
