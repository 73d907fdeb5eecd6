// What the fuzzers exercise. The tests replay tests/fuzz/inputs through the same code.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace oledsim::test {

enum class fuzz_target : std::uint8_t {
    script,
    listing,
    evaluator,
    log,
    vcd,
    csv,
    archive,
    module,
    picture,
    pins
};
inline constexpr std::array all_fuzz_targets{
    fuzz_target::script,  fuzz_target::listing, fuzz_target::evaluator, fuzz_target::log,
    fuzz_target::vcd,     fuzz_target::csv,     fuzz_target::archive,   fuzz_target::module,
    fuzz_target::picture, fuzz_target::pins};

constexpr std::string_view name_of(fuzz_target target) {
    constexpr std::array<std::string_view, all_fuzz_targets.size()> names{
        "script", "listing", "evaluator", "log", "vcd", "csv", "archive", "module", "picture", "pins"};
    return names[static_cast<std::size_t>(target)];
}

/// A refusal by input_error is a proper end. Any other exception is a fault, and escapes.
void exercise(fuzz_target target, std::string_view bytes);

/// Where OLEDSIM_SEEDS names a folder, each saves an input of a test there for the fuzzers to start from.
void keep_as_seed(const std::string& path);
void keep_as_seed(const std::vector<std::pair<std::string, std::string>>& archive_members);

} // namespace oledsim::test
