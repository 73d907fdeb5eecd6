// The project's own scripts and rules.
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

using testing::AllOf;

TEST(layers, one_kind_of_input_may_not_include_another) {
    const scratch folder;
    const std::string check = "cmake -DROOT=$PWD -P " + source_path("cmake/check_layers.cmake");
    folder.write("testbench/input/new/a.cpp",
                 "#include \"testbench/stimulus/program.h\"\n#include \"testbench/input/new/a.h\"\n");
    EXPECT_EQ(folder.shell(check).status, 0);
    folder.write("testbench/input/new/a.h", "#include \"testbench/input/script/script_reader.h\"\n");
    const shell_result result = folder.shell(check);
    EXPECT_NE(result.status, 0);
    EXPECT_THAT(result.err, HasSubstr("testbench/input/new/a.h may not have"));
}

/// Installs the package "tool" with stand-ins for apt, whose apt-get runs `apt_get`.
shell_result install_with(const std::string& apt_get, const std::string& environment = {}) {
    const scratch folder;
    folder.write("bin/apt-get", "#!/bin/sh\n" + apt_get);
    folder.write("bin/dpkg-query", "#!/bin/sh\n[ -e installed ] && echo install ok installed");
    folder.write("bin/apt-cache", "#!/bin/sh\n");
    folder.write("bin/sleep", "#!/bin/sh\n");
    folder.write("bin/sudo", "#!/bin/sh\nexec \"$@\"");
    return folder.shell("chmod +x bin/*; PATH=$PWD/bin:$PATH; unset OLEDSIM_REQUIRE_TOOLS; source " +
                        source_path("scripts/packages.sh") + "; " + environment + " install_packages tool");
}

TEST(packages, are_installed_once_apt_is_free) {
    const shell_result result = install_with(R"(echo >>tries; [ $(wc -l <tries) -gt 5 ] ||
        { echo 'E: Could not get lock /var/lib/dpkg/lock-frontend' >&2; exit 100; }
        [ $2 != install ] || touch installed)");
    EXPECT_THAT(result.out, HasSubstr("Waiting for another process"));
    EXPECT_EQ(result.err, "");
}

TEST(packages, that_cannot_be_had_fail_only_where_they_are_required) {
    const shell_result lenient = install_with("exit 100");
    EXPECT_EQ(lenient.status, 0);
    EXPECT_THAT(lenient.err, HasSubstr("apt-get install tool"));
    EXPECT_EQ(install_with("exit 100", "OLEDSIM_REQUIRE_TOOLS=1").status, 1);
}

TEST(test_summary, names_what_was_skipped_and_why) {
    const scratch folder;
    folder.write("CTestTestfile.cmake", R"(add_test(good true)
        add_test(bad false)
        add_test(lacking printf "a.cpp:1: Skipped\\nxmllint is not installed\\n[  SKIPPED ] lacking\\n")
        set_tests_properties(lacking PROPERTIES SKIP_REGULAR_EXPRESSION SKIPPED))");
    const std::string summarise = source_path("scripts/summarise-tests") + " Testing/Temporary/LastTest.log";
    const shell_result result = folder.shell("ctest >/dev/null; OLEDSIM_REQUIRE_TOOLS= " + summarise);
    EXPECT_EQ(result.status, 0);
    EXPECT_THAT(result.out, AllOf(HasSubstr("because xmllint is not installed:\n  lacking"),
                                  HasSubstr("1 passed, 1 failed, 1 skipped")));
    EXPECT_EQ(folder.shell("OLEDSIM_REQUIRE_TOOLS=1 " + summarise).status, 1);
}

} // namespace
} // namespace oledsim::test
