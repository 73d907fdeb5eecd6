#include "model/base/signals.h"
#include "tests/fuzz/targets.h"
#include "tests/support/places.h"

#include <gmock/gmock.h>

namespace oledsim::test {
namespace {

// Each file is named TARGET-cause, and once made that target crash.
TEST(fuzz, inputs_that_found_faults_now_end_properly) {
    const std::string folder = source_path("tests/fuzz/inputs/");
    const std::vector<std::string> paths = files_in(folder, "");
    ASSERT_FALSE(paths.empty());
    for (const std::string& path : paths) {
        const std::string name = path.substr(folder.size());
        const auto target = find_named(all_fuzz_targets, name.substr(0, name.find('-')));
        ASSERT_TRUE(target) << name;
        EXPECT_NO_THROW(exercise(*target, read_file(path))) << name;
    }
}

} // namespace
} // namespace oledsim::test
