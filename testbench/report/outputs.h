#pragma once

#include "testbench/report/bytes_writer.h"
#include "testbench/report/vcd_writer.h"
#include "testbench/run/plan.h"
#include "testbench/run/timeline.h"

namespace oledsim {

enum class output_kind : std::uint8_t { png, pbm, gif, diff, bytes, vcd, json, junit, serial, levels };
inline constexpr std::array all_output_kinds{
    output_kind::png, output_kind::pbm,  output_kind::gif,   output_kind::diff,   output_kind::bytes,
    output_kind::vcd, output_kind::json, output_kind::junit, output_kind::serial, output_kind::levels};

constexpr std::string_view name_of(output_kind kind) {
    constexpr std::array<std::string_view, all_output_kinds.size()> names{
        "png", "pbm", "gif", "diff", "bytes", "vcd", "json", "junit", "serial", "levels"};
    return names[static_cast<std::size_t>(kind)];
}

template <class Value>
using per_output = keyed_array<output_kind, Value, all_output_kinds.size()>;
using output_paths = per_output<std::optional<std::string>>;

/// The files that a run was asked for: what must watch the run for them, and their writing afterwards.
class run_outputs {
public:
    /// Throws input_error at once if a path cannot be written.
    run_outputs(const run_plan& plan, const output_paths& paths, bool vcd_scan);

    std::vector<observer*> observers();
    bool uses_standard_output() const { return files_.uses_standard_output(); }
    /// Writes all of them, or none. Returns where a difference image went, if one was made.
    std::optional<std::string> write(const run_result& result);

private:
    struct serial_writer : observer {
        void on_printed(std::string_view text) override { out->write(text); }
        spooled_text* out = nullptr;
    };

    std::optional<std::string> write_difference(const run_result& result);

    output_paths paths_;
    output_files files_;
    per_output<spooled_text*> texts_{};
    std::optional<bytes_writer> bytes_;
    std::optional<vcd_writer> vcd_;
    std::optional<timeline> timeline_;
    serial_writer serial_;
};

} // namespace oledsim
