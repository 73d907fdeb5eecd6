// What a release offered, and what it wrote, keeps working. Each folder here is frozen: a later release adds
// its own, and changes none.
#include "model/base/text.h"
#include "tests/support/runs.h"

#include <nlohmann/json.hpp>

#include <fmt/format.h>
#include <regex>
#include <set>

namespace oledsim::test {
namespace {

class release_0_1_0 : public testing::Test {
protected:
    void SetUp() override { folder.shell("cp -r " + frozen + "* ."); }

    std::vector<std::string> list(const std::string& name) const {
        const std::string text = read_file(frozen + name);
        const auto lines = split(text, "\n");
        EXPECT_THAT(lines, Not(IsEmpty()));
        return {lines.begin(), lines.end()};
    }

    const std::string frozen = source_path("tests/compatibility/0.1.0/");
    scratch folder;
};

TEST_F(release_0_1_0, flags_are_still_taken) {
    std::map<std::string, std::string> help;
    for (const std::string& line : list("flags.txt")) {
        const std::string command{split(line)[0]};
        if (help.count(command) == 0)
            help[command] = folder.shell("oledsim " + command + " --help").out;
        EXPECT_THAT(help[command], testing::ContainsRegex("[ ,]" + std::string{split(line)[1]} + "[ ,]"))
            << line;
    }
}

TEST_F(release_0_1_0, finding_codes_and_module_names_are_still_known) {
    EXPECT_THAT(names_of(catalogue()), testing::IsSupersetOf(list("findings.txt")));
    EXPECT_THAT(builtin_module_names(), testing::IsSupersetOf(list("modules.txt")));
}

TEST_F(release_0_1_0, json_keys_are_still_written) {
    std::set<std::string> keys;
    for (const std::string arguments : {"findings.oled --notes --allow cmd.bad_argument", "spi.vcd"}) {
        const auto report = nlohmann::json::parse(folder.shell("oledsim run --json - " + arguments).out);
        EXPECT_EQ(report["schema"], 1);
        const nlohmann::json flat = report.flatten();
        for (const auto& item : flat.items())
            keys.insert(std::regex_replace(item.key(), std::regex{"/[0-9]+"}, "/*"));
    }
    EXPECT_THAT(keys, testing::IsSupersetOf(list("json-keys.txt")));
}

TEST_F(release_0_1_0, scripts_module_files_and_vcds_give_their_picture) {
    for (const char* name : {"i2c.oled", "spi.oled", "i2c.vcd", "spi.vcd"}) {
        const shell_result result =
            folder.shell(std::string{"oledsim run --strict --expect picture.pbm "} + name);
        EXPECT_EQ(result.status, 0) << result.out << result.err;
    }
}

TEST_F(release_0_1_0, a_c_program_runs_with_that_header_and_with_todays) {
    for (const std::string& headers : {frozen + "include", source_path("library/include")}) {
        const std::string library = build_path("library");
        const shell_result result =
            folder.shell(fmt::format("cc -std=c99 -Wall -Werror " SANITIZER_FLAGS
                                     " program.c -I{0} {1}/liboledsim.so.0 -Wl,-rpath,{1} && ./a.out",
                                     headers, library));
        EXPECT_EQ(result.status, 0) << result.out << result.err;
    }
}

} // namespace
} // namespace oledsim::test
