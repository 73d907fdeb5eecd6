#include "tests/support/runs.h"

#include "model/base/input_error.h"
#include "testbench/report/bytes_writer.h"
#include "testbench/run/simulate.h"
#include "tests/fuzz/targets.h"

#include <fmt/format.h>

namespace oledsim::test {

std::vector<std::string> run::codes() const {
    std::vector<std::string> names;
    names.reserve(outcome.findings.size());
    for (const finding& each : outcome.findings)
        names.emplace_back(name_of(each.code));
    return names;
}

std::vector<std::string> run::errors() const {
    std::vector<std::string> names = codes();
    names.resize(outcome.count(severity::error));
    return names;
}

const finding& run::found(std::string_view code) const {
    for (const finding& each : outcome.findings)
        if (name_of(each.code) == code)
            return each;
    throw std::runtime_error{fmt::format("no finding {} among: {}", code, fmt::join(codes(), " "))};
}

const timing_result& run::row(std::string_view code) const {
    for (const timing_result& each : timing)
        if (name_of(each.which) == code)
            return each;
    throw std::runtime_error{fmt::format("no timing row {}", code)};
}

std::string run::remarks() const {
    return fmt::format("{}\n{}", inputs.back().description, fmt::join(inputs.back().notes.remarks, "\n"));
}

run run_file(const std::string& path, run_options options) {
    options.input = path;
    keep_as_seed(path);
    spooled_text text;
    bytes_writer bytes{text};
    run result{simulate(run_plan{options}, {&bytes}), {}};
    bytes.on_boundary();
    const file_handle copy = file_handle::temporary();
    text.copy_to(copy);
    result.bytes_text.resize(copy.size());
    copy.read_at(0, result.bytes_text.data(), result.bytes_text.size());
    return result;
}

run run_text(const std::string& content, const run_options& options) {
    return run_file(scratch{}.write("input", content), options);
}

std::string refusal_of(const std::string& content, const run_options& options) {
    const scratch folder;
    try {
        run_file(folder.write("input", content), options);
    } catch (const input_error& error) {
        std::string message = error.what();
        return message.rfind(folder.path(""), 0) == 0 ? message.substr(folder.path("").size()) : message;
    }
    ADD_FAILURE() << "this was not refused:\n" << content.substr(0, 400);
    return {};
}

run_options on_module(const std::string& name) {
    run_options options;
    options.module = name;
    return options;
}

std::vector<std::string> lit_pixels(const picture& glass) {
    std::vector<std::string> lit;
    for (int y = 0; y < glass.height(); ++y)
        for (int x = 0; x < glass.width(); ++x)
            if (glass.lit(x, y))
                lit.push_back(fmt::format("{},{}", x, y));
    return lit;
}

} // namespace oledsim::test
