// A recording of logic levels, whatever its file format.
#pragma once

#include "testbench/io/input_file.h"
#include "testbench/stimulus/sample.h"
#include "testbench/stimulus/sample_clock.h"
#include "testbench/stimulus/stimulus.h"

namespace oledsim {

struct channel {
    /// A signal of a simulation can have several, with its scopes before it: "tb.dut.scl".
    std::vector<std::string> names;
    /// It is one bit of a wider signal.
    bool in_vector = false;

    const std::string& name() const { return names.front(); }
};

/// As in a pin_change.
struct edge_blur {
    ramp_time ramp{};
    leeway_time leeway{};
};

struct waveform_chunk {
    /// The first sample of the first chunk gives the starting levels.
    std::vector<sample> samples;
    /// One for each sample. Empty where the file has only logic levels.
    std::vector<edge_blur> blurs;
    /// How far the recording has been read.
    picoseconds end{};
    /// Supplies or edge rates that change at `end`.
    stimulus_event then;
};

/// How the run that wrote a VCD was set up.
struct recorded_setup {
    std::string module;
    bus_kind bus = bus_kind::i2c;
    i2c_address address = i2c_address::sa0_low;
    /// Absent if the rails started off and are in the file.
    std::optional<supply_kind> supply;
    input_traits traits;
};

struct waveform_info {
    /// "sigrok capture".
    std::string format;
    std::vector<channel> channels;
    /// The sample period; 0 if the times are exact.
    picoseconds resolution{};
    /// The file does not give the sample period, and its times suggest this one.
    bool resolution_estimated = false;
    /// False if its times give only the order of the edges.
    bool timed = true;
    /// It comes from a simulator, and not from an instrument.
    bool simulated = false;
    std::optional<recorded_setup> setup;
    std::vector<std::string> remarks;
};

/// What a reader may need to be told.
struct waveform_options {
    std::optional<picoseconds> resolution;
    /// For traces in volts.
    volts vdd{3.3};
    /// The most that VDD can be, for judging levels.
    volts highest_vdd{3.3};
    /// Known once the pins have been chosen; the selected channels are then those of `all_pins`.
    std::optional<bus_kind> bus{};
};

class waveform {
public:
    waveform() = default;
    waveform(const waveform&) = delete;
    waveform& operator=(const waveform&) = delete;
    virtual ~waveform() = default;

    const waveform_info& info() const { return info_; }

    /// Call once, before read(), with indices into info().channels. A negative index reads as low.
    virtual void select(const std::vector<int>& channels) = 0;
    /// Appends to `out.samples`, which may stay empty. False when nothing was left. Throws input_error.
    virtual bool read(waveform_chunk& out) = 0;
    /// In place of select() and read(), for a file with too many channels to select: which of them change.
    virtual std::vector<bool> find_moving() { return std::vector<bool>(info_.channels.size(), true); }
    /// From 0 to 1, where the position in the file does not tell.
    virtual std::optional<double> progress() const { return std::nullopt; }

protected:
    static constexpr std::size_t samples_per_chunk = 4096;

    waveform_info info_;
};

/// The clock of a file that counts samples: by `rate` ("2 MHz") or, where that is missing, by --resolution.
sample_clock clock_for(std::string_view rate, const waveform_options& options, const std::string& file);

} // namespace oledsim
