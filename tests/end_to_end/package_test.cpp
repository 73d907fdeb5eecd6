// The .deb, unpacked outside the checkout. scripts/check-fetch does the same for FetchContent.
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

TEST(package, the_unpacked_deb_runs_a_trace_and_builds_the_examples) {
    SKIP_WITHOUT_PROGRAM("dpkg-shlibdeps");
    const scratch folder;
    const shell_result result =
        folder.shell("set -ex; cpack --config " + build_path("CPackConfig.cmake") + R"sh( -B . >&2
        dpkg-deb -x oledsim_*.deb root; usr=$PWD/root/usr; PATH=$usr/bin:${PATH#*:}
        dpkg-deb -f oledsim_*.deb Depends; dpkg-deb -c oledsim_*.deb | grep -o micropython.wasm || true
        oledsim run $usr/share/oledsim/traces/zjy018-i2c-pump-complete.oled --strict >&2
        frame="--module ssd1306-128x32 --expect $usr/share/oledsim/examples/frame.pbm"
        if [ -e $usr/libexec/oledsim/oledsim-linux ]; then
            oledsim exec --allow input.no_traffic -- grep -q setmode /proc/oledsim/python/RPi/GPIO.py >&2
            oledsim sketch $usr/share/oledsim/examples/sketch/frame $frame >&2
        fi
        [ ! -e $usr/libexec/oledsim/oledsim-data/micropython/interpreter ] ||
            oledsim sketch $usr/share/oledsim/examples/sketch/main.py $frame >&2

        cmake -S $usr/share/oledsim/examples -B consumer -DCMAKE_PREFIX_PATH=$usr >&2
        cmake --build consumer --parallel 2 >&2
        ctest --test-dir consumer -j2 --output-on-failure | grep 'tests passed'
        ls consumer/oledsim-results/oledsim.init.oled.{png,xml} >&2

        export PKG_CONFIG_PATH=$(dirname $(find $usr -name oledsim.pc))
        cc -std=c99 -pedantic -Wall -Werror $usr/share/oledsim/examples/unit_test/*.c $(pkg-config --cflags --libs oledsim) -o plain
        library=$(find $usr -name liboledsim.so)
        (cd $usr/share/oledsim/examples && LD_LIBRARY_PATH=$(dirname $library) $OLDPWD/plain >&2)
        echo foreign: $(readelf -d $library | grep -ciE 'simavr|systemc|SDL') $(nm -DC --defined-only $library | grep -vc ' oledsim_'))sh");
    ASSERT_EQ(result.status, 0) << result.err;
    EXPECT_EQ(result.out.find("micropython.wasm") != std::string::npos, can_run_micropython());
    EXPECT_THAT(result.out, testing::AllOf(HasSubstr("libsystemc"), HasSubstr("libfmt"),
                                           HasSubstr(has_program("verilator")
                                                         ? "100% tests passed, 0 tests failed out of 7"
                                                         : "100% tests passed, 0 tests failed out of 5"),
                                           HasSubstr("foreign: 0 0")));
}

} // namespace
} // namespace oledsim::test
