#include "testbench/input/program/host_program.h"

#include "model/base/text.h"
#include "model/chip/module.h"
#include "testbench/input/program/bridged_input.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

constexpr std::string_view host_packages = "libdw-dev and libseccomp-dev";

} // namespace

std::unique_ptr<opened_input> open_host_program(const input_options& options, const module_spec& module) {
    const host_options& given = options.host;
    bridge_job job{"oledsim-linux", host_packages, {}, "program", true};
    for (const std::string& word : given.command)
        job.opening.push_back({message_kind::argument, word});
    const hertz clock = options.clock.value_or(module.usual_clock(bus_kind::i2c));
    job.opening.push_back(
        {message_kind::start,
         texts({given.adapter ? std::to_string(*given.adapter) : "", fmt::format("{:.0f}", clock.value)}),
         options.clock ? 1U : 0U,
         {},
         options.duration.has_value()});
    return open_bridged(std::make_unique<input_file>(given.command.front(), ""), std::move(job), options);
}

std::unique_ptr<opened_input> open_sketch(const std::string& path, const input_options& options) {
    bridge_job job{"oledsim-sketch",
                   host_packages,
                   {{message_kind::argument, path}},
                   ends_with(path, ".py") ? "script" : "sketch"};
    for (const std::string& folder : options.host.libraries)
        job.opening.push_back({message_kind::argument, folder});
    job.opening.push_back({message_kind::start, texts({options.firmware.board.value_or("")})});
    return open_bridged(std::make_unique<input_file>(path, ""), std::move(job), options);
}

} // namespace oledsim
