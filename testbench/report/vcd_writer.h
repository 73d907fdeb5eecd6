// --vcd: the pins and the internal state.
//
// Numbers are real variables, because sigrok 0.7 stops reading at a vector; only seg is one. The timescale is
// the coarsest that keeps every edge exact, because sigrok makes one sample of each unit. That is known only
// at the end, so the changes wait in a temporary file.
#pragma once

#include "model/bus/scan_tap.h"
#include "testbench/input/capture/vcd_setup.h"
#include "testbench/io/output_files.h"
#include "testbench/run/result.h"

namespace oledsim {

class vcd_writer : public observer {
public:
    /// `with_scan` adds dclk, com, phase and seg.
    vcd_writer(bus_kind bus, const chip& part, bool with_scan);

    /// What else must watch the run, if anything must.
    observer* helper() { return tap_ ? &*tap_ : nullptr; }

    void write(const run_result& result, spooled_text& out);

    bool wants_pins() const override { return true; }
    bool wants_fr() const override { return true; }
    void on_pins(picoseconds time, pin_levels levels) override;
    void on_ramp(picoseconds time, picoseconds ramp) override;
    void on_leeway(picoseconds time, picoseconds leeway) override;
    void on_edge_rates(picoseconds time, const edge_rates& rates) override;
    void on_fr(const controller& state) override;
    void on_row(const controller& state) override { follow_scan(state.now()); }
    void on_rails(const origin& where, const controller& state) override;
    void on_reset(const origin& where, const controller& state) override;
    void on_byte(const origin& where, byte_kind kind, std::uint8_t value, const controller& state) override;

private:
    struct signal {
        std::string name;
        bool real = false;
        std::optional<double> value;
    };
    struct change {
        picoseconds time;
        std::size_t signal;
        double value;
    };

    void set(picoseconds time, std::size_t index, double value);
    void store(picoseconds time, std::size_t index, double value);
    void follow_scan(picoseconds until);
    void set_exactly(picoseconds time, std::size_t index, double value);
    void set_state(const controller& state);
    std::string header(const run_result& result) const;
    void write_changes(spooled_text& out, picoseconds end);
    void flush();

    std::vector<pin> pins_;
    /// The width of seg.
    std::size_t segs_;
    /// The serial pins, the vcd_real values, the state, the parallel pins, then the scan. One without a name
    /// is left out.
    std::vector<signal> signals_;
    std::vector<change> changes_;
    file_handle spool_ = file_handle::temporary();
    picoseconds unit_ = 1us;
    std::optional<scan_tap> tap_;
};

} // namespace oledsim
