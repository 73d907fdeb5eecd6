// What the fuzzers exercise. The tests replay tests/fuzz/inputs through the same code.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace oledsim::test {

/// The readers by themselves are many times faster than the targets that go on through a whole run.
enum class fuzz_target : std::uint8_t {
    script,
    listing,
    log,
    vcd,
    csv,
    archive,
    pins,
    script_reader,
    log_reader,
    vcd_reader,
    csv_reader,
    archive_reader,
    evaluator,
    module,
    picture,
    hex,
    elf,
    bridge
};

inline constexpr std::array<std::string_view, 18> fuzz_target_names{
    "script",    "listing",       "log",        "vcd",        "csv",        "archive",
    "pins",      "script_reader", "log_reader", "vcd_reader", "csv_reader", "archive_reader",
    "evaluator", "module",        "picture",    "hex",        "elf",        "bridge"};

constexpr std::string_view name_of(fuzz_target target) {
    return fuzz_target_names[static_cast<std::size_t>(target)];
}
std::optional<fuzz_target> find_fuzz_target(std::string_view name);

/// A refusal by input_error is a proper end. Any other exception is a fault, and escapes.
void exercise(fuzz_target target, std::string_view bytes);

/// Where OLEDSIM_SEEDS names a folder, each saves an input of a test there for the fuzzers to start from.
void keep_as_seed(const std::string& path);
void keep_as_seed(const std::vector<std::pair<std::string, std::string>>& archive_members);

} // namespace oledsim::test
