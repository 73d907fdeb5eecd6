#include "tests/fuzz/targets.h"
#include "tests/support/places.h"

#include <gmock/gmock.h>

namespace oledsim::test {
namespace {

// Each file is named TARGET-what. An input with which a fuzzer finds a fault belongs among them.
TEST(fuzz, the_kept_inputs_end_in_a_result_or_a_refusal) {
    const std::string folder = source_path("tests/fuzz/inputs/");
    const std::vector<std::string> paths = files_in(folder, "");
    ASSERT_FALSE(paths.empty());
    for (const std::string& path : paths) {
        const std::string name = path.substr(folder.size());
        const auto target = find_fuzz_target(name.substr(0, name.find('-')));
        ASSERT_TRUE(target) << name;
        EXPECT_NO_THROW(exercise(*target, read_file(path))) << name;
    }
}

} // namespace
} // namespace oledsim::test
