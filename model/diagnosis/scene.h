// Recorded traffic as one chip reads it: the transfers, the commands and the runs of data.
#pragma once

#include "model/bus/observer.h"
#include "model/bus/traffic.h"
#include "model/core/mapping.h"

namespace oledsim {

/// Longer than a scheduler's tick, and shorter than most drivers wait between frames.
inline constexpr picoseconds pause_between_frames = 15ms;

using byte_string = std::vector<std::uint8_t>;

/// Items `first` to just before `end`.
struct item_range {
    std::size_t first = 0;
    std::size_t end = 0;

    std::size_t size() const { return end - first; }
};

/// From a START or a fall of CS# to the next.
struct transfer : item_range {
    int command_bytes = 0;
    int data_bytes = 0;
};

struct sent_command {
    command cmd;
    /// The items of the opcode, and of the last byte.
    std::size_t at = 0;
    std::size_t last = 0;
};

/// Data bytes with no command and no pause between them.
struct data_run : item_range {
    explicit data_run(const registers& before) : regs{before} {}

    /// As they stood before the first byte.
    registers regs;
    /// Of column addresses, which on a one-bit chip are bytes.
    int count = 0;
    /// How many bytes each of its transfers carried.
    std::vector<int> pieces;
    /// What the commands since the last run did.
    bool column_set = false;
    bool page_set = false;
    bool window_set = false;
    bool follows_init = false;
    /// Some byte is not zero.
    bool draws = false;
    /// Its start or its end was not recorded.
    bool partial = false;

    int width() const { return regs.column.end - regs.column.start + 1; }
    int height() const { return regs.page.end - regs.page.start + 1; }
    bool in(address_order order) const { return regs.mode.order == order; }
};

/// The display and how it was driven.
struct test_bed {
    const module_spec* spec = nullptr;
    bus_kind bus = bus_kind::i2c;
    oscillator_speed oscillator = oscillator_speed::typical;
    input_traits traits;
    picoseconds end{};
};

struct scene {
    /// Both must outlive the scene.
    scene(const traffic& sent, const test_bed& where);

    const chip& part() const { return *bed.spec->part; }
    const wire_item& operator[](std::size_t index) const { return all.items[index]; }
    /// The values of the commands, data and control bytes in `range`.
    byte_string bytes_of(item_range range) const;
    bool has(op what) const;
    /// The column addresses of the glass, and how many pages a frame has.
    span glass_columns(const registers& regs) const;
    int glass_pages(const registers& regs) const;

    const traffic& all;
    const test_bed& bed;
    std::vector<transfer> transfers;
    /// These two hold only what the chip heard.
    std::vector<sent_command> commands;
    std::vector<data_run> runs;
    /// Runs of data that were neither arguments nor for RAM.
    std::vector<item_range> dropped;
    /// The registers at the end.
    registers last;
};

} // namespace oledsim
