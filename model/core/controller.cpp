#include "model/core/controller.h"

#include <utility>

namespace oledsim {

controller::controller(const module_spec& spec, const rail_levels& rails, oscillator_speed speed)
    : spec_{&spec}, regs_{*spec.part}, ram_{*spec.part}, clock_{*spec.part, speed}, wires_{spec, regs_.pins},
      scanning_{spec}, finished_{spec} {
    set_rails(rails);
}

const command* controller::write(byte_kind kind, std::uint8_t byte) {
    const byte_use use = use_of(kind);
    if (use == byte_use::ram)
        write_data(byte);
    if (!listening() || use == byte_use::ram || use == byte_use::dropped)
        return nullptr;
    read_latch_ = byte;
    if (!decode(part(), regs_, command_, use, byte))
        return nullptr;
    if (!is_refused(part(), regs_, command_)) {
        execute(part(), command_, regs_);
        effects_.on_command(part(), command_);
        if (draws(command_.what)) {
            ram_.levels().draw(part(), regs_, command_);
            rows_clean_ = {};
        }
        // With the display off no frame comes, and a one-column scroll would wait for ever.
        if (command_.what == op::scroll_one_column && !regs_.display_on)
            pass_frames(0);
        follow_registers();
    }
    return &command_;
}

void controller::write_data(const std::uint8_t* bytes, std::size_t count) {
    const bool along_a_page = ram_is_open() && !part().graded && !regs_.mode.transposed &&
                              regs_.mode.order != address_order::vertical;
    while (count > 0) {
        // All but the last byte before the window's end need no thought about wrapping.
        const int room = along_a_page ? std::max(regs_.column.end - regs_.column.at, 0) : 0;
        const std::size_t run = std::min(count - 1, static_cast<std::size_t>(room));
        if (run > 0)
            ram_.pages().write_run(part(), regs_, bytes, static_cast<int>(run));
        regs_.column.at += static_cast<int>(run);
        write_data(bytes[run]);
        bytes += run + 1;
        count -= run + 1;
    }
}

std::uint8_t controller::read(byte_kind kind) {
    if (kind == byte_kind::command)
        return static_cast<std::uint8_t>(part().status_id | (regs_.display_on ? 0 : 0x40));
    if (!ram_is_open() ||
        (part().argument_kind() == byte_kind::data && regs_.graded.access != ram_access::read))
        return read_latch_;
    // Reads go through a latch, so the first after a write is a dummy (SH1106 Fig 1).
    return std::exchange(read_latch_, ram_.read(part(), regs_));
}

void controller::set_rails(const rail_levels& rails) {
    const bool was_powered = powered();
    rails_ = rails;
    if (was_powered && !powered()) {
        ram_ = gddram{part()};
        rows_clean_ = {};
        reset_logic();
    }
    if (!spec_->rails[rail::vbat])
        rails_[rail::vbat] = {};
    follow_registers();
}

void controller::set_reset(bool held) {
    in_reset_ = held;
    if (held) {
        reset_logic();
        follow_registers();
    }
}

void controller::reset_logic() {
    command_ = {};
    regs_ = registers{part()};
    effects_ = {};
}

void controller::follow_registers() {
    if (regs_.pins != wires_.pins()) {
        wires_ = wiring{*spec_, regs_.pins};
        rows_clean_ = {};
    }
    supply_.update(now_, part(), regs_, rails_);
    settled_light_ = pixel_light(*spec_, regs_, supply_.target());
    if (regs_.display_on == clock_.running())
        return;
    if (regs_.display_on) {
        lights_at_ = now_ + part().on_delay;
        clock_.start(now_, regs_);
        scan_until(now_);
    } else {
        lights_at_ = never;
        clock_.stop();
        frame_open_ = false;
        scanning_.clear();
        finished_.clear();
    }
}

void controller::scan_until(picoseconds time) {
    // Two frames are scanned at either end of a long wait: the first to see what lit up, the last to leave
    // the right picture.
    constexpr int frames_kept = 2;
    int lit_frames = 0;
    while (clock_.next_row() <= time) {
        if (clock_.next_slot(regs_) == 0) {
            if (frame_open_) {
                std::swap(finished_, scanning_);
                pass_frames(1);
            }
            frame_open_ = true;
            scanning_.clear();
            const bool steady = clock_.next_row() >= std::max(lights_at_, supply_.settled_at());
            if (steady && ++lit_frames > frames_kept)
                if (const std::int64_t skipped = clock_.skip_frames(time, regs_, frames_kept))
                    pass_frames(skipped);
        }
        scan_row();
    }
}

void controller::scan_row() {
    const picoseconds start = clock_.next_row();
    const int slot = clock_.next_slot(regs_);
    clock_.begin_row(regs_);
    const float light = light_at(start);
    if (light == 0)
        return;
    wires_.each_electrode(part(), regs_, slot, [&](int electrode) {
        const int row = row_in_slot(part(), regs_, slot, effects_.scrolled_rows());
        rows_shown_[row] = true;
        scanning_.drive(electrode, row, light, regs_, ram_);
        if (!rows_clean_[row] && !noise_shown_at_ && shows_ram(regs_, row))
            look_for_noise(row, start);
    });
}

void controller::look_for_noise(int row, picoseconds time) {
    rows_clean_[row] = true;
    for (int electrode = 0; electrode < spec_->panel.segs.size(); ++electrode)
        if (!ram_.written({row, wires_.seg_of(electrode)}))
            noise_shown_at_ = time;
}

void controller::pass_frames(std::int64_t count) {
    if (regs_.scrolling || effects_.one_column_scroll_busy())
        rows_clean_ = {};
    effects_.pass(part(), regs_, ram_, count);
}

float controller::light_at(picoseconds time) const {
    if (time < lights_at_)
        return 0;
    const float light =
        time >= supply_.settled_at() ? settled_light_ : pixel_light(*spec_, regs_, supply_.at(time));
    return light * effects_.fade_level(regs_);
}

picture controller::still() const {
    frame image{*spec_};
    const float light = light_at(now_);
    for (int slot = 0; slot < regs_.mux; ++slot)
        wires_.each_electrode(part(), regs_, slot, [&](int electrode) {
            image.drive(electrode, row_in_slot(part(), regs_, slot, effects_.scrolled_rows()), light, regs_,
                        ram_);
        });
    return image.to_picture();
}

picture controller::settle() {
    if (regs_.display_on) {
        advance(std::max(lights_at_, supply_.settled_at()));
        advance(next_frame());
        advance(next_frame());
    }
    return last_frame();
}

std::optional<ram_cell> controller::cell_at(int x, int y) const {
    const electrode_pair at = spec_->panel.electrodes_at(x, y);
    const std::optional<int> slot = slots_on_glass(*spec_, regs_)[at.com];
    if (!slot)
        return std::nullopt;
    return ram_cell{row_in_slot(part(), regs_, *slot, effects_.scrolled_rows()), wires_.seg_of(at.seg)};
}

} // namespace oledsim
